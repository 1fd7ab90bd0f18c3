package sim

import (
	"context"
	"time"

	"github.com/dbsim/dbsim/bufmgr"
	"github.com/dbsim/dbsim/internal/observe"
)

// tap connects an observer, such as the lab's animation, to a run. It adds no hook to the hot path, so a run
// without an observer pays nothing. It wraps the manager to see hits, and reuses the hooks that the tests and the
// timeline have.
type tap struct {
	bufmgr.Manager
	engine     *engine
	observer   observe.Observer
	unsettled  bool // an observerDue event is scheduled
	noteChange func(ChangeKind, *query)
}

// attachObserver connects the context's observer, if it has one, for the rest of the run.
func (e *engine) attachObserver(ctx context.Context) {
	observer := observe.From(ctx)
	if observer == nil || e.tap != nil {
		return
	}
	e.tap = &tap{Manager: e.buffer.manager, engine: e, observer: observer, noteChange: e.admission.note}
	e.buffer.manager = e.tap
	e.buffer.ignoresHits = false
	e.buffer.audit = e.tap.frameChanged
	e.admission.note = e.tap.queryChanged
	observer.Begin(view{e})
}

func (t *tap) Hit(f bufmgr.Frame, r *bufmgr.Ref) {
	t.Manager.Hit(f, r)
	t.observer.Hit(r.Query.Slot, f, 1+r.Repeats)
}

func (t *tap) frameChanged(action auditAction, f bufmgr.Frame, q *query) {
	switch action {
	case replaced:
		t.observer.Load(q.Slot, f, !t.engine.buffer.ref.Ahead)
		t.awaitSettling()
	case dropped, disowned:
		t.observer.Forget(f)
	default:
	}
}

func (t *tap) queryChanged(kind ChangeKind, q *query) {
	t.noteChange(kind, q)
	t.observer.Change(q.Slot, string(kind))
	t.awaitSettling()
}

// awaitSettling must not be called from the fast path, which would move the clock past the event.
func (t *tap) awaitSettling() {
	if !t.unsettled {
		t.unsettled = true
		t.engine.clock.schedule(t.engine.clock.now, observerDue, 0)
	}
}

func (t *tap) settled() {
	t.unsettled = false
	t.observer.Settled()
}

// view is the engine as an observer sees it.
type view struct{ e *engine }

func (v view) Now() time.Duration { return v.e.clock.now }
func (v view) Slots() int         { return len(v.e.scheduler.queries) }
func (v view) Allocates() bool    { return v.e.buffer.allocator != nil }

func (v view) Load() observe.Load {
	return observe.Load{Active: v.e.admission.active, Waiting: v.e.admission.waiting.Len(), DiskQueue: v.e.storage.disks.queued()}
}

func (v view) Hand() bufmgr.Frame {
	if clock, ok := v.e.buffer.pool.Manager().(interface{ Hand() bufmgr.Frame }); ok {
		return clock.Hand()
	}
	return bufmgr.NoFrame
}

func (v view) Frame(f bufmgr.Frame) observe.Frame {
	b := &v.e.buffer
	page := b.pool.Page(f)
	frame := observe.Frame{Page: page, Holder: -1, Findable: b.pool.Find(page) == f, Dirty: b.pool.Dirty(f), Pinned: b.pool.Pinned(f), Loading: b.loading.has(f)}
	if b.allocator != nil {
		if holder := b.allocator.Holder(f); holder != nil {
			frame.Holder = holder.Slot
		}
	}
	return frame
}

func (v view) Query(slot int) observe.Query {
	q := &v.e.scheduler.queries[slot]
	if q.serial == 0 {
		return observe.Query{}
	}
	seen := observe.Query{Serial: q.serial, Type: v.e.set.Types[q.turn.Type].Name, State: v.stateOf(q), Demand: q.demand}
	for _, hint := range q.Open {
		if hint != nil {
			seen.Need += max(1, hint.Size)
		}
	}
	return seen
}

func (v view) stateOf(q *query) observe.State {
	switch {
	case q.core != nil:
		return observe.Running
	case q.active && q.pinned != bufmgr.NoFrame && v.e.buffer.loading.has(q.pinned):
		return observe.Reading
	case q.active:
		return observe.Blocked
	case q.queue == nil:
		return observe.Absent
	case q.started:
		return observe.Suspended
	case q.queue == &v.e.admission.waiting:
		return observe.Waiting
	}
	return observe.Absent // its client is still thinking
}

// Locate undoes layout.bases.
func (v view) Locate(page bufmgr.Page) (file string, number uint64) {
	l := &v.e.layout
	dense := int(uint32(page))
	switch {
	case dense >= l.updateStart(0):
		return "update set", uint64((dense - l.updateStart(0)) % l.updates)
	case dense >= l.privateStart(0):
		dense = l.firstPrivate + (dense-l.privateStart(0))%(l.pages-l.firstPrivate)
	default:
		dense %= l.pages
	}
	at := v.e.set.Pages[dense]
	return v.e.set.Files[at.File].Name, at.Number
}
