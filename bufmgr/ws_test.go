package bufmgr_test

import "testing"

func TestWorkingSetIsRecomputedOnlyAtAFaultOrAQuantumsEnd(t *testing.T) {
	s := newScene(t, "ws", 9, map[string]string{"window": "3ms"})
	q := s.start(0)
	s.refer(q, "Abcccccb")
	expect(s, "after hits", s.held(q), "abc")
	s.Preempt(q)
	expect(s, "after a quantum", s.held(q), "bc")
	expect(s, "written", s.cleaned, "a")
	s.refer(q, "bbbd")
	expect(s, "after a fault", s.held(q), "bd")
	expect(s, "a released page is found again", s.refer(q, "a"), "")
}

func TestWorkingSetOvercommitment(t *testing.T) {
	s := newScene(t, "ws", 5, map[string]string{"window": "15ms", "readmit": "set-fits", "reserve": "0"})
	first, second := s.start(0), s.start(0)
	s.refer(first, "abc")
	s.refer(second, "xy")
	expect(s, "a sixth page overcommits the pool", s.Extra(second) > s.Uncommitted(), true)
	s.Deactivate(second, false)
	expect(s, "to resume it needs its set and the page", s.Demand(second), 3)
	expect(s, "frames not committed", s.Uncommitted(), 2)
	expect(s, "alone, a query replaces its own pages", s.refer(first, "defa"), "defa")
	s.Deactivate(first, true)
	s.Activate(second)
	expect(s, "its set is promised before it is loaded", s.Uncommitted(), 2)
}

func TestFramesThatAQueryWasAdmittedOnArePromisedForOneWindow(t *testing.T) {
	s := newScene(t, "ws", 9, map[string]string{"window": "3ms", "readmit": "set-fits", "reserve": "0"})
	q := s.start(0)
	s.refer(q, "abc")
	s.Deactivate(q, false)
	s.Activate(q)
	s.refer(q, "aaa")
	expect(s, "a fault may use a promised frame", s.Extra(q), 0)
	expect(s, "frames not committed", s.Uncommitted(), 9-4)
	s.refer(q, "a")
	expect(s, "a fault after the window needs a frame", s.Extra(q), 1)
	expect(s, "frames not committed then", s.Uncommitted(), 9-1)
}

func TestOneFreeFrameIsEnoughToResumeOrToStart(t *testing.T) {
	for readmit, finished := range map[string]bool{"frame-free": false, "set-fits": true} {
		s := newScene(t, "ws", 9, map[string]string{"window": "15ms", "readmit": readmit, "reserve": "0"})
		q := s.start(0)
		s.refer(q, "abc")
		s.Deactivate(q, finished)
		expect(s, readmit+": demand", s.Demand(q), 1)
	}
}

func TestAPageUsedExactlyAWindowAgoIsInTheWorkingSet(t *testing.T) {
	s := newScene(t, "ws", 9, map[string]string{"window": "3ms"})
	q := s.start(0)
	s.refer(q, "abcde")
	expect(s, "pages", s.held(q), "bcde")
}

func TestAQueryCountsForItsReserveUntilItsSetIsLarger(t *testing.T) {
	s := newScene(t, "ws", 9, map[string]string{"window": "4ms", "reserve": "3"})
	q := s.start(0)
	expect(s, "demand", s.Demand(q), 3)
	s.refer(q, "aaaaaaaa")
	expect(s, "a fault may use a reserved frame, even after a window", s.Extra(q), 0)
	expect(s, "frames not committed", s.Uncommitted(), 9-3)
	s.refer(q, "bcd")
	expect(s, "frames not committed with four pages", s.Uncommitted(), 9-4)
	s.Deactivate(q, true)
	expect(s, "frames not committed at its end", s.Uncommitted(), 9)
}
