package sim

import (
	"time"

	"github.com/dbsim/dbsim/hardware"
	"github.com/dbsim/dbsim/internal/core/indexlist"
)

// scheduler is the round-robin CPU scheduler. It also knows where every query is: on a core, in the ready queue,
// or blocked in a queue that belongs to whatever it waits for. A query moves only by the methods here. So any part
// can suspend or wake one without knowing where it was, and every wait is timed in one place.
type scheduler struct {
	clock   *clock
	queries []query // by slot
	links   indexlist.Links[int32]
	ready   queryList

	cores     []core
	idleCores []int32
	quantum   time.Duration
	slowness  float64       // 1 over the CPU's speed
	scales    bool          // the speed is not 1
	cpuTime   time.Duration // charged so far, on all cores
	overhead  time.Duration // the part of it that was overhead, or was lost when a query restarted
}

type core struct {
	id      int32
	query   *query
	since   time.Duration // its query has been charged up to here
	quantum time.Duration // what was left of the quantum then
	planned uint64        // the sequence number of its event
}

func newScheduler(clock *clock, cpu hardware.CPU, slots int) scheduler {
	s := scheduler{
		clock: clock, queries: make([]query, slots), links: indexlist.New[int32](slots),
		cores: make([]core, cpu.Cores), quantum: cpu.Quantum, slowness: 1 / cpu.Speed, scales: cpu.Speed != 1,
	}
	for slot := range s.queries {
		s.queries[slot].Slot = slot
	}
	for i := range s.cores {
		s.cores[i].id = int32(i)
		s.idleCores = append(s.idleCores, int32(i))
	}
	return s
}

// await moves q from wherever it is to the back of a queue. Until it next moves, its time counts under the given
// category.
func (s *scheduler) await(q *query, queue *queryList, reason timeCategory) {
	if c := q.core; c != nil && c.since == s.clock.now { // it has just been charged, as at every miss
		s.vacate(c)
	} else {
		s.remove(q)
	}
	s.links.PushBack(queue, int32(q.Slot))
	q.queue = queue
	q.startWaiting(reason, s.clock.now)
}

// block is await for a wait that is not timed.
func (s *scheduler) block(q *query, queue *queryList) { s.await(q, queue, forCore) }

// awaitAtFront is the same at the front of the queue.
func (s *scheduler) awaitAtFront(q *query, queue *queryList, reason timeCategory) {
	s.remove(q)
	s.links.PushFront(queue, int32(q.Slot))
	q.queue = queue
	q.startWaiting(reason, s.clock.now)
}

// wake moves q from wherever it is to the back of the ready queue.
func (s *scheduler) wake(q *query) { s.await(q, &s.ready, forCore) }

// wakeAll wakes a whole queue, in order.
func (s *scheduler) wakeAll(queue *queryList) {
	for slot := queue.Front(); slot != indexlist.None; slot = s.links.Next(slot) {
		q := &s.queries[slot]
		q.queue = &s.ready
		q.stopWaiting(s.clock.now)
	}
	s.links.Append(&s.ready, queue)
}

// creditAll counts the waits so far of a whole queue under another category.
func (s *scheduler) creditAll(queue *queryList, reason timeCategory) {
	for slot := queue.Front(); slot != indexlist.None; slot = s.links.Next(slot) {
		s.queries[slot].creditTo(reason, s.clock.now)
	}
}

// remove takes q off its core or out of its queue.
func (s *scheduler) remove(q *query) {
	if c := q.core; c != nil {
		s.charge(c)
		s.vacate(c)
	} else if q.queue != nil {
		s.links.Remove(q.queue, int32(q.Slot))
		q.queue = nil
		q.stopWaiting(s.clock.now)
	}
}

func (s *scheduler) vacate(c *core) {
	c.query.core = nil
	c.query = nil
	c.planned = 0
	s.idleCores = append(s.idleCores, c.id)
}

func (s *scheduler) first(queue *queryList) *query { return &s.queries[queue.Front()] }

func (s *scheduler) canDispatch() bool { return len(s.idleCores) > 0 && s.ready.Len() > 0 }

// dispatch gives an idle core to the first ready query, with a whole quantum.
func (s *scheduler) dispatch() *core {
	last := len(s.idleCores) - 1
	q := &s.queries[s.links.PopFront(&s.ready)]
	c := &s.cores[s.idleCores[last]]
	s.idleCores = s.idleCores[:last]
	q.queue = nil
	q.core = c
	c.query = q
	c.since = s.clock.now
	c.quantum = s.quantum
	return c
}

// plan schedules the core's next event: its query's next step, or the end of the quantum.
func (s *scheduler) plan(c *core) {
	c.planned = s.clock.schedule(s.clock.now+min(c.query.cpuToStep, c.quantum), coreDue, c.id)
}

// charge counts the CPU time that the core's query has used up to the present.
func (s *scheduler) charge(c *core) {
	used := s.clock.now - c.since
	c.since = s.clock.now
	c.quantum -= used
	c.query.cpuToStep -= used
	c.query.CPU += used
	s.cpuTime += used
}

func (s *scheduler) chargeAll() {
	for i := range s.cores {
		if c := &s.cores[i]; c.query != nil {
			s.charge(c)
		}
	}
}

// applyPendingCPU adds q's pendingCPU to the time before its next step.
func (s *scheduler) applyPendingCPU(q *query) {
	if q.pendingCPU != 0 {
		s.addOverhead(q, q.pendingCPU)
		q.pendingCPU = 0
	}
}

// addOverhead has q spend CPU time that is not in its trace, such as that of a miss or a wake-up, before its next step.
func (s *scheduler) addOverhead(q *query, cpu time.Duration) {
	cpu = s.scale(cpu)
	q.cpuToStep += cpu
	s.overhead += cpu
}

// scale turns the workload's CPU time into this CPU's.
func (s *scheduler) scale(cpu time.Duration) time.Duration {
	if !s.scales {
		return cpu
	}
	return time.Duration(float64(float64(cpu)*s.slowness) + 0.5)
}
