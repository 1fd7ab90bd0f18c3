package bufmgr_test

import (
	"testing"

	"github.com/dbsim/dbsim/bufmgr"
)

// A scan passes through the old part alone, so it takes a page at the midpoint and spares one at the front.
func TestInnoDBPutsACreatedPageAtTheFront(t *testing.T) {
	for _, c := range []struct {
		ref    bufmgr.Ref
		missed string
	}{{bufmgr.Ref{Fresh: true}, ""}, {bufmgr.Ref{}, "z"}, {bufmgr.Ref{Fresh: true, Ahead: true}, "z"}} {
		s := newScene(t, "innodb", 8, nil)
		q := s.start(0)
		s.refer(q, "abcdefgh")
		c.ref.Page, c.ref.Query = 'z', q
		s.Fault(&c.ref)
		s.refer(q, "ijklmnopqrst")
		expect(s, "misses", s.refer(q, "z"), c.missed)
	}
}
