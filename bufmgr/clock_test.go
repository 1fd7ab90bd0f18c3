package bufmgr_test

import (
	"fmt"
	"testing"

	"github.com/dbsim/dbsim/bufmgr"
)

func TestClockPrefersCleanPages(t *testing.T) {
	s := newScene(t, "clock", 4, map[string]string{"cleaning": "fifo"})
	q := s.start(0)
	s.refer(q, "aBcde") // all are in use, so the second round takes a
	expect(s, "pages", s.held(nil), "bcde")
	s.refer(q, "cf") // b is dirty and c was used again
	expect(s, "pages", s.held(nil), "bcef")
	expect(s, "written", s.cleaned, "b")

	s = newScene(t, "clock", 2, map[string]string{"cleaning": "delayed"})
	s.refer(s.start(0), "ABCd") // with no clean page, the second round takes a dirty one
	expect(s, "pages", s.held(nil), "cd")
}

// The scene pins a frame for an urgent write, as the FIFO queue does.
func TestClockCleansOnTheQueueThatItIsTold(t *testing.T) {
	for _, c := range []struct {
		params map[string]string
		urgent bool
	}{{map[string]string{"cleaning": "fifo"}, true}, {map[string]string{"cleaning": "delayed"}, false}, {nil, true}} {
		s := newScene(t, "clock", 3, c.params)
		s.refer(s.start(0), "aBcde") // d clears every bit, and e passes over b
		expect(s, "written", s.cleaned, "b")
		expect(s, fmt.Sprint("on the FIFO queue under ", c.params), s.Pinned(s.Find('b')), c.urgent)
	}
}

func TestWSClockWaitsForTheWritesThatItStarts(t *testing.T) {
	s := newScene(t, "wsclock", 2, nil)
	q := s.start(0)
	s.refer(q, "AB")
	s.Manager().(bufmgr.Follower).Deactivate(q, true)
	expect(s, "a miss finds no frame", s.refer(q, "c"), "c?")
	expect(s, "written", s.cleaned, "ab")
	expect(s, "both are pinned until then", s.Pinned(0) && s.Pinned(1), true)
}
