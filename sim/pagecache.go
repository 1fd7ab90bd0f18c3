package sim

import (
	"slices"

	"github.com/dbsim/dbsim/bufmgr"
	"github.com/dbsim/dbsim/internal/core/compiled"
	"github.com/dbsim/dbsim/internal/core/cpucache"
	"github.com/dbsim/dbsim/internal/core/indexlist"
)

// pageCache is the operating system's page cache, between the pool and the disks. It is an LRU cache of the pages
// that the pool reads and writes, so it mostly holds the pool's pages too (double buffering). A dirty page is
// written when it is evicted, unless writeBack got there first. The request that caused the eviction waits for
// that write.
//
// A page's dense number is the index of its entry, which is fast. Where that array would be mostly empty, the
// cache is sparse: it has one entry for each page that it can hold, and a map to find them.
type pageCache struct {
	capacity int
	links    indexlist.Links[int32] // by entry
	order    indexlist.List[int32]  // the least recently used first
	pages    []cachedPage           // by entry
	isWarm   bool                   // it holds the whole database from the start

	// These are used only if the cache is sparse.
	entries map[int32]int32 // by dense page number
	numbers []int32         // by entry
	spare   int32           // the entry for the next new page

	flusher *writeBack // may be nil

	lookups, hits int64 // of pages to be read
}

type cachedPage struct {
	owner          uint32 // the high bits of its bufmgr.Page
	present, dirty bool
	due            bool // to be written back
}

// isSparse reports whether a cache is to have a map, given how many page numbers there are.
func isSparse(capacity, numbers int) bool { return numbers > max(1<<22, 16*capacity) }

func cacheEntries(capacity, numbers int) int {
	if isSparse(capacity, numbers) {
		return capacity + 1
	}
	return numbers
}

func pageCacheMemory(capacity, numbers int) int64 {
	const perEntry, perMapping = 16, 44
	switch {
	case capacity == 0:
		return 0
	case isSparse(capacity, numbers):
		return (perEntry + perMapping) * int64(capacity)
	}
	return perEntry * int64(numbers)
}

func newPageCache(capacity int, layout *layout) *pageCache {
	c := &pageCache{capacity: capacity, isWarm: layout.fitsIn(capacity)}
	entries := cacheEntries(capacity, layout.size())
	if isSparse(capacity, layout.size()) {
		c.entries = map[int32]int32{}
		c.numbers = make([]int32, entries)
	}
	c.links = indexlist.New[int32](entries)
	c.pages = make([]cachedPage, entries)
	return c
}

// preload is for a cache that holds the whole database, since that is then the steady state.
func (c *pageCache) preload(layout *layout, set *compiled.Set) {
	exists := slices.Repeat([]bool{true}, layout.pages)
	for first, end := range set.FileRanges() {
		clear(exists[int(end)-set.Room[set.Pages[first].File] : end])
	}
	for page := range layout.privateStart(0) {
		if exists[page%layout.pages] {
			c.use(bufmgr.Page(page), nil)
		}
	}
}

// read returns how many pages must come from the disk for this one: 0 or 1.
func (c *pageCache) read(page bufmgr.Page, evicted *transfer) (missing int32) {
	c.lookups++
	if _, hit := c.use(page, evicted); !hit {
		return 1
	}
	c.hits++
	return 0
}

func (c *pageCache) write(page bufmgr.Page, evicted *transfer) {
	entry, _ := c.use(page, evicted)
	wasClean := !c.pages[entry].dirty
	c.pages[entry].dirty = true
	if wasClean && c.flusher != nil {
		c.flusher.dirtied(entry)
	}
}

// find returns a page's entry without using it.
func (c *pageCache) find(page bufmgr.Page) (entry int32, found bool) {
	entry = int32(uint32(page))
	found = true
	if c.entries != nil {
		entry, found = c.entries[entry]
	}
	return entry, found && c.pages[entry].present && c.pages[entry].owner == uint32(page>>32)
}

// pageOf leaves out the owner, which the disks do not need.
func (c *pageCache) pageOf(entry int32) bufmgr.Page {
	if c.entries != nil {
		return bufmgr.Page(c.numbers[entry])
	}
	return bufmgr.Page(entry)
}

// use makes a page the most recent. A dirty page that is evicted for it is added to evicted.
func (c *pageCache) use(page bufmgr.Page, evicted *transfer) (entry int32, hit bool) {
	entry = int32(uint32(page))
	owner := uint32(page >> 32)
	if c.entries != nil {
		entry = c.sparseEntry(entry)
	}
	switch cached := c.pages[entry]; {
	case cached.present && cached.owner == owner:
		c.links.MoveToBack(&c.order, entry)
		return entry, true
	case cached.present: // it is of a query that has ended
		c.evict(entry, evicted)
	case c.order.Len() == c.capacity:
		c.evict(c.order.Front(), evicted)
		if c.order.Len() > 1 { // prefetch the next victim's entry, which is unlikely to be in the CPU's cache
			next := c.links.Next(c.order.Front())
			cpucache.Fetch(&c.pages[next])
			c.links.Fetch(next)
		}
	}
	c.pages[entry] = cachedPage{owner: owner, present: true}
	c.links.PushBack(&c.order, entry)
	return entry, false
}

// sparseEntry finds a page's entry, or gives it the spare one. In a full cache the victim's is the next spare.
func (c *pageCache) sparseEntry(number int32) int32 {
	entry, found := c.entries[number]
	if found {
		return entry
	}
	entry = c.spare
	c.entries[number] = entry
	c.numbers[entry] = number
	c.spare++
	if c.order.Len() == c.capacity {
		c.spare = c.order.Front()
		delete(c.entries, c.numbers[c.spare])
	}
	return entry
}

func (c *pageCache) evict(entry int32, evicted *transfer) {
	if c.pages[entry].dirty {
		evicted.pages++
		evicted.page = c.pageOf(entry)
		if c.flusher != nil {
			c.flusher.evicted(entry)
		}
	}
	c.pages[entry] = cachedPage{}
	c.links.Remove(&c.order, entry)
}

// prefetchEntries prefetches the entries of these pages into the CPU's cache. A nil pageCache does nothing.
func (c *pageCache) prefetchEntries(numbers []int32) {
	if c != nil && c.entries == nil {
		cpucache.FetchEach(c.pages, numbers)
		cpucache.FetchEach(c.links, numbers)
	}
}
