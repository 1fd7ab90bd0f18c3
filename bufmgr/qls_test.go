package bufmgr_test

import (
	"math"
	"testing"

	"github.com/dbsim/dbsim/bufmgr"
	"github.com/dbsim/dbsim/trace"
)

func TestQLSThreeCases(t *testing.T) {
	s := newScene(t, "dbmin", 5, map[string]string{"free_list": "oldest"})
	first, second := s.start(0, set(2, trace.LRU)), s.start(0, set(1, trace.SingleBuffer))

	expect(s, "case 3: misses", s.refer(first, "Abc"), "Abc")
	expect(s, "case 3: the set", s.held(first), "bc")
	expect(s, "a released page stays in memory", s.held(nil), "a")
	expect(s, "and is written if dirty", s.cleaned, "a")

	expect(s, "case 1: misses", s.refer(first, "b"), "")
	expect(s, "case 2, owned: misses", s.refer(second, "c"), "")
	expect(s, "case 2, owned: it is only lent", s.held(second), "")
	expect(s, "case 2, free: misses", s.refer(first, "a"), "")
	expect(s, "case 1 counted as a use and the loan did not", s.held(first), "ab")

	s.refer(second, "def") // d and e fill the pool; f takes c's frame, the oldest on the free list
	expect(s, "the free list is in LRU order", s.held(nil), "de")
	s.Close(first, 0)
	expect(s, "closing releases the set", s.held(nil), "abde")
	expect(s, "frames not committed", s.Uncommitted(), 4)
}

func TestQLSLocalPolicies(t *testing.T) {
	for policy, want := range map[trace.Policy]string{trace.FIFO: "bcd", trace.LRU: "acd", trace.MRU: "bcd", trace.LIFO: "abd"} {
		s := newScene(t, "qls", 9, nil)
		q := s.start(0, set(3, policy))
		s.refer(q, "abcad")
		expect(s, string(policy), s.held(q), want)
	}
	s, left := newScene(t, "qls", 9, nil), map[string]int{}
	for range 300 {
		q := s.start(0, set(3, trace.Random))
		s.refer(q, "abcd")
		left[s.held(q)]++
		s.Deactivate(q, true)
	}
	if len(left) != 3 || min(left["abd"], left["acd"], left["bcd"]) < 70 {
		t.Errorf("a random set kept %v", left)
	}
}

func TestQLSNeedsOneFrameMoreThanItsSets(t *testing.T) {
	q := &bufmgr.Query{Open: []*trace.Hint{set(14, trace.MRU), nil, set(1, trace.SingleBuffer), set(4, trace.Dummy)}}
	for factor, want := range map[string]int{"1": 20, "0.5": 13, "2": 34} {
		s := newScene(t, "qls", 50, map[string]string{"hint_factor": factor})
		expect(s, "demand with hints off by "+factor, s.Demand(q), want)
	}
}

// The formulas are from the footnote to Chou's section 3.3.
func TestQLSLoopFormulas(t *testing.T) {
	const loop, p, passes = "abcdefghijkl", 12.0, 1100
	for r := 1; r < 11; r++ {
		for policy, want := range map[trace.Policy]float64{trace.MRU: (p - float64(r)) / (p - 1), trace.LIFO: (p - float64(r) + 1) / p} {
			s := newScene(t, "qls", r+1, nil)
			q, misses := s.start(0, set(r, policy)), 0
			for range passes {
				misses += len(s.refer(q, loop))
			}
			if got := float64(misses) / (p * passes); math.Abs(got-want) > 0.002 {
				t.Errorf("%s in %d frames misses %.4f, want %.4f", policy, r, got, want)
			}
		}
	}
}

func TestFreeListOrder(t *testing.T) {
	for order, want := range map[string]string{"oldest": "bc", "clean-first": "ac"} {
		s := newScene(t, "qls", 3, map[string]string{"free_list": order})
		s.refer(s.start(0, set(1, trace.SingleBuffer)), "Abcd")
		expect(s, order, s.held(nil), want)
	}
}

func TestADroppedPageIsNoLongerAVictimOfItsRandomSet(t *testing.T) {
	s := newScene(t, "qls", 9, nil)
	other := s.start(0, set(1, trace.SingleBuffer))
	for range 50 {
		q := s.start(0, set(2, trace.Random))
		s.refer(q, "ab")
		s.Pool.Drop(s.Find('a'))
		s.refer(other, "xy") // one of them takes the frame
		s.refer(q, "cd")
		expect(s, "pages in the set", len(s.held(q)), 2)
		s.Deactivate(q, true)
		s.Pool.Drop(s.Find('x'))
	}
}
