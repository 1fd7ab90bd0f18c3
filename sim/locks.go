package sim

import (
	"cmp"
	"slices"
	"time"

	"github.com/dbsim/dbsim/trace"
)

// rowLocks adds time to the lockTable: it blocks the queries that wait for a lock, and breaks their deadlocks
// after the timeout. A query that is woken takes its Lock step again, and so learns whether it got the lock or was
// a deadlock's victim.
type rowLocks struct {
	clock     *clock
	scheduler *scheduler
	admission *admission
	table     lockTable
	timeout   time.Duration
	retryCPU  time.Duration

	waiting   queryList  // for a row, and still active
	suspended queryList  // for a row, and then for admission
	states    []lockWait // by slot

	waits, deadlocks int64
	waitTime         time.Duration
	waitByFile       []time.Duration // since the warm-up
}

type lockWait struct {
	since    time.Duration
	isVictim bool // of a deadlock, so it has to start again
}

func newRowLocks(clock *clock, scheduler *scheduler, admission *admission, config Config, files int) *rowLocks {
	l := &rowLocks{
		clock: clock, scheduler: scheduler, admission: admission, table: newLockTable(config.slots()), timeout: config.Locks.DeadlockTimeout,
		retryCPU: config.Locks.RetryCPU, states: make([]lockWait, config.slots()), waitByFile: make([]time.Duration, files),
	}
	admission.suspendedOnLocks = &l.suspended
	return l
}

// acquire reports whether q has the lock of its step, and otherwise blocks it.
func (l *rowLocks) acquire(q *query) bool {
	if l.table.acquire(q.Slot, lockedBy(q), q.step.Mode) {
		return true
	}
	l.scheduler.await(q, &l.waiting, forLock)
	if q.waitsOutsidePool { // it only tried again, and has kept its place
		return false
	}
	l.states[q.Slot].since = l.clock.now
	q.waitsOutsidePool = true
	if l.table.closesCycle(q.Slot) { // only a new wait can close a cycle
		l.clock.schedule(l.clock.now+l.timeout, deadlockDue, int32(q.Slot))
	}
	return false
}

func lockedBy(q *query) rowID {
	step := q.step
	return rowID{database: q.bases[step.Kind%8], file: step.File, row: step.Page, wakesOneWaiter: step.Kind == trace.Resource || step.Page == 0}
}

// unlock carries out an Unlock step.
func (l *rowLocks) unlock(q *query) { l.table.releaseOne(q.Slot, lockedBy(q), l.endWait) }

// release is for a query that has ended, or must start again.
func (l *rowLocks) release(q *query) { l.releaseSlot(q.Slot) }

func (l *rowLocks) releaseSlot(slot int) {
	if l.retryCPU > 0 {
		l.table.waitersBehind(slot, l.retry)
	}
	l.table.release(slot, l.endWait)
}

func (l *rowLocks) retry(slot int) {
	if q := &l.scheduler.queries[slot]; q.queue == &l.waiting {
		l.scheduler.addOverhead(q, l.retryCPU)
		l.scheduler.wake(q)
	}
}

func (l *rowLocks) endWait(slot int) {
	q := &l.scheduler.queries[slot]
	waited := l.clock.now - l.states[slot].since
	l.waits++
	l.waitTime += waited
	l.waitByFile[q.step.File] += waited
	q.waitsOutsidePool = false
	if !q.active {
		l.admission.readmit(q)
	} else if q.queue == &l.waiting { // else it is awake to try again
		l.scheduler.wake(q)
	}
}

// breakDeadlocks handles a deadlockDue event. The victim is the youngest query of a cycle, so the oldest always makes progress.
func (l *rowLocks) breakDeadlocks(slot int) {
	for cycle := l.table.deadlock(slot); len(cycle) > 0; cycle = l.table.deadlock(slot) {
		victim := slices.MaxFunc(cycle, func(a, b int) int {
			return cmp.Or(cmp.Compare(l.scheduler.queries[a].arrived, l.scheduler.queries[b].arrived), cmp.Compare(a, b))
		})
		l.deadlocks++
		l.states[victim].isVictim = true
		l.endWait(victim)
		l.releaseSlot(victim)
	}
}

// wasVictim reports, once, that q has lost its locks in a deadlock.
func (l *rowLocks) wasVictim(q *query) bool {
	was := l.states[q.Slot].isVictim
	l.states[q.Slot].isVictim = false
	return was
}

// suspendWaiters suspends lock waiters for as long as a suspended query cannot resume. That query may hold the lock that
// they wait for, while they hold the frames that it waits for.
func (l *rowLocks) suspendWaiters() {
	for l.waiting.Len() > 0 && l.admission.hasSuspended() {
		l.admission.suspendInto(l.scheduler.first(&l.waiting), &l.suspended, forLock)
		l.admission.admit()
	}
}

// divideByFile divides the mean wait of a query among the files, the longest first.
func divideByFile(wait float64, byFile []time.Duration, files []trace.File) (tables []TableWait) {
	var total time.Duration
	for _, waited := range byFile {
		total += waited
	}
	for file, waited := range byFile {
		if waited > 0 {
			tables = append(tables, TableWait{Name: files[file].Name, Wait: wait * float64(waited) / float64(total)})
		}
	}
	slices.SortStableFunc(tables, func(a, b TableWait) int { return cmp.Compare(b.Wait, a.Wait) })
	return tables
}
