package bufmgr

import (
	"github.com/dbsim/dbsim/param"
	"github.com/dbsim/dbsim/trace"
)

func init() {
	Register(Spec{
		Name: "postgres", Aliases: []string{"clock-sweep", "postgresql"}, UsesStructure: true,
		Summary: "PostgreSQL's clock sweep over usage counts, with a ring of frames for each large scan",
		Params: []param.Spec{
			{Name: "max_usage", Help: "highest usage count (BM_MAX_USAGE_COUNT)", Kind: param.Count, Default: "5", Min: 1, Max: 100},
			{Name: "ring", Help: "frames in a scan's ring, but at most an eighth of the pool; 0 is no ring", Kind: param.Count, Default: "32"},
		},
		Memory: perFrame(3),
		New: func(pool *Pool, params param.Values) Manager {
			return &clockSweep{
				pool: pool, hand: newHand(pool), usage: make([]uint8, pool.Frames()), unread: make(unread, pool.Frames()),
				logged: make([]bool, pool.Frames()), maxUsage: uint8(params["max_usage"].Int()), ringSize: min(params["ring"].Int(), pool.Frames()/8),
			}
		},
	})
}

// clockSweep is the strategy of PostgreSQL 15 (freelist.c, PinBuffer in bufmgr.c
// and initscan in heapam.c). A use raises a page's count, the passing hand lowers
// it, and a page at zero is the victim.
//
// A sequential scan of a table larger than a quarter of the pool raises no count
// above one, and reuses a ring of frames even while others are empty. A frame
// leaves the ring if it is pinned or another has used it; or if it has a logged
// change, since the scan would have to flush the WAL to write it. A scan is known by
// its hint; if the table's size is not, it counts as large once it has missed that much.
type clockSweep struct {
	unread
	pool          *Pool
	hand          hand
	usage         []uint8
	logged        []bool // by frame: its page has had a change that went to the WAL
	passed, taken int64  // frames, by the hand
	maxUsage      uint8
	ringSize      int
	scans         numbered[numbered[scan]] // by slot, then by instance
}

type scan struct {
	ring   []Frame
	next   int
	missed uint64
}

// scanOf returns the scan that r is part of, or nil, and whether it uses its ring.
func (m *clockSweep) scanOf(r *Ref) (s *scan, large bool) {
	hint := r.hint()
	if hint == nil || hint.Indexed || r.Kind != trace.Table || m.ringSize == 0 ||
		hint.Pattern != trace.StraightSequential && hint.Pattern != trace.LoopingSequential {
		return nil, false
	}
	s = m.scans.at(r.Query.Slot).at(int(r.Instance))
	pages := m.pool.filePages(r.File)
	if pages == 0 {
		pages = s.missed
	}
	return s, pages > uint64(m.pool.Frames()/4)
}

func (m *clockSweep) Hit(f Frame, r *Ref) {
	if r.Write && !r.Unlogged {
		m.logged[f] = true
	}
	limit := m.maxUsage
	if _, large := m.scanOf(r); large {
		limit = 1
	}
	if reused := m.reuses(f, r) > 0; m.usage[f] == 0 || reused && m.usage[f] < limit {
		m.usage[f]++
	}
}

func (m *clockSweep) recycle(r *Ref) Frame {
	if s, large := m.scanOf(r); large && len(s.ring) == m.ringSize {
		if f := s.ring[s.next]; m.pool.frames[f].full && !m.pool.Pinned(f) && m.usage[f] <= 1 && !m.needsLog(f) {
			return f
		}
	}
	return NoFrame
}

func (m *clockSweep) needsLog(f Frame) bool { return m.logged[f] && m.pool.Dirty(f) }

func (m *clockSweep) Victim(*Ref) Frame {
	for {
		m.passed++
		switch f := m.hand.next(); {
		case m.pool.Pinned(f):
		case m.usage[f] == 0:
			m.taken++
			m.expectVictim(f)
			return f
		default:
			m.usage[f]--
		}
	}
}

func (m *clockSweep) Load(f Frame, r *Ref) {
	m.usage[f] = 1
	m.unread[f] = r.Ahead
	m.logged[f] = r.Write && !r.Unlogged && !r.Ahead
	switch s, large := m.scanOf(r); {
	case s == nil:
	case !large:
		s.missed++
	case len(s.ring) < m.ringSize:
		s.ring = append(s.ring, f)
	default:
		s.ring[s.next] = f
		s.next = (s.next + 1) % m.ringSize
	}
}

// Sweep and Unused serve the simulator's background writer.
func (m *clockSweep) Sweep() (passed, taken int64) { return m.passed, m.taken }
func (m *clockSweep) Unused(f Frame) bool          { return m.usage[f] == 0 }

func (*clockSweep) Drop(Frame) {}

func (m *clockSweep) Close(q *Query, instance uint16) {
	s := m.scans.at(q.Slot).at(int(instance))
	*s = scan{ring: s.ring[:0]}
}

func (m *clockSweep) Deactivate(q *Query, finished bool) {
	if finished {
		for instance := range *m.scans.at(q.Slot) {
			m.Close(q, uint16(instance))
		}
	}
}
