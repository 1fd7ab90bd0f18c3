package sim

import (
	"slices"

	"github.com/dbsim/dbsim/bufmgr"
	"github.com/dbsim/dbsim/internal/core/compiled"
)

// storage is all that lies under the buffer pool: the disks, the page cache and the
// write-ahead log (WAL). It takes requests to read and write pages, and reports their ends.
//
// A request passes up to three stages:
//
//  1. The WAL holds a write until its changes are flushed, and with it every later
//     request for the same page, or a read could overtake the write.
//  2. The page cache turns it into work for the disks: a write of the dirty pages that
//     it evicts, and then a read of those that it lacks. Often there is none.
//  3. The disks do that work, one transfer at a time.
//
// Storage knows nothing of frames or queries. It gives each request an id of its own, and
// keeps the requester's tag with it. So any part may do I/O, and have many requests under way.
//
// While it is untimed, the WAL holds nothing and the disks take no time, but the page cache
// works as ever. That is how a large pool is filled.
//
// Designs that were turned down:
//
//   - Naming a request by its frame needs no free list. But then only frames can do I/O, and
//     every part needs an array as long as the pool, though few requests are under way.
//   - A closure or a channel for each request would allocate at every miss.
//   - A stack of layers behind one interface reads well, but direct I/O would pay a call for
//     each layer that is off. The thesis's runs spend most of their time on this path.
//   - Reporting every end by an event, even where nothing has to wait, would be more uniform.
//     But a hit in the page cache would then cost its query the core.
type storage struct {
	disks disks
	cache *pageCache     // nil under direct I/O
	log   *writeAheadLog // nil without Writes.LogFlush
	// These are nil when they are off.
	volume    *walVolume
	writeBack *writeBack

	requests []request     // by id
	free     requestID     // the first of a chain of ids that are not in use
	held     []heldRequest // in order of arrival

	untimed      bool
	untimedReads int // that would have gone to the disks
}

// requestID names a request from its submission to its end, and is then reused.
type requestID = int32

const noRequest requestID = -1

// requester is told of its requests' progress.
type requester interface {
	// pagesOf lists the pages of a read, for the page cache. They are valid until the next call.
	pagesOf(tag int32) []bufmgr.Page
	// transferStarted is called for a write, when it reaches the page cache or else a drive.
	transferStarted(tag int32, kind transferKind)
	// missedCache is called for a read that the page cache passes on to the disks, after any write that makes room for it.
	missedCache(tag int32)
	// transferEnded is not called for a request that was over when it was submitted.
	transferEnded(tag int32, kind transferKind)
}

type request struct {
	transfer
	from     requester
	tag      int32
	toRead   int32       // pages that the page cache lacks, and whose read has yet to be queued
	onDisk   bufmgr.Page // the first of its transfer on the disks
	nextFree requestID
}

type heldRequest struct {
	id    requestID
	flush int64
}

// storageMemory allows for a write of every frame at once, as when delayed writes wait for a drive that never idles.
func storageMemory(c Config, set *compiled.Set, layout *layout) int64 {
	const perRequest = 120 // here and in the disks, in slices that grow
	requests := min(c.Frames, c.slots()*(1+c.Prefetch.Depth))
	writes := set.Mean(func(q *compiled.Query) float64 { return float64(q.Writes) }) > 0
	if writes && (c.OSCache.Pages == 0 || c.Writes.MaxAge > 0) {
		requests = c.Frames
	}
	cache := pageCacheMemory(c.OSCache.Pages, layout.size()) + writeBackMemory(c, layout.size())
	return perRequest*int64(requests) + cache + walVolumeMemory(c.Writes.WAL, layout)
}

// init works in place, because the disks call back into s.
func (s *storage) init(clock *clock, scheduler *scheduler, config Config, layout *layout) (err error) {
	*s = storage{free: noRequest}
	if config.Writes.WAL.isCounted() {
		s.volume = newWALVolume(clock, &s.disks, config.Writes.WAL, layout)
	}
	if config.Writes.LogFlush > 0 {
		s.log = newLog(clock, scheduler, config)
		s.log.volume = s.volume
	}
	if config.OSCache.Pages > 0 {
		s.cache = newPageCache(config.OSCache.Pages, layout)
	}
	if config.writesBack() {
		s.writeBack = newWriteBack(clock, s, config)
		s.cache.flusher = s.writeBack
	}
	s.disks, err = newDisks(clock, config.Disk, 0, config.Seed, "disk", transferDone)
	if s.cache == nil {
		s.disks.onStart = s.announce
	}
	return err
}

// nextFlush returns the flush of the WAL that will save a change that is made now.
func (s *storage) nextFlush() int64 {
	if s.untimed {
		return 0
	}
	return s.log.begun + 1
}

// submit begins a request, and reports whether it is over already. A write waits for the given flush.
func (s *storage) submit(from requester, tag int32, t transfer, flush int64) (id requestID, over bool) {
	id, r := s.allocate()
	r.transfer = t
	r.from = from
	r.tag = tag
	switch {
	case s.log != nil && s.hold(id, flush):
		return id, false
	case s.cache != nil:
		return id, s.passCache(id)
	}
	return id, s.toDisks(r, id, t)
}

// submitBelowCache begins a write that the page cache itself makes. It is not for untimed storage.
func (s *storage) submitBelowCache(from requester, t transfer) {
	id, r := s.allocate()
	*r = request{transfer: t, from: from}
	s.toDisks(r, id, t)
}

// allocate takes an id from the free list. It is on the path of every miss, and small enough to be inlined.
func (s *storage) allocate() (requestID, *request) {
	if s.free == noRequest {
		s.requests = append(s.requests, request{nextFree: noRequest})
		s.free = s.disks.newID()
	}
	id := s.free
	r := &s.requests[id]
	s.free = r.nextFree
	return id, r
}

// recycle frees the id of a request that is over.
func (s *storage) recycle(r *request, id requestID) {
	r.nextFree = s.free
	s.free = id
}

// hold reports whether the request has to wait for the WAL, and then keeps it.
func (s *storage) hold(id requestID, flush int64) bool {
	for _, earlier := range s.held {
		if s.requests[earlier.id].page == s.requests[id].page {
			flush = max(flush, earlier.flush)
		}
	}
	if flush <= s.log.ended {
		return false
	}
	s.held = append(s.held, heldRequest{id, flush})
	s.log.wanted = max(s.log.wanted, flush)
	s.disks.interrupt()
	return true
}

// finishFlush handles a flushDone event.
func (s *storage) finishFlush() {
	s.log.wakeCommitted()
	// An end may lead to more requests. The flush counts as ended only afterwards, so that those keep their order.
	for {
		at := slices.IndexFunc(s.held, func(h heldRequest) bool { return h.flush <= s.log.begun })
		if at < 0 {
			break
		}
		h := s.held[at]
		s.held = slices.Delete(s.held, at, at+1)
		if r := &s.requests[h.id]; s.cache == nil {
			s.toDisks(r, h.id, r.transfer)
		} else if s.passCache(h.id) {
			r.from.transferEnded(r.tag, r.kind)
		}
	}
	s.log.ended++
}

// passCache reports whether the page cache has served the request without the disks.
func (s *storage) passCache(id requestID) (over bool) {
	r := &s.requests[id]
	if r.kind != pageRead || s.disks.reportsReads {
		s.announce(id)
	}
	evicted := transfer{kind: pageWrite}
	if r.kind == pageRead {
		for _, page := range r.from.pagesOf(r.tag) {
			r.toRead += s.cache.read(page, &evicted)
		}
	} else {
		s.cache.write(r.page, &evicted)
	}
	if evicted.pages > 0 && !s.untimed {
		return s.toDisks(r, id, evicted)
	}
	return s.readMissing(id)
}

// readMissing is a request's last stage, and reports whether there was nothing to wait for.
func (s *storage) readMissing(id requestID) (over bool) {
	r := &s.requests[id]
	if r.toRead == 0 {
		s.recycle(r, id)
		return true
	}
	read := transfer{page: r.page, pages: r.toRead, kind: pageRead, joined: r.joined}
	r.toRead = 0
	r.from.missedCache(r.tag)
	return s.toDisks(r, id, read)
}

// toDisks queues a transfer, or passes over it while untimed. A delayed write is
// queued even then, since only a clock can tell when its drive would idle.
func (s *storage) toDisks(r *request, id requestID, t transfer) (over bool) {
	if !s.untimed || t.kind == delayedWrite {
		r.onDisk = t.page
		s.disks.submit(id, t)
		return false
	}
	if t.kind == pageRead {
		s.untimedReads++
	}
	s.recycle(r, id)
	return true
}

func (s *storage) announce(id requestID) {
	r := &s.requests[id]
	r.from.transferStarted(r.tag, r.kind)
}

// finishTransfer handles a transferDone event.
func (s *storage) finishTransfer(id requestID) {
	r := &s.requests[id]
	s.disks.finish(r.onDisk)
	if r.toRead > 0 {
		s.readMissing(id)
		return
	}
	s.recycle(r, id)
	r.from.transferEnded(r.tag, r.kind)
}

// withdraw takes back a delayed write that has not started.
func (s *storage) withdraw(id requestID) {
	r := &s.requests[id]
	if at := slices.IndexFunc(s.held, func(h heldRequest) bool { return h.id == id }); at >= 0 {
		s.held = slices.Delete(s.held, at, at+1)
	} else {
		s.disks.withdraw(id, r.onDisk)
	}
	s.recycle(r, id)
}
