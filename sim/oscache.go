package sim

import (
	"github.com/dbsim/dbsim/bufmgr"
	"github.com/dbsim/dbsim/internal/core/cpucache"
	"github.com/dbsim/dbsim/internal/core/indexlist"
)

// osCache is the operating system's cache, between the pool and the disks. It
// keeps the pages that were read or written last, and writes a dirty one when it
// pushes it out. Whoever brings in the new page waits for that.
type osCache struct {
	capacity int
	links    indexlist.Links[int32] // by dense page number
	order    indexlist.List[int32]  // the least recently used first
	pages    []cachedPage           // by dense page number
	jobs     []cacheJob             // by frame
	isWarm   bool                   // from the start

	lookups, hits int64 // of pages to be read
}

type cachedPage struct {
	owner          uint32 // the high bits of its bufmgr.Page
	present, dirty bool
}

// cacheJob is a transfer of the pool's, and what the disks have yet to do for it. A transfer of no pages is none.
type cacheJob struct{ asked, write, read transfer }

// newOSCache starts with the whole database if that fits, since the long run ends there.
func newOSCache(capacity, frames int, layout *layout) *osCache {
	c := &osCache{
		capacity: capacity, links: indexlist.New[int32](layout.size()),
		pages: make([]cachedPage, layout.size()), jobs: make([]cacheJob, frames),
	}
	if c.isWarm = layout.fitsIn(capacity); c.isWarm {
		for page := range bufmgr.Page(layout.privateStart(0)) {
			c.use(page, &cacheJob{})
		}
	}
	return c
}

// begin starts the job of frame f. Each page of the transfer is then to be read or written.
func (c *osCache) begin(f bufmgr.Frame, t transfer) *cacheJob {
	c.jobs[f] = cacheJob{asked: t, write: transfer{kind: pageWrite}, read: transfer{page: t.page, kind: pageRead}}
	return &c.jobs[f]
}

func (c *osCache) read(page bufmgr.Page, job *cacheJob) {
	if c.lookups++; c.use(page, job) {
		c.hits++
	} else {
		job.read.pages++
	}
}

func (c *osCache) write(page bufmgr.Page, job *cacheJob) {
	c.use(page, job)
	c.pages[uint32(page)].dirty = true
}

// use makes a page the most recent, and reports whether it was there.
func (c *osCache) use(page bufmgr.Page, job *cacheJob) bool {
	number, owner := int32(uint32(page)), uint32(page>>32)
	switch cached := c.pages[number]; {
	case cached.present && cached.owner == owner:
		c.links.MoveToBack(&c.order, number)
		return true
	case cached.present: // it is of a query that has ended
		c.evict(number, job)
	case c.order.Len() == c.capacity:
		if c.evict(c.order.Front(), job); c.order.Len() > 1 { // the next to go are far away in memory
			next := c.links.Next(c.order.Front())
			cpucache.Fetch(&c.pages[next])
			c.links.Fetch(next)
		}
	}
	c.pages[number] = cachedPage{owner: owner, present: true}
	c.links.PushBack(&c.order, number)
	return false
}

func (c *osCache) evict(number int32, job *cacheJob) {
	if c.pages[number].dirty {
		job.write.page = bufmgr.Page(number)
		job.write.pages++
	}
	c.pages[number] = cachedPage{}
	c.links.Remove(&c.order, number)
}

// next takes the job's next transfer for the disks.
func (j *cacheJob) next() (t transfer, ok bool) {
	if j.write.pages > 0 {
		t, j.write.pages = j.write, 0
	} else {
		t, j.read.pages = j.read, 0
	}
	return t, t.pages > 0
}
