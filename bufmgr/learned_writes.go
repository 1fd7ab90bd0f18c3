package bufmgr

import "github.com/dbsim/dbsim/bufmgr/internal/reuse"

// This file writes behind. A changed page is written when its execution moves on,
// if most pages of its class then left the pool without another change.

// changes follows a page's changes whether or not they were written, so that learning does not depend on writing.
type changes struct {
	changed bool        // and no execution has moved on from it since
	settled bool        // one has, and it has not been changed again
	writing bool        // and it was to be written then
	class   reuse.Class // that it had then
}

func (m *learned) noteChange(f Frame) {
	c := &m.frames[f].changes
	if c.settled {
		m.model.ChangedAgain(c.class, true)
	}
	*c = changes{changed: true}
}

func (m *learned) noteDeparture(f Frame) {
	if c := &m.frames[f].changes; c.settled {
		m.model.ChangedAgain(c.class, false)
	}
}

func (m *learned) writeBehind(f Frame) {
	if c := &m.frames[f].changes; c.changed {
		*c = changes{settled: true, class: m.waits[f].class}
		c.writing = m.writesBehind && m.model.SeldomChangedAgain(c.class)
		if c.writing {
			m.pool.Clean(f, false)
		}
	}
}
