package sim

import (
	"slices"
	"time"

	"github.com/dbsim/dbsim/bufmgr"
	"github.com/dbsim/dbsim/internal/core/compiled"
	"github.com/dbsim/dbsim/internal/core/indexlist"
)

// queryList is a queue of queries, linked by slot. A query is in at most one, so all share the scheduler's links.
type queryList = indexlist.List[int32]

// query is the state of the query in one slot. It is reused for the slot's next query, so that a run allocates
// nothing once it is under way.
type query struct {
	bufmgr.Query
	program
	step      *compiled.Step      // the one that it is working towards
	repeats   int32               // references of that step that follow the one that is due
	cpuToStep time.Duration       // CPU time until its next reference or step
	bases     byKind[bufmgr.Page] // see layout.bases
	// pinned holds the page of the next reference from the fault until its use, so
	// that every fault makes progress however hard the pool thrashes.
	pinned bufmgr.Frame
	// slowPath is for a query that needs more than a hit at each reference.
	slowPath bool

	// The scheduler keeps these. One of the two is set unless the slot is empty.
	core  *core
	queue *queryList

	querySpec
	plan             int // the alternative that it runs, if its type has any
	updateFrames     int // set aside for its update set under the DB-cache
	demand           int // frames that it needs to be admitted
	active           bool
	started          bool          // it has been admitted at least once
	committing       bool          // so it can no longer be suspended
	waitsOutsidePool bool          // it waits for the WAL, a lock, a delay or its client, so it is not picked for suspension
	unflushed        bool          // it has to commit to the WAL at its end
	pendingCPU       time.Duration // the extra CPU time of its present reference, which it spends once it has the page

	// These go to its queryStats. After a deadlock, references and misses are those of its last try.
	stopwatch
	references, misses, reads int64
}

// begin makes q the given query, before its first step.
func (q *query) begin(o *querySpec) {
	q.querySpec = *o
	q.QueryInfo = o.variant.QueryInfo
	q.CPU = 0
	q.Open = slices.Grow(q.Open[:0], o.variant.Instances)[:o.variant.Instances]
	clear(q.Open)
	q.plan = 0
	q.references = o.variant.References
	q.misses = 0
	q.repeats = 0
	q.pinned = bufmgr.NoFrame
	q.started = false
	q.pendingCPU = 0
}

// underWay reports whether the slot has a query, active or not.
func (q *query) underWay() bool { return q.core != nil || q.queue != nil }

// page returns the pool's name for the page that the step references.
func (q *query) page(step *compiled.Step) bufmgr.Page {
	return q.bases[step.Kind%8] + bufmgr.Page(step.Page)
}

// createsPage reports whether the reference that is due makes a new page, so that there is nothing to read.
func (q *query) createsPage() bool { return q.step.Fresh && q.repeats == q.step.Repeats }

// nextStep goes to the next reference or step, and returns the workload's CPU time before it.
func (q *query) nextStep() time.Duration {
	if q.repeats > 0 {
		q.repeats--
		return q.step.Gap
	}
	if q.next == len(q.steps) {
		q.unpack(&q.bases)
	}
	q.tryNextStep()
	return q.step.CPU
}

// tryNextStep is the usual case of nextStep, and small enough to be inlined. It reports false if it does not apply.
func (q *query) tryNextStep() bool {
	if q.repeats > 0 || uint(q.next) >= uint(len(q.steps)) {
		return false
	}
	step := &q.steps[q.next]
	q.step = step
	q.next++
	q.repeats = step.Repeats
	return true
}
