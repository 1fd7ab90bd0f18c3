package bufmgr_test

import (
	"testing"

	"github.com/dbsim/dbsim/bufmgr"
	"github.com/dbsim/dbsim/trace"
)

func TestKaplanFreesAFileEachTimeItIsClosed(t *testing.T) {
	s := newScene(t, "kaplan", 3, nil)
	q := s.start(0, &trace.Hint{Pattern: trace.LoopingSequential})
	for _, pages := range []string{"abc", "def", "ghi"} {
		s.refer(q, pages)
		expect(s, "the free list gave up its frames first", s.held(nil), pages)
		s.Manager().(bufmgr.Follower).Close(q, 0)
	}
}

func TestPFFTimesANewQuerysFirstFaultFromItsStart(t *testing.T) {
	s := newScene(t, "pff", 9, map[string]string{"window": "3ms"})
	q := s.start(0)
	s.refer(q, "abacadae")
	s.Manager().(bufmgr.Follower).Deactivate(q, true)
	q.CPU = 0
	expect(s, "f comes 6 ms after the start, and sheds a", s.refer(q, "aeeeefa"), "fa")
}
