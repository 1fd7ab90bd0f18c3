package sim

import (
	"testing"
	"time"

	"github.com/dbsim/dbsim/hardware"
)

func TestAQueryIsInOnePlaceAtATime(t *testing.T) {
	s := oneCore(&clock{}, 3)
	var queue queryList
	for slot := range s.queries {
		s.wake(&s.queries[slot])
	}
	running := s.dispatch().query
	expect(t, "the first runs", running.Slot, 0)
	expect(t, "another can", s.canDispatch(), false)

	s.block(&s.queries[2], &queue)
	s.awaitAtFront(running, &queue, forAdmission)
	expect(t, "blocked", slotsIn(s, &queue), []int32{0, 2})
	expect(t, "the core is free", s.canDispatch(), true)

	s.wake(s.first(&queue))
	expect(t, "ready", slotsIn(s, &s.ready), []int32{1, 0})
	s.remove(&s.queries[2])
	expect(t, "still blocked", queue.Len(), 0)
	expect(t, "under way", []bool{s.queries[1].underWay(), s.queries[2].underWay()}, []bool{true, false})
}

func TestACoreIsPlannedToItsNextStepOrTheQuantumsEnd(t *testing.T) {
	var c clock
	s := oneCore(&c, 1)
	q := &s.queries[0]
	q.cpuToStep = 14 * ms
	for _, want := range []time.Duration{10 * ms, 14 * ms} {
		s.wake(q)
		s.plan(s.dispatch())
		tick(t, &c, coreDue)
		s.chargeAll()
		expect(t, "clock, query's time and all CPU time", []time.Duration{c.now, q.CPU, s.cpuTime}, []time.Duration{want, want, want})
	}
	expect(t, "left of the second quantum", s.cores[0].quantum, 6*ms)
}

func TestCPUTimeIsScaledToTheNearestNanosecond(t *testing.T) {
	s := newScheduler(&clock{}, hardware.CPU{Cores: 1, Speed: 3}, 1)
	expect(t, "a third of 10 and of 11", []time.Duration{s.scale(10), s.scale(11)}, []time.Duration{3, 4})
}
