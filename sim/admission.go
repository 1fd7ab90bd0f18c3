package sim

import (
	"math"
	"time"

	"github.com/dbsim/dbsim/bufmgr"
)

// admission is admission control: it decides which queries are active. An allocator limits them by the frames that
// they need, and the load controller by their number. Both act through this one queue, so that any manager can run
// under any controller.
type admission struct {
	clock     *clock
	scheduler *scheduler
	allocator bufmgr.Allocator // nil if the manager has no say in who runs
	// overcommits is true if the allocator never has a query suspended for lack of frames.
	overcommits   bool
	rule          Deactivation
	releaseFrames func(q *query, finished bool) // takes its frames from a query that stops being active
	note          func(ChangeKind, *query)
	choosePlan    func(*query) // nil unless some query has alternative plans

	// waiting is served strictly in order. New queries join the back of their priority, and suspended ones the front.
	waiting    queryList
	priorities *priorities // nil if all classes have the same
	mayAdmit   bool        // something has changed that could let the first waiting query in
	active     int
	limit      int // the load controller's, on active queries
	// suspendedOnLocks is the suspended queries that wait for row locks, or nil. They count against the limit as active ones
	// do. Otherwise a lower limit would never shorten the lock queues.
	suspendedOnLocks *queryList
	// reserved is the frames set aside for the update sets of started transactions.
	// At most reservable can be, which leaves enough for any one query to run;
	// otherwise suspended transactions could block each other for good.
	reserved, reservable int

	suspensions int64
	activeTime  float64       // the nanoseconds that all queries were active, up to lastChange
	idleTime    time.Duration // the time with no query active, up to lastChange
	lastChange  time.Duration
}

func newAdmission(clock *clock, scheduler *scheduler, manager bufmgr.Manager, rule Deactivation,
	releaseFrames func(*query, bool), note func(ChangeKind, *query),
) *admission {
	a := &admission{clock: clock, scheduler: scheduler, rule: rule, releaseFrames: releaseFrames, note: note, limit: math.MaxInt}
	a.allocator, _ = manager.(bufmgr.Allocator)
	if lenient, ok := manager.(bufmgr.Overcommitter); ok {
		a.overcommits = lenient.Overcommits()
	}
	return a
}

// setLimit suspends no query at once. One beyond the limit is suspended when it next asks for memory.
func (a *admission) setLimit(limit int) {
	a.limit = limit
	a.mayAdmit = true
}

// isThrottling reports whether the load controller's limit keeps a query waiting.
func (a *admission) isThrottling() bool { return a.active >= a.limit && a.waiting.Len() > 0 }

// enqueue has a new query wait for admission.
func (a *admission) enqueue(q *query) {
	a.scheduler.await(q, &a.waiting, forAdmission)
	if a.priorities != nil {
		a.priorities.promote(q, a.scheduler)
	}
	a.noteDemand(q)
	a.mayAdmit = true
}

func (a *admission) noteDemand(q *query) {
	if a.allocator != nil {
		q.demand = a.allocator.Demand(&q.Query)
	}
}

// freeFrames is what the allocator has promised to no query, and is not reserved.
func (a *admission) freeFrames() int { return a.allocator.Uncommitted() - a.reserved }

// admit activates waiting queries until the first of them does not fit.
func (a *admission) admit() {
	a.mayAdmit = false
	for a.waiting.Len() > 0 && a.active < a.limit {
		q := a.scheduler.first(&a.waiting)
		if a.choosePlan != nil && !q.started {
			a.choosePlan(q)
		}
		change := Admitted
		toReserve := q.updateFrames
		if q.started {
			change = Resumed
			toReserve = 0
		} else if a.suspendedOnLocks != nil && a.active+a.suspendedOnLocks.Len() >= a.limit {
			return
		}
		if a.reserved+toReserve > a.reservable {
			return
		}
		if a.allocator != nil {
			if a.active > 0 && q.demand+toReserve > a.freeFrames() {
				return
			}
			a.allocator.Activate(&q.Query)
		}
		if a.priorities != nil && !q.started {
			a.priorities.leave(q, a.scheduler)
		}
		q.active, q.started = true, true
		a.reserved += toReserve
		a.changeActive(+1)
		a.scheduler.wake(q)
		a.note(change, q)
	}
}

// hasRoom is a cheap test that makeRoom has nothing to do. It spares most misses the call.
func (a *admission) hasRoom() bool { return a.allocator == nil && a.active <= a.limit }

// makeRoom is called when q is about to need more memory. It suspends queries
// while the system is overloaded, and reports whether q may go on.
func (a *admission) makeRoom(q *query) bool {
	for {
		lacksFrames := false
		if a.allocator != nil {
			extra := a.allocator.Extra(&q.Query)
			free := a.freeFrames()
			lacksFrames = extra > free && !a.overcommits
			a.mayAdmit = a.mayAdmit || a.waiting.Len() > 0 && a.scheduler.first(&a.waiting).demand <= free
		}
		if !lacksFrames && a.active <= a.limit || a.active == 1 {
			return true
		}
		victim := q
		if a.rule == LeastCPU {
			victim = a.leastAdvanced(q)
		}
		a.suspend(victim)
		if victim == q {
			return false
		}
	}
}

// leastAdvanced returns the active query that has used the least CPU time. The given one loses a tie.
func (a *admission) leastAdvanced(least *query) *query {
	a.scheduler.chargeAll()
	for i := range a.scheduler.queries {
		if q := &a.scheduler.queries[i]; q.active && !q.committing && !q.waitsOutsidePool && q.CPU < least.CPU {
			least = q
		}
	}
	return least
}

// suspend stops q wherever it is. A read that it started goes on without it, and
// it makes that reference again when it resumes.
func (a *admission) suspend(q *query) { a.suspendInto(q, &a.waiting, forAdmission) }

// suspendInto suspends q into any queue, such as that for row locks. When that wait ends, the caller must readmit
// it.
func (a *admission) suspendInto(q *query, queue *queryList, reason timeCategory) {
	a.scheduler.awaitAtFront(q, queue, reason)
	a.deactivate(q, false)
	a.noteDemand(q)
	a.suspensions++
	a.note(Suspended, q)
}

func (a *admission) readmit(q *query) {
	a.scheduler.awaitAtFront(q, &a.waiting, forAdmission)
	a.mayAdmit = true
}

// hasSuspended reports whether a query waits to resume.
func (a *admission) hasSuspended() bool {
	return a.waiting.Len() > 0 && a.scheduler.first(&a.waiting).started
}

// finish gives up everything that a query held, its place in the scheduler included.
func (a *admission) finish(q *query) {
	a.scheduler.remove(q)
	a.deactivate(q, true)
	a.reserved -= q.updateFrames
	a.note(Finished, q)
}

func (a *admission) deactivate(q *query, finished bool) {
	a.releaseFrames(q, finished)
	q.active = false
	a.mayAdmit = true
	a.changeActive(-1)
}

func (a *admission) changeActive(by int) {
	a.activeTime = a.activeTimeSoFar()
	a.idleTime = a.idleTimeSoFar()
	a.lastChange = a.clock.now
	a.active += by
}

func (a *admission) activeTimeSoFar() float64 {
	return a.activeTime + float64(float64(a.active)*float64(a.clock.now-a.lastChange))
}

func (a *admission) idleTimeSoFar() time.Duration {
	if a.active > 0 {
		return a.idleTime
	}
	return a.idleTime + a.clock.now - a.lastChange
}
