package bufmgr

import (
	"github.com/dbsim/dbsim/internal/core/indexlist"
	"github.com/dbsim/dbsim/param"
)

func init() {
	Register(Spec{
		Name: "local-lru", Aliases: []string{"equipartition"}, FoldsRepeats: true,
		Summary: "gives every active query an equal part of the pool, which it reuses in LRU order",
		Memory:  perFrame(linkBytes + 8),
		New: func(pool *Pool, _ param.Values) Manager {
			return &localLRU{pool: pool, links: indexlist.New[Frame](pool.Frames()), owner: make([]*partition, pool.Frames())}
		},
	})
}

// localLRU is local LRU with equi-partition (Chou 1985, section 3.1.2). A query that
// has its share replaces its own oldest page. One that has less takes a page that is
// nobody's, or else the oldest of the query that has most. A page in another's part
// is used without changing hands.
type localLRU struct {
	pool   *Pool
	links  frameLinks
	free   partition    // of no query
	owner  []*partition // by frame
	parts  numbered[partition]
	active int
}

type partition struct {
	frames frameList
	active bool // its query has made a reference since it was admitted
}

func (m *localLRU) partOf(r *Ref) *partition {
	part := m.parts.at(r.Query.Slot)
	if !part.active {
		part.active = true
		m.active++
	}
	return part
}

func (m *localLRU) Hit(f Frame, r *Ref) {
	if own := m.partOf(r); m.owner[f] == &m.free || m.owner[f] == own {
		m.Drop(f)
		m.Load(f, r)
	}
}

func (m *localLRU) Load(f Frame, r *Ref) {
	m.owner[f] = m.partOf(r)
	m.links.PushBack(&m.owner[f].frames, f)
}

func (m *localLRU) Drop(f Frame) { m.links.Remove(&m.owner[f].frames, f) }

func (m *localLRU) Victim(r *Ref) Frame {
	f := NoFrame
	if own := m.partOf(r); own.frames.Len() >= m.pool.Frames()/m.active {
		f = m.pool.firstUnpinned(m.links, &own.frames)
	}
	if f == NoFrame {
		f = m.pool.firstUnpinned(m.links, &m.free.frames)
	}
	if f == NoFrame {
		f = m.oldestOfLargest()
	}
	m.Drop(f)
	return f
}

func (m *localLRU) oldestOfLargest() Frame {
	victim := NoFrame
	most := 0
	for _, part := range m.parts {
		if part.frames.Len() <= most {
			continue
		}
		if f := m.pool.firstUnpinned(m.links, &part.frames); f != NoFrame {
			victim = f
			most = part.frames.Len()
		}
	}
	return victim
}

func (*localLRU) Close(*Query, uint16) {}

func (m *localLRU) Deactivate(q *Query, _ bool) {
	part := m.parts.at(q.Slot)
	for f := part.frames.Front(); f != NoFrame; f = part.frames.Front() {
		m.Drop(f)
		m.owner[f] = &m.free
		m.links.PushBack(&m.free.frames, f)
	}
	if part.active {
		part.active = false
		m.active--
	}
}
