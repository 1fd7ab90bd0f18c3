package sim

import (
	"math"
	"time"

	"github.com/dbsim/dbsim/bufmgr"
	"github.com/dbsim/dbsim/internal/core/indexlist"
)

// writeBack models Linux's flusher threads: it writes the page cache's dirty pages, oldest first, and leaves them
// cached. It keeps as many writes under way as the drives' queue depth allows, in the same queues as reads.
//
// Linux expires whole files and not pages. A database's files are dirtied again at once, so they are treated as
// one file: when the oldest page expires, all become due.
type writeBack struct {
	clock      *clock
	storage    *storage
	cache      *pageCache
	expiry     time.Duration // 0 is never
	dirtyLimit int           // dirty pages that may wait
	depth      int

	links        indexlist.Links[int32] // by the cache's entry
	waiting, due indexlist.List[int32]  // together they are its dirty pages
	since        time.Duration          // when the first of those waiting was dirtied
	scheduled    bool                   // a writeBackDue event is to come
	underWay     int

	syncing  *checkpointer // nil unless it waits
	syncLeft int           // writes
}

func (c Config) writesBack() bool {
	o := c.OSCache
	checkpoints := c.Writes.Checkpoints
	return o.Pages > 0 && (o.DirtyExpire > 0 || o.DirtyBackground > 0 || checkpoints.Interval > 0 && (checkpoints.Sync || checkpoints.FlushAfter))
}

func writeBackMemory(c Config, numbers int) int64 {
	const perEntry = 8
	if !c.writesBack() {
		return 0
	}
	return perEntry * int64(cacheEntries(c.OSCache.Pages, numbers))
}

func newWriteBack(clock *clock, s *storage, config Config) *writeBack {
	w := &writeBack{
		clock: clock, storage: s, cache: s.cache, expiry: config.OSCache.DirtyExpire, dirtyLimit: s.cache.capacity,
		depth: int(serversOf(config).channels), links: indexlist.New[int32](len(s.cache.pages)),
	}
	if share := config.OSCache.DirtyBackground; share > 0 {
		w.dirtyLimit = int(share * float64(s.cache.capacity))
	}
	return w
}

// dirtied records that a clean entry has become dirty.
func (w *writeBack) dirtied(entry int32) {
	if w.waiting.Len() == 0 {
		w.since = w.clock.now
	}
	w.links.PushBack(&w.waiting, entry)
	if w.waiting.Len() > w.dirtyLimit {
		w.makeDue(w.waiting.Front())
	}
	w.expire()
	for w.storage.untimed && w.due.Len() > 0 {
		w.takeDue()
	}
}

// evicted forgets a dirty entry that has been evicted. The request that evicted it does the write.
func (w *writeBack) evicted(entry int32) {
	if !w.cache.pages[entry].due {
		w.links.Remove(&w.waiting, entry)
		return
	}
	w.links.Remove(&w.due, entry)
	w.syncLeft--
}

func (w *writeBack) makeDue(entry int32) {
	w.links.Remove(&w.waiting, entry)
	w.links.PushBack(&w.due, entry)
	w.cache.pages[entry].due = true
}

func (w *writeBack) makeAllDue() {
	for w.waiting.Len() > 0 {
		w.makeDue(w.waiting.Front())
	}
}

func (w *writeBack) expire() {
	switch {
	case w.expiry == 0 || w.waiting.Len() == 0:
	case w.clock.now >= w.since+w.expiry:
		w.makeAllDue()
	case !w.scheduled:
		w.scheduled = true
		w.clock.schedule(w.since+w.expiry, writeBackDue, 0)
	}
}

// wake handles a writeBackDue event.
func (w *writeBack) wake() {
	w.scheduled = false
	w.expire()
}

// writeSoon has a page written soon, if it is dirty.
func (w *writeBack) writeSoon(page bufmgr.Page) {
	entry, found := w.cache.find(page)
	if found && w.cache.pages[entry].dirty && !w.cache.pages[entry].due {
		w.makeDue(entry)
	}
}

// sync is fsync, and reports whether it is over already. If not, the checkpointer is called back when it is.
func (w *writeBack) sync(c *checkpointer) (over bool) {
	w.makeAllDue()
	w.syncLeft = w.due.Len() + w.underWay
	if w.syncLeft > 0 {
		w.syncing = c
	}
	return w.syncLeft == 0
}

// takeDue marks the first page that is due clean. A change during its write dirties it anew.
func (w *writeBack) takeDue() bufmgr.Page {
	entry := w.links.PopFront(&w.due)
	w.cache.pages[entry].dirty = false
	w.cache.pages[entry].due = false
	return w.cache.pageOf(entry)
}

// start queues what is due. It follows each event, so that it never submits in the middle of another request.
func (w *writeBack) start() {
	for w.underWay < w.depth && w.due.Len() > 0 {
		w.underWay++
		w.storage.submitBelowCache(w, transfer{page: w.takeDue(), pages: 1, kind: pageWrite})
	}
	if c := w.syncing; c != nil && w.syncLeft <= 0 {
		w.syncing = nil
		c.sleep()
	}
}

// addTo marks a run as not converged if it is shorter than the expiry, and pages are waiting to expire.
func (w *writeBack) addTo(r *Result) {
	if w.scheduled && r.Simulated < w.expiry.Seconds() {
		r.failToConverge(Caveat{Kind: PartialWriteBack, Queries: int(min(math.Ceil(w.expiry.Seconds()*r.Throughput.High), MaxMeasured))})
	}
}

func (w *writeBack) pagesOf(int32) []bufmgr.Page         { return nil }
func (w *writeBack) transferStarted(int32, transferKind) {}
func (w *writeBack) missedCache(int32)                   {}

func (w *writeBack) transferEnded(int32, transferKind) {
	w.underWay--
	w.syncLeft--
}
