package bufmgr

import (
	"math/bits"

	"github.com/dbsim/dbsim/bufmgr/internal/reuse"
	"github.com/dbsim/dbsim/trace"
)

// This file follows the queries under way, and admits them. Opening and closing
// files tell it nothing, since a trace has those only where it has hints.

// cursors is how many an execution has. Files whose numbers differ by this take turns at one.
const cursors = 64

// execution is the query in one slot.
type execution struct {
	query    *Query // nil while the slot is empty
	started  int64
	familiar bool   // its type has run before. One that never recurs takes no room in the model
	open     uint64 // a bit for each cursor in use
	cursors  [cursors]cursor
	frames   frameList // whose pages it used last
	promised int
	ledger   reuse.Ledger
}

// cursor is at the page of a file that an execution used last, until another uses it.
type cursor struct {
	used    int64 // when the execution last used the file
	file    trace.FileID
	at      place
	profile reuse.Profile
}

func (m *learned) executionOf(q *Query) *execution {
	if q.Slot < len(m.executions) && m.executions[q.Slot].query != nil {
		return m.executions[q.Slot]
	}
	m.now++ // so that all waits from before its start are another's
	e := m.executions.at(q.Slot)
	e.query = q
	e.started = m.now
	e.familiar = m.needs.Knows(q.Name)
	return e
}

func (m *learned) cursorOf(e *execution, file trace.FileID) *cursor {
	c := &e.cursors[file%cursors]
	if c.file != file || e.open>>(file%cursors)&1 == 0 {
		m.openCursor(e, c, file)
	}
	return c
}

func (m *learned) openCursor(e *execution, c *cursor, file trace.FileID) {
	bit := uint64(1) << (file % cursors)
	if e.open&bit != 0 {
		m.moveOn(c)
	}
	e.open |= bit
	*c = cursor{used: m.now, file: file, at: nowhere}
	if e.familiar {
		c.profile = m.model.OfType(e.query.Name, file)
	} else {
		c.profile = m.model.OfFile(file)
	}
}

// clearUser takes f from the execution that used it last.
func (m *learned) clearUser(f Frame) {
	if frame := &m.frames[f]; frame.user != nil {
		m.held.Remove(&frame.user.frames, f)
		frame.user = nil
	}
}

func (m *learned) Demand(q *Query) int {
	if !m.admits {
		return 0
	}
	return m.needs.Of(q.Name)
}

func (m *learned) Uncommitted() int { return len(m.frames) - m.committed }

// Overcommits is true because a query that needs more than was promised competes for it by its pages' worth.
func (*learned) Overcommits() bool { return true }
func (*learned) Extra(*Query) int  { return 0 }

func (m *learned) Activate(q *Query) {
	if e := m.executionOf(q); m.admits {
		e.promised = m.needs.Admit(q.Name)
		m.committed += e.promised
	}
}

func (m *learned) Deactivate(q *Query, finished bool) {
	e := m.executionOf(q)
	m.committed -= e.promised
	e.promised = 0
	if !finished {
		return
	}
	for ; e.open != 0; e.open &= e.open - 1 {
		m.moveOn(&e.cursors[bits.TrailingZeros64(e.open)])
	}
	for e.frames.Len() > 0 {
		f := e.frames.Front()
		m.clearUser(f)
		m.rebucket(f)
	}
	m.needs.Learn(q.Name, &e.ledger, m.now-e.started+1)
	e.query = nil
	e.ledger = reuse.Ledger{}
}

func (m *learned) Holder(f Frame) *Query {
	if e := m.frames[f].user; e != nil {
		return e.query
	}
	return nil
}

func (*learned) Open(*Query, uint16)  {}
func (*learned) Close(*Query, uint16) {}
func (*learned) Preempt(*Query)       {}

// Bookkeeping is not counted: Chou's units do not fit this work.
func (*learned) Bookkeeping() Operations { return Operations{} }
