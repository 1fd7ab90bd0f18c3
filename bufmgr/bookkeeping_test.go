package bufmgr_test

import (
	"testing"

	"github.com/dbsim/dbsim/bufmgr"
	"github.com/dbsim/dbsim/trace"
)

// cost returns what the references add to the bookkeeping.
func (s *scene) cost(q *bufmgr.Query, pages string) bufmgr.Operations {
	before := s.Bookkeeping()
	s.refer(q, pages)
	after := s.Bookkeeping()
	return operations(after.StackUpdates-before.StackUpdates, after.VariableUpdates-before.VariableUpdates, after.Comparisons-before.Comparisons)
}

func operations(stack, variable, comparisons int64) bufmgr.Operations {
	return bufmgr.Operations{StackUpdates: stack, VariableUpdates: variable, Comparisons: comparisons}
}

// The costs in this file are the formulas of Chou's section 4.4. It gives none for
// FIFO, LRU and reserved blocks, which cost as LIFO, as HOT and nothing.
func TestQLSBookkeeping(t *testing.T) {
	none, variable, stack, both := operations(0, 0, 0), operations(0, 1, 0), operations(1, 0, 0), operations(1, 1, 0)
	for policy, want := range map[trace.Policy]struct{ hit, join bufmgr.Operations }{
		trace.SingleBuffer: {none, variable}, trace.Random: {none, stack}, trace.LIFO: {none, both}, trace.MRU: {variable, both},
		trace.FIFO: {none, both}, trace.LRU: {both, both}, trace.Dummy: {none, none},
	} {
		s := newScene(t, "qls", 9, nil)
		q := s.start(0, set(1, policy))
		expect(s, string(policy)+": a miss", s.cost(q, "a"), want.join)
		expect(s, string(policy)+": a hit", s.cost(q, "a"), want.hit)
		s.refer(q, "b")
		expect(s, string(policy)+": a page from the free list", s.cost(q, "a"), want.join)
	}
}

func TestHotSetBookkeeping(t *testing.T) {
	s := newScene(t, "hot", 9, nil)
	q := s.start(1)
	expect(s, "a miss", s.cost(q, "a"), operations(1, 1, 0))
	expect(s, "a hit", s.cost(q, "a"), operations(1, 1, 0))
	expect(s, "a miss that pushes a page off the stack", s.cost(q, "b"), operations(2, 1, 0))
	expect(s, "a page of another's stack", s.cost(s.start(1), "b"), operations(0, 0, 0))
}

func TestWorkingSetBookkeeping(t *testing.T) {
	s := newScene(t, "ws", 9, map[string]string{"window": "3ms"})
	q := s.start(0)
	s.refer(q, "abcc")
	expect(s, "a hit", s.cost(q, "c"), operations(0, 1, 0))
	expect(s, "a miss that examines three pages and releases two", s.cost(q, "d"), operations(2+1, 1, 3))
	expect(s, "a page from the free list", s.cost(q, "a"), operations(1, 1, 0))
}

func TestFoldedRepeatsCostAsMuchAsSingleHits(t *testing.T) {
	for _, manager := range []string{"ws", "hot", "qls"} {
		single, folded := newScene(t, manager, 9, nil), newScene(t, manager, 9, nil)
		single.refer(single.start(2, set(2, trace.LRU)), "aaaaa")
		q := folded.start(2, set(2, trace.LRU))
		folded.refer(q, "a")
		folded.Hit(folded.Find('a'), &bufmgr.Ref{Page: 'a', Query: q, Repeats: 3})
		expect(folded, manager, folded.Bookkeeping(), single.Bookkeeping())
	}
}
