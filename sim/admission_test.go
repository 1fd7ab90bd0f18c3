package sim

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/dbsim/dbsim/bufmgr"
	"github.com/dbsim/dbsim/hardware"
	"github.com/dbsim/dbsim/trace"
)

// fixedSets is an allocator that commits to each query its hot set size.
type fixedSets struct {
	bufmgr.Allocator
	uncommitted, extra int
}

func (m *fixedSets) Demand(q *bufmgr.Query) int { return q.HotSet }
func (m *fixedSets) Uncommitted() int           { return m.uncommitted }
func (m *fixedSets) Extra(*bufmgr.Query) int    { return m.extra }
func (m *fixedSets) Activate(q *bufmgr.Query)   { m.uncommitted -= q.HotSet }

// door is admission with a query of each demand waiting at it.
type door struct {
	*admission
	sets    *fixedSets
	queries []query
	log     []string
}

func newDoor(frames int, rule Deactivation, demands ...int) *door {
	c := &clock{}
	s := oneCore(c, len(demands))
	d := &door{sets: &fixedSets{uncommitted: frames}, queries: s.queries}
	d.admission = newAdmission(c, s, d.sets, rule,
		func(q *query, _ bool) { d.sets.uncommitted += q.HotSet },
		func(kind ChangeKind, q *query) { d.log = append(d.log, fmt.Sprint(kind, " ", q.Slot)) })
	for slot, demand := range demands {
		d.queries[slot].HotSet, d.queries[slot].cpuToStep = demand, ms
		d.enqueue(&d.queries[slot])
	}
	return d
}

// changes admits whom it can, and returns what has happened since the last call.
func (d *door) changes() string {
	if d.mayAdmit {
		d.admit()
	}
	log := strings.Join(d.log, ", ")
	d.log = nil
	return log
}

func TestNoQueryOvertakesAnotherAtAdmission(t *testing.T) {
	d := newDoor(10, Faulting, 4, 4, 5, 1)
	expect(t, "at first", d.changes(), "admitted 0, admitted 1")
	expect(t, "worth trying again", d.mayAdmit, false)
	d.clock.now = 10 * ms
	d.finish(&d.queries[0])
	expect(t, "then, to the last frame", d.changes(), "finished 0, admitted 2, admitted 3")
	d.clock.now = 30 * ms
	expect(t, "active time", d.activeTimeSoFar(), float64(2*10*ms+3*20*ms))
}

type overcommitting struct {
	*fixedSets
	does bool
}

func (m overcommitting) Overcommits() bool { return m.does }

func TestAnOvercommitterAdmitsByDemandAndSuspendsNobody(t *testing.T) {
	for _, does := range []bool{true, false} {
		d := newDoor(9, Faulting, 4, 4, 4)
		d.overcommits = newAdmission(d.clock, d.scheduler, overcommitting{d.sets, does}, Faulting, nil, nil).overcommits
		expect(t, "at first", d.changes(), "admitted 0, admitted 1")
		d.sets.extra = 100
		expect(t, "it may go on", d.makeRoom(&d.queries[1]), does)
	}
}

func TestASuspendedQueryGoesToTheFrontAndTheLastIsSpared(t *testing.T) {
	d := newDoor(9, Faulting, 4, 4, 4)
	d.changes()
	d.sets.extra = 1
	expect(t, "it may take the last frame", d.makeRoom(&d.queries[1]), true)
	d.sets.extra = 100
	expect(t, "but no more", d.makeRoom(&d.queries[1]), false)
	expect(t, "unless it is alone", d.makeRoom(&d.queries[0]), true)
	expect(t, "changes", d.changes(), "suspended 1, resumed 1")
	expect(t, "suspensions", d.suspensions, 1)
}

func TestFramesFoundFreeAtAFaultLetAQueryIn(t *testing.T) {
	d := newDoor(5, Faulting, 4, 2)
	d.changes()
	d.sets.uncommitted = 2 // as when a working set shrinks
	d.makeRoom(&d.queries[0])
	expect(t, "changes", d.changes(), "admitted 1")
}

func TestLeastCPUSuspendsDownToTheLimitButNoCommit(t *testing.T) {
	d := newDoor(10, LeastCPU, 1, 1, 1, 1, 1)
	d.changes()
	for slot, cpu := range []time.Duration{5, 3, 1, 2, 5} {
		d.queries[slot].CPU = cpu
	}
	d.queries[2].committing = true
	d.setLimit(3)
	expect(t, "the one that asked goes on", d.makeRoom(&d.queries[4]), true)
	expect(t, "changes", d.changes(), "suspended 3, suspended 1")
	d.setLimit(2)
	expect(t, "the one that asked loses a tie", d.makeRoom(&d.queries[4]), false)
	d.setLimit(4)
	expect(t, "changes", d.changes(), "suspended 4, resumed 4, resumed 1")
}

func TestUpdateSetsAreReservedFromFirstAdmissionToTheEnd(t *testing.T) {
	for what, c := range map[string]struct{ frames, reservable int }{"uncommitted": {8, 100}, "reservable": {100, 6}} {
		d := newDoor(c.frames, Faulting, 1, 1, 1)
		d.reservable = c.reservable
		for slot := range d.queries {
			d.queries[slot].updateFrames = 3
		}
		expect(t, "two fit in what is "+what, d.changes(), "admitted 0, admitted 1")
		d.suspend(&d.queries[1])
		expect(t, "a suspension frees none", d.changes(), "suspended 1, resumed 1")
		d.finish(&d.queries[0])
		expect(t, "an end does", d.changes(), "finished 0, admitted 2")
	}
}

func TestAdmission(t *testing.T) {
	config := Config{Workload: workloadOf(t, nil, hinted(4, trace.LRU, scanOf(8, ms))), NCQ: 10, Frames: 12, Statistics: exactly(400)}
	for manager, want := range map[string]float64{"hot": 3, "qls": 2, "lru": 10} {
		config.Manager = manager
		near(t, manager+" queries active", mustRun(t, config).MeanMPL, want, 1e-9)
	}
	config.Manager, config.LoadControl, config.LoadControlParams = "lru", "static", map[string]string{"limit": "5"}
	near(t, "queries active under a static limit", mustRun(t, config).MeanMPL, 5, 1e-9)
}

func TestDeactivationRules(t *testing.T) {
	// The first query has run longer when its second phase overcommits the pool.
	grows := append(hinted(1, trace.LRU, scanOf(1, 50*ms)),
		trace.Event{Op: trace.Open, Instance: 1, CPU: ms, Hint: &trace.Hint{Size: 4, Policy: trace.LRU}}, trace.Event{Instance: 1, CPU: ms})
	for rule, want := range map[Deactivation]int{Faulting: 0, LeastCPU: 1} {
		r := mustRun(t, Config{
			Workload: workloadOf(t, nil, grows), NCQ: 2, Manager: "qls", Frames: 6, Deactivation: rule,
			Disk: steadyDisk(ms), CPU: hardware.CPU{Quantum: 30 * ms}, Timeline: time.Second, Statistics: exactly(40),
		})
		if change := r.Timeline.Changes[2]; change.Kind != Suspended || change.Slot != want {
			t.Errorf("%s: %+v, want slot %d suspended", rule, change, want)
		}
	}
}

// The first query holds a row for which the second waits, suspended. A third would only join that line.
func TestASuspendedWaiterKeepsANewQueryOut(t *testing.T) {
	config := inMemory(t, 3, []trace.Event{lockOf(trace.Exclusive), {CPU: ms}})
	config.Locks.Rows = true
	e := mustStart(t, config)
	e.admission.setLimit(2)
	e.admission.admit()
	e.admission.suspendInto(&e.scheduler.queries[1], &e.locks.suspended, forLock)
	e.admission.admit()
	expect(t, "active queries", e.admission.active, 1)
}
