package bufmgr

import "github.com/dbsim/dbsim/bufmgr/internal/reuse"

// This file follows each page from one use to the next, in the pool or out of it.
// Thanks to the ghosts, the model also learns what it would have gained by keeping a page.

// The ghosts are four for each frame. A small pool has more, so that it still sees the loops that it is missing.
const (
	ghostsPerFrame = 4
	fewestGhosts   = 1024
)

// place is an index into learned.waits.
type place int32

const nowhere place = -1

// wait is a page's wait for its next use. Its length, once it ends, is the page's reuse time.
type wait struct {
	since  int64
	slot   int32 // of the execution that used it last
	class  reuse.Class
	uses   uint8 // 0 if there is no wait
	cursor uint8 // of that execution, which is at the page if its class is current
}

func (m *learned) placeOf(g ghost) place { return place(len(m.frames)) + place(g) }

// cursorAt returns the cursor that is at the page, or nil.
func (m *learned) cursorAt(p place) *cursor {
	if w := &m.waits[p]; w.uses > 0 && w.class.IsCurrent() {
		return &m.executions[w.slot].cursors[w.cursor]
	}
	return nil
}

// noteStay ends the wait of the page in f, which is used again by the execution whose cursor is at it.
func (m *learned) noteStay(f Frame) {
	if w := &m.waits[f]; w.since < m.now {
		m.model.Ended(w.class, m.now-w.since, reuse.Own)
	}
}

// noteUse ends the wait of the page in f, to which e's cursor is moving.
func (m *learned) noteUse(f Frame, e *execution) {
	w := &m.waits[f]
	age := m.now - w.since
	if w.uses > 0 && int(w.slot) == e.query.Slot && w.since >= e.started {
		m.model.Ended(w.class, age, reuse.Own)
		e.ledger.Returned(age, min(m.model.Cost(w.class, age), float64(m.now-e.started)))
		return
	}
	if w.uses > 0 {
		m.model.Ended(w.class, age, reuse.Other)
	}
	if m.frames[f].loaded != 0 {
		e.ledger.Read()
	}
}

// arrive puts e's cursor at the page in f, and starts its next wait.
func (m *learned) arrive(f Frame, e *execution, c *cursor) {
	w := &m.waits[f]
	w.since = m.now
	w.slot = int32(e.query.Slot)
	w.class = c.profile.Current()
	w.cursor = uint8(c.file % cursors)
	e.ledger.KeptUsing(m.now - c.used)
	c.at = place(f)
	c.used = m.now
	m.frames[f].loaded = 0
	if m.frames[f].user != e {
		m.clearUser(f)
		m.held.PushBack(&e.frames, f)
		m.frames[f].user = e
	}
}

// moveOn takes a cursor off its page, which starts a wait in another class.
func (m *learned) moveOn(c *cursor) {
	if c.at == nowhere {
		return
	}
	w := &m.waits[c.at]
	m.model.Ended(w.class, m.now-w.since, reuse.Unknown)
	w.class = c.profile.Left(w.uses)
	w.since = m.now
	if f := Frame(c.at); int(f) < len(m.frames) {
		m.buckets.remove(f) // so that equals are in order of use
		m.buckets.add(f, m.worth(f))
		m.writeBehind(f)
	}
	c.at = nowhere
}

// remember goes on following the page in f, which is being evicted.
func (m *learned) remember(f Frame) {
	if m.waits[f].uses > 0 {
		to := m.placeOf(m.ghosts.add(0, f))
		if int(to) == len(m.waits) {
			m.waits = append(m.waits, wait{})
		}
		m.carry(place(f), to)
	}
}

// recall brings the wait of the faulting page, if it has one, to its frame.
func (m *learned) recall(f Frame, page Page) {
	if g := m.ghosts.recall(page); g != noGhost {
		m.carry(m.placeOf(g), place(f))
		m.ghosts.remove(g)
		m.waits[f].uses -= m.waits[f].uses / 2 // or in time all pages would look alike
	}
	if m.ghosts.size(0) > max(ghostsPerFrame*len(m.frames), fewestGhosts) {
		oldest := m.ghosts.lists[0].Front()
		m.forget(m.placeOf(oldest))
		m.ghosts.remove(oldest)
	}
}

func (m *learned) carry(from, to place) {
	if c := m.cursorAt(from); c != nil {
		c.at = to
	}
	m.waits[to] = m.waits[from]
	m.waits[from] = wait{}
}

func (m *learned) forget(p place) {
	if c := m.cursorAt(p); c != nil {
		c.at = nowhere
	}
	if w := &m.waits[p]; w.uses > 0 {
		m.model.Ended(w.class, m.now-w.since, reuse.Unknown)
		*w = wait{}
	}
}
