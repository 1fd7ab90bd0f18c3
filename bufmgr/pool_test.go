package bufmgr_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/dbsim/dbsim/bufmgr"
	"github.com/dbsim/dbsim/param"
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

func TestAHoardersDisownedFramesAreReusedFirst(t *testing.T) {
	s := newScene(t, "mru", 3, nil)
	q := s.start(0)
	s.refer(q, "abc")
	s.Disown(s.Find('a'))
	s.Disown(s.Find('b'))
	s.Pin(1)
	s.refer(q, "de") // d takes a's frame; b's is pinned, so e takes the latest page's
	expect(s, "pages", s.held(nil), "bce")
	s.Unpin(1)
	s.refer(q, "f")
	expect(s, "pages once b is unpinned", s.held(nil), "cef")
}

func TestAPageOfALaterCopyDisownsOnlyItsNamesake(t *testing.T) {
	s := newScene(t, "lru", 4, nil)
	q := s.start(0)
	s.refer(q, "abc")
	f, _ := s.Fault(&bufmgr.Ref{Page: 1<<32 | 'a', Query: q})
	expect(s, "its frame", s.Find('a'), f)
	expect(s, "pages that can be found", s.Held(), 3)
	expect(s, "misses on the others", s.refer(q, "bc"), "")
}

func panics(do func()) (did bool) {
	defer func() { did = recover() != nil }()
	do()
	return false
}

// firstFrame evicts frame 0, pinned or not.
type firstFrame struct{}

func (firstFrame) Hit(bufmgr.Frame, *bufmgr.Ref)   {}
func (firstFrame) Victim(*bufmgr.Ref) bufmgr.Frame { return 0 }
func (firstFrame) Load(bufmgr.Frame, *bufmgr.Ref)  {}
func (firstFrame) Drop(bufmgr.Frame)               {}

func TestBreakingThePoolsRulesPanics(t *testing.T) {
	spec := bufmgr.Spec{New: func(*bufmgr.Pool, param.Values) bufmgr.Manager { return firstFrame{} }}
	for what, misuse := range map[string]func(*bufmgr.Pool){
		"a pinned victim":         func(p *bufmgr.Pool) { p.Fault(&bufmgr.Ref{Page: 1}); p.Fault(&bufmgr.Ref{Page: 2}) },
		"dropping a pinned frame": func(p *bufmgr.Pool) { p.Drop(0) },
		"dropping an empty frame": func(p *bufmgr.Pool) { p.Drop(1) },
	} {
		pool := newRig(t, spec, 2).Pool
		pool.Fault(&bufmgr.Ref{})
		if pool.Pin(0); !panics(func() { misuse(pool) }) {
			t.Errorf("%s is allowed", what)
		}
	}
}

func TestCheckFindsAStrayUnpinAndAFrameThatTheManagerLost(t *testing.T) {
	for want, damage := range map[string]func(*scene){
		"has -1 pins": func(s *scene) { s.Unpin(0) },
		"tracks 1":    func(s *scene) { s.Manager().Drop(0) },
	} {
		s := newScene(t, "lru", 3, nil)
		s.refer(s.start(0), "ab")
		if damage(s); !strings.Contains(fmt.Sprint(s.Check()), want) {
			t.Errorf("got %v, want %q", s.Check(), want)
		}
	}
}
