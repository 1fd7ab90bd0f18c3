package sim

import (
	"slices"
	"time"

	"github.com/dbsim/dbsim/bufmgr"
	"github.com/dbsim/dbsim/internal/core/compiled"
	"github.com/dbsim/dbsim/internal/core/indexlist"
	"github.com/dbsim/dbsim/trace"
)

type queryList = indexlist.List[int32]

// query is the query in one slot. It is on a core, or in one list, or committing.
type query struct {
	bufmgr.Query
	steps   []compiled.Step
	step    *compiled.Step // the one that it is working towards
	next    int            // the position of the one after
	repeats int32          // references of that step that follow the one that is due
	due     time.Duration  // CPU time until then
	bases   byKind[bufmgr.Page]
	// pinned holds the page of the next reference from the fault until its use, so
	// that every fault makes progress however hard the pool thrashes.
	pinned bufmgr.Frame
	// watched queries need more than a hit at each reference, so they stay off the fast path.
	watched bool

	core *core
	list *queryList

	program   *compiled.Query
	typeIndex int
	serial    uint32
	arrived   time.Duration
	demand    int // frames that it needs to be admitted
	active    bool
	started   bool // it has been admitted at least once

	readAhead
	transaction
}

func (q *query) page(step *compiled.Step) bufmgr.Page {
	return q.bases[step.Kind%8] + bufmgr.Page(step.Page)
}

// moveOn goes to the next reference or step, and returns the workload's CPU time before it.
func (q *query) moveOn() time.Duration {
	if q.repeats > 0 {
		q.repeats--
		return q.step.Gap
	}
	step := &q.steps[q.next]
	q.step, q.next, q.repeats = step, q.next+1, step.Repeats
	return step.CPU
}

func (e *engine) advance(q *query) { q.due = e.scale(q.moveOn()) }

// detach takes the query off its core or out of its list.
func (e *engine) detach(q *query) {
	if q.core != nil {
		e.vacate(q.core)
	} else if q.list != nil {
		e.queryLinks.Remove(q.list, int32(q.Slot))
		q.list = nil
	}
}

// park moves the query to the back of a list.
func (e *engine) park(q *query, list *queryList) {
	e.detach(q)
	e.queryLinks.PushBack(list, int32(q.Slot))
	q.list = list
}

func (e *engine) first(list *queryList) *query { return &e.queries[list.Front()] }

// submit puts a new query in the slot and has it wait for admission.
func (e *engine) submit(q *query, arrived time.Duration) {
	e.draw(q)
	q.QueryInfo, q.CPU = q.program.QueryInfo, 0
	q.Open = slices.Grow(q.Open[:0], q.program.Instances)[:q.program.Instances]
	clear(q.Open)
	q.steps, q.next, q.repeats = q.program.Steps, 0, 0
	q.pinned, q.arrived, q.started = bufmgr.NoFrame, arrived, false
	q.watched = e.watchesAll || e.config.updateFrames(q.program) > 0
	q.runs.Reset()
	e.advance(q)
	// Its first files are opened now, so that admission sees what it needs.
	e.openAndClose(q)
	e.park(q, &e.waiting)
	e.noteDemand(q)
	e.mayAdmit = true
}

// perform carries out the step that is due.
func (e *engine) perform(q *query) {
	switch q.step.Op {
	case trace.Read, trace.Write:
		if e.fetch(q) {
			e.use(q)
		}
	case trace.Open, trace.Close:
		if e.openAndClose(q) {
			e.makeRoom(q)
		}
	default:
		e.commit(q)
	}
}

// openAndClose takes all such steps that are due at once, and reports whether any
// opened a file. A query is thus never suspended with half a phase's files open
// (Chou, chapter 6).
func (e *engine) openAndClose(q *query) (opened bool) {
	for ; q.due == 0; e.advance(q) {
		step := q.step
		switch step.Op {
		case trace.Open:
			q.Open[step.Instance], opened = &q.program.Hints[step.Page], true
			if q.active && e.allocator != nil {
				e.allocator.Open(&q.Query, step.Instance)
			}
		case trace.Close:
			q.Open[step.Instance], e.framesFreed, e.mayAdmit = nil, true, true
			if q.active && e.follower != nil {
				e.follower.Close(&q.Query, step.Instance)
			}
			if step.Kind == trace.Scratch {
				e.forgetFile(q, step.File)
			}
		default:
			return opened
		}
	}
	return opened
}

// finish ends the query and has the slot filled again.
func (e *engine) finish(q *query) {
	e.deactivate(q, true)
	e.forgetPrivatePages(q)
	e.reserved -= e.config.updateFrames(q.program)
	e.note(Finished, q)
	e.measure(q)
	e.refill(q)
}
