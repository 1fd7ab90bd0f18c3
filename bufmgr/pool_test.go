package bufmgr_test

import (
	"testing"

	"github.com/dbsim/dbsim/bufmgr"
)

func TestFIFOLRUAndRandomByHand(t *testing.T) {
	for manager, want := range map[string]string{"fifo": "abcdab", "lru": "abcdb"} {
		s := newScene(t, manager, 3, nil)
		expect(s, manager, s.refer(s.start(0), "abcadab"), want)
	}
	s := newScene(t, "rand", 3, nil)
	q := s.start(0)
	s.refer(q, "abc")
	s.Pin(0)
	s.Pin(2)
	s.refer(q, "defg")
	expect(s, "rand keeps pinned pages", s.held(nil), "acg")
	s.Pin(1)
	expect(s, "with all pinned", s.refer(q, "h"), "h?")
}

func TestAPreferredVictimGoesUnlessItIsPinnedOrAFrameIsEmpty(t *testing.T) {
	s := newScene(t, "lru", 3, nil)
	q := s.start(0)
	s.refer(q, "aB")
	fault := func(victim, page bufmgr.Page) bufmgr.Eviction {
		_, evicted := s.FaultPreferring(s.Find(victim), &bufmgr.Ref{Page: page, Query: q})
		return evicted
	}
	expect(s, "with a frame empty", fault('b', 'c'), bufmgr.Eviction{})
	expect(s, "in a full pool", fault('b', 'd'), bufmgr.Eviction{Page: 'b', Dirty: true})
	s.Pin(s.Find('c'))
	expect(s, "when it is pinned", fault('c', 'e'), bufmgr.Eviction{Page: 'a'})
	expect(s, "frames accounted for", s.Check(), nil)
}
