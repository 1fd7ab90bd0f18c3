package sim

import (
	"time"
	"unsafe"

	"github.com/dbsim/dbsim/bufmgr"
	"github.com/dbsim/dbsim/internal/core/compiled"
	"github.com/dbsim/dbsim/internal/readahead"
	"github.com/dbsim/dbsim/trace"
)

// buffer adds I/O and waiting to bufmgr.Pool. The pool knows nothing of time, so that replay can use it too.
// buffer gives frames to pages, has storage fill them, and blocks the queries that wait for either.
//
// A miss takes three steps: takeFrame evicts a page and writes it if it is dirty, load submits the read, and
// finishLoading wakes the waiters. Writing a page that stays in its frame is in writes.go.
type buffer struct {
	pool         *bufmgr.Pool
	manager      bufmgr.Manager
	follower     bufmgr.Follower  // the manager, if it is one
	allocator    bufmgr.Allocator // likewise
	ignoresHits  bool
	foldsRepeats bool
	frames       []frameState
	loading      frameSet   // their pages have not arrived yet
	ref          bufmgr.Ref // reused for every call to the manager
	// frameWaiters found every candidate frame pinned. They try again once framesFreed.
	frameWaiters queryList
	framesFreed  bool
	transient    byKind[bool] // see layout
	mostResident int          // the most frames that held a page, as of the last drop

	clock     *clock
	scheduler *scheduler
	storage   *storage          // a request's tag is its frame
	flushes   []int64           // by frame: the flush of the WAL that saves its last change; nil without one
	chain     []bufmgr.Page     // reused for the pages of a read
	copyCPU   time.Duration     // for a page, from or to the page cache
	reader    *readahead.Reader // nil without prefetch and prepurge
	watcher   dirtyPageWatcher  // may be nil
	// audit lets an observer or a test follow the contents of frames. It is nil otherwise.
	audit func(action auditAction, f bufmgr.Frame, q *query)
}

// frameState is what the pool does not know of a frame: its I/O.
type frameState struct {
	waiters queryList // for the page to arrive
	// One read fills a chain of frames, and the first is its leader. The leader's pendingIO counts what must end
	// before the read starts, which is mostly writes of evicted pages. Its transferPages is the size of the read.
	leader, next  bufmgr.Frame
	pendingIO     int16
	transferPages int16
	reader        int32  // the slot for which the read is made, if it has to pass the page cache
	loader        uint32 // the serial number of the query that loaded it
	transient     bool
	writeState
}

// frameSet has a bit for each frame. A hit tests the bit and not the frameState, which in a large pool would be a
// CPU cache miss.
type frameSet []uint64

func (s frameSet) has(f bufmgr.Frame) bool { return s[uint32(f)/64]&(1<<(uint32(f)%64)) != 0 }
func (s frameSet) add(f bufmgr.Frame)      { s[uint32(f)/64] |= 1 << (uint32(f) % 64) }
func (s frameSet) remove(f bufmgr.Frame)   { s[uint32(f)/64] &^= 1 << (uint32(f) % 64) }

func bufferMemory(c Config) int64 {
	perFrame := int64(unsafe.Sizeof(frameState{})) + 1
	if c.Writes.LogFlush > 0 {
		perFrame += 8
	}
	return perFrame * int64(c.Frames)
}

// init works in place, because the pool calls back into b.
func (b *buffer) init(storage *storage, scheduler *scheduler, spec bufmgr.Spec, config Config, layout *layout, files []trace.File) (err error) {
	*b = buffer{
		clock: scheduler.clock, scheduler: scheduler, storage: storage, transient: layout.transient,
		frames: make([]frameState, config.Frames), loading: make(frameSet, (config.Frames+63)/64), foldsRepeats: spec.FoldsRepeats, ignoresHits: spec.IgnoresHits,
	}
	b.pool, err = bufmgr.NewPool(bufmgr.PoolConfig{
		Frames: config.Frames, Pages: layout.size(), Manager: spec, Params: config.ManagerParams,
		Seed: config.Seed, Clean: b.clean, FilePages: func(file trace.FileID) uint64 { return files[file].Pages },
	})
	if err != nil {
		return err
	}
	b.manager = b.pool.Manager()
	b.follower, _ = b.manager.(bufmgr.Follower)
	b.allocator, _ = b.manager.(bufmgr.Allocator)
	if config.Prefetch != (Prefetch{}) {
		b.reader = config.Prefetch.newReader(b.pool)
	}
	if storage.log != nil {
		b.flushes = make([]int64, config.Frames)
	}
	if storage.cache != nil {
		b.copyCPU = config.OSCache.CopyCPU
	}
	return nil
}

// describe fills in the parts of b.ref that change from one reference of a query to the next.
func (b *buffer) describe(page bufmgr.Page, step *compiled.Step, now time.Duration) {
	r := &b.ref
	r.Page = page
	r.Time = now
	r.Repeats = 0
	// Copying adjacent fields in one assignment lets the compiler merge the moves, on the path of every hit.
	r.File, r.Instance, r.Kind, r.Height = step.File, step.Instance, step.Kind, step.Height
	r.Unlogged, r.Fresh = step.Unlogged, step.Fresh
	r.Write = step.Op == trace.Write
}

// refer describes a reference by q to a page of the step's file. The result is valid until the next call.
func (b *buffer) refer(q *query, page bufmgr.Page, step *compiled.Step, ahead bool) *bufmgr.Ref {
	b.describe(page, step, b.clock.now)
	b.ref.Query = &q.Query
	b.ref.Ahead = ahead
	return &b.ref
}

// takeFrame gets a frame for r's page, as part of leader's read or else of a new
// one, and has the page that it held written if need be. The frame is pinned
// until load has filled it. It returns NoFrame if there is none to be had.
func (b *buffer) takeFrame(q *query, r *bufmgr.Ref, leader bufmgr.Frame) bufmgr.Frame {
	var f bufmgr.Frame
	var evicted bufmgr.Eviction
	if b.reader == nil {
		f, evicted = b.pool.Fault(r)
	} else {
		f, evicted = b.reader.Fault(r)
	}
	if f == bufmgr.NoFrame {
		return f
	}
	if evicted.Dirty {
		b.cancelCleaning(f)
	}
	if leader == bufmgr.NoFrame {
		leader = f
	}
	state := &b.frames[f]
	*state = frameState{}
	state.leader = leader
	state.next = bufmgr.NoFrame
	state.loader = q.serial
	state.transient = b.transient[r.Kind%8]
	b.loading.add(f)
	if leader != f {
		state.next = b.frames[leader].next
		b.frames[leader].next = f
	}
	b.pool.Pin(f)
	b.report(replaced, f, q)
	if evicted.Dirty {
		q.pendingCPU += b.copyCPU
		if _, over := b.write(f, evicted.Page, pageWrite); !over {
			b.frames[leader].pendingIO++
		}
	}
	return f
}

// noteReader attributes the coming read to q. With a page cache it only remembers q, because the read counts only
// if it reaches the disks.
func (b *buffer) noteReader(q *query, leader bufmgr.Frame) {
	if b.storage.cache == nil {
		q.reads++
	} else {
		b.frames[leader].reader = int32(q.Slot)
	}
}

// load fills leader's chain of frames, by reading so many pages or none, as soon
// as the pages evicted from them are written.
func (b *buffer) load(leader bufmgr.Frame, pages int16) {
	state := &b.frames[leader]
	state.transferPages = pages
	if state.pendingIO > 0 {
		return
	}
	over := pages == 0
	if !over {
		_, over = b.storage.submit(b, int32(leader), transfer{page: b.pool.Page(leader), pages: int32(pages), kind: pageRead}, 0)
	}
	if over {
		b.finishLoading(leader)
	}
}

func (b *buffer) pagesOf(leader int32) []bufmgr.Page {
	b.chain = b.chain[:0]
	for f := bufmgr.Frame(leader); f != bufmgr.NoFrame; f = b.frames[f].next {
		b.chain = append(b.chain, b.pool.Page(f))
	}
	return b.chain
}

// write submits the write of a page that is in f, or is being evicted from it.
func (b *buffer) write(f bufmgr.Frame, page bufmgr.Page, kind transferKind) (id requestID, over bool) {
	flush := int64(0)
	if b.flushes != nil {
		flush = b.flushes[f]
	}
	return b.storage.submit(b, int32(f), transfer{page: page, pages: 1, kind: kind}, flush)
}

func (b *buffer) finishLoading(leader bufmgr.Frame) {
	for f := leader; f != bufmgr.NoFrame; f = b.frames[f].next {
		state := &b.frames[f]
		b.loading.remove(f)
		b.unpin(f)
		b.scheduler.wakeAll(&state.waiters)
		if state.nextWrite != noWrite {
			b.startNextWrite(f)
		}
	}
}

func (b *buffer) transferStarted(tag int32, kind transferKind) {
	f := bufmgr.Frame(tag)
	action := writeStarted
	switch kind {
	case pageRead:
		action = readStarted
	case delayedWrite:
		b.pinForWrite(f)
	default:
	}
	b.report(action, f, nil)
}

func (b *buffer) missedCache(leader int32) {
	b.scheduler.queries[b.frames[leader].reader].reads++
	b.creditWrites(bufmgr.Frame(leader))
}

// creditWrites counts the time that a read's queries have waited so far as a wait for writes, since the read has
// not started.
func (b *buffer) creditWrites(leader bufmgr.Frame) {
	for f := leader; f != bufmgr.NoFrame; f = b.frames[f].next {
		b.scheduler.creditAll(&b.frames[f].waiters, forWrite)
	}
}

func (b *buffer) transferEnded(tag int32, kind transferKind) {
	f := bufmgr.Frame(tag)
	switch state := &b.frames[f]; {
	case kind == pageRead:
		b.finishLoading(f)
	case b.loading.has(f): // it was the evicted page that was written
		leader := &b.frames[state.leader]
		leader.pendingIO--
		b.creditWrites(state.leader)
		b.load(state.leader, leader.transferPages)
	default:
		b.finishCleaning(f)
	}
}

// awaitPage blocks q until the page in f, which is loading, has arrived.
func (b *buffer) awaitPage(q *query, f bufmgr.Frame) {
	b.scheduler.await(q, &b.frames[f].waiters, forRead)
}

// awaitFrame blocks q until a frame is freed. If it was waiting for one already, it keeps its place.
func (b *buffer) awaitFrame(q *query) {
	if q.queue != &b.frameWaiters {
		b.scheduler.await(q, &b.frameWaiters, forFrame)
	}
}

func (b *buffer) pinFor(q *query, f bufmgr.Frame) {
	b.pool.Pin(f)
	q.pinned = f
}

func (b *buffer) unpinFor(q *query) {
	b.unpin(q.pinned)
	q.pinned = bufmgr.NoFrame
}

func (b *buffer) unpin(f bufmgr.Frame) {
	b.pool.Unpin(f)
	b.framesFreed = true
}

// releaseFrames takes the pin and the frames of a query that has finished or is suspended.
func (b *buffer) releaseFrames(q *query, finished bool) {
	if q.pinned != bufmgr.NoFrame {
		b.unpinFor(q)
	}
	b.scheduler.applyPendingCPU(q)
	if b.follower != nil {
		b.follower.Deactivate(&q.Query, finished)
	}
	b.framesFreed = true
}

// forget makes sure that nobody finds the page again. Unless it is transient it
// keeps its frame, and is written if it is dirty, like any page that has gone out of use.
func (b *buffer) forget(page bufmgr.Page) {
	switch f := b.pool.Find(page); {
	case f == bufmgr.NoFrame:
	case b.frames[f].transient && !b.pool.Pinned(f):
		b.drop(f)
	default:
		b.report(disowned, f, nil)
		b.pool.Disown(f)
	}
}

// drop empties an unpinned frame without writing it.
func (b *buffer) drop(f bufmgr.Frame) {
	b.report(dropped, f, nil)
	b.cancelCleaning(f)
	b.mostResident = max(b.mostResident, b.pool.Resident())
	b.pool.Drop(f)
	b.frames[f] = frameState{}
	b.framesFreed = true
}
