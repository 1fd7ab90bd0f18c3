package sim

import (
	"github.com/dbsim/dbsim/bufmgr"
	"github.com/dbsim/dbsim/internal/core/compiled"
	"github.com/dbsim/dbsim/trace"
)

// paging is the buffer pool as the queries meet it.
type paging struct {
	pool         *bufmgr.Pool
	manager      bufmgr.Manager
	follower     bufmgr.Follower  // the manager, if it is one
	allocator    bufmgr.Allocator // likewise
	foldsRepeats bool
	frames       []frameState
	ref          bufmgr.Ref // reused for every call to the manager
	// starved queries found every candidate frame pinned. They try again once framesFreed.
	starved     queryList
	framesFreed bool
}

// frameState is what the pool does not know of a frame: its I/O.
type frameState struct {
	waiters queryList // for the page to arrive
	// A transfer fills a chain of frames. Its first keeps count of the evicted
	// pages that must be written before, and of the pages to read.
	leader, next  bufmgr.Frame
	evictions     int32
	transferPages int32
	loader        uint32 // the serial number of the query that loaded it
	drive         int16  // of the request that bears the frame's number
	loading       bool   // the page has not arrived yet
	transient     bool
	writeState
}

func (e *engine) initPaging(seed uint64) error {
	spec, err := bufmgr.Lookup(e.config.Manager)
	if err != nil {
		return err
	}
	e.pool, err = bufmgr.NewPool(bufmgr.PoolConfig{
		Frames: e.config.Frames, Pages: e.layout.size(), Manager: spec, Params: e.config.ManagerParams,
		Seed: seed, Clean: e.clean, FilePages: func(file trace.FileID) uint64 { return e.set.Files[file].Pages },
	})
	if err != nil {
		return err
	}
	e.manager, e.foldsRepeats = e.pool.Manager(), spec.FoldsRepeats
	e.follower, _ = e.manager.(bufmgr.Follower)
	e.allocator, _ = e.manager.(bufmgr.Allocator)
	e.frames = make([]frameState, e.config.Frames)
	return nil
}

// describe fills in the parts of e.ref that change from one reference of a query to the next.
func (e *engine) describe(page bufmgr.Page, step *compiled.Step) {
	r := &e.ref
	r.Page, r.Time, r.Repeats = page, e.now, 0
	r.File, r.Instance, r.Kind, r.Height, r.Write = step.File, step.Instance, step.Kind, step.Height, step.Op == trace.Write
}

// refer returns a whole reference by q to a page of the step's file.
func (e *engine) refer(q *query, page bufmgr.Page, step *compiled.Step, ahead bool) *bufmgr.Ref {
	e.describe(page, step)
	e.ref.Query, e.ref.Ahead = &q.Query, ahead
	return &e.ref
}

// fetch pins the page of the reference that is due, and reports whether it can be
// used at once. If not, the query is left waiting for whatever it lacks.
func (e *engine) fetch(q *query) bool {
	step := q.step
	page := q.page(step)
	if q.watched && e.isUpdated(q, step) {
		if own, ok := e.fetchOwnCopy(q, step); own || !ok {
			return ok
		}
	}
	f := e.pool.Find(page)
	if f != bufmgr.NoFrame {
		e.manager.Hit(f, e.refer(q, page, step, false))
	} else {
		if !e.makeRoom(q) {
			return false
		}
		if f = e.takeFrame(q, e.refer(q, page, step, false), bufmgr.NoFrame); f == bufmgr.NoFrame {
			e.starve(q)
			return false
		}
		e.counts[misses]++
		if step.Fresh && q.repeats == step.Repeats {
			e.load(f, 0)
		} else {
			e.load(f, 1)
		}
	}
	e.pool.Pin(f)
	q.pinned = f
	if q.watched {
		e.followRun(q, step)
	}
	return e.await(q, f)
}

// await reports whether the page in f has arrived, and otherwise has q wait for it.
func (e *engine) await(q *query, f bufmgr.Frame) bool {
	if e.frames[f].loading {
		e.park(q, &e.frames[f].waiters)
	}
	return !e.frames[f].loading
}

// use completes the reference to the page that q has pinned.
func (e *engine) use(q *query) {
	if step := q.step; q.watched && e.isUpdated(q, step) {
		e.useInTransaction(q, step)
	} else if step.Op == trace.Write {
		e.markDirty(q.pinned, q)
	}
	e.counts[references]++
	e.unpinFor(q)
	e.advance(q)
}

func (e *engine) unpinFor(q *query) {
	if q.pinned != bufmgr.NoFrame {
		e.unpin(q.pinned)
		q.pinned = bufmgr.NoFrame
	}
}

func (e *engine) unpin(f bufmgr.Frame) {
	e.pool.Unpin(f)
	e.framesFreed = true
}

// takeFrame gets a frame for r's page, as part of leader's transfer or else a new
// one, and has the page that it held written if need be. The frame is pinned
// until load has filled it.
func (e *engine) takeFrame(q *query, r *bufmgr.Ref, leader bufmgr.Frame) bufmgr.Frame {
	f, evicted := e.pool.Fault(r)
	if f == bufmgr.NoFrame {
		return f
	}
	e.cancelCleaning(f)
	if leader == bufmgr.NoFrame {
		leader = f
	}
	state := &e.frames[f]
	*state = frameState{leader: leader, next: bufmgr.NoFrame, loader: q.serial, loading: true, transient: e.layout.transient[r.Kind%8]}
	if leader != f {
		state.next, e.frames[leader].next = e.frames[leader].next, f
	}
	e.pool.Pin(f)
	if e.audit != nil {
		e.audit(replaced, f, q)
	}
	if evicted.Dirty {
		e.frames[leader].evictions++
		e.submitIO(f, evicted.Page, 1, true)
	}
	return f
}

func (e *engine) starve(q *query) {
	if q.list != &e.starved {
		e.park(q, &e.starved)
	}
}

// retryStarved serves the queries that wait for a frame, in order.
func (e *engine) retryStarved() {
	for e.starved.Len() > 0 {
		q := e.first(&e.starved)
		if e.fetch(q) {
			e.park(q, &e.ready)
		} else if q.list == &e.starved {
			return
		}
	}
}
