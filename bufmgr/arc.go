package bufmgr

import "github.com/dbsim/dbsim/param"

func init() {
	Register(Spec{
		Name: "arc", Summary: "adaptive replacement cache: moves the split between pages used once and pages used again", FoldsRepeats: true,
		Memory: func(frames, pages int64, _ param.Values) int64 {
			return (segmentsBytes+1)*frames + ghostMemory(frames, pages, 1, 0)
		},
		New: func(pool *Pool, _ param.Values) Manager {
			return &arc{segments: newSegments(pool, 2), ghosts: ghosts{pool: pool}, unread: make(unread, pool.Frames())}
		},
	})
}

// arc is the adaptive replacement cache (Megiddo and Modha 2003). The LRU lists
// T1 and T2 hold pages used once and more often, and B1 and B2 their ghosts. A
// miss on a ghost moves the target size of T1 in favour of that ghost's list.
type arc struct {
	segments
	unread
	ghosts    ghosts
	target    float64 // the paper's p
	returning bool    // Victim found a ghost of the page that is being loaded
}

// These index the lists: once is T1 and B1, and again is T2 and B2.
const (
	once uint8 = iota
	again
)

func (m *arc) Hit(f Frame, r *Ref) {
	if m.reuses(f, r) > 0 {
		m.move(again, f)
	} else {
		m.move(m.segment[f], f)
	}
}

func (m *arc) Victim(r *Ref) Frame {
	var list uint8
	list, m.returning = m.adapt(r.Page)
	from := again
	if t1 := float64(m.size(once)); t1 > m.target || t1 == m.target && list == again {
		from = once
	}
	f := m.take(from)
	m.ghosts.add(m.segment[f], f)
	return f
}

func (m *arc) Load(f Frame, r *Ref) {
	if !m.returning {
		_, m.returning = m.adapt(r.Page)
	}
	if m.returning {
		m.push(again, f)
	} else {
		m.push(once, f)
	}
	m.returning = false
	m.unread[f] = r.Ahead
	// The paper trims before it replaces. The outcome is the same, and this order also holds after a Drop.
	frames := m.pool.Frames()
	m.ghosts.trim(once, frames-m.size(once))
	m.ghosts.trim(again, 2*frames-m.size(once)-m.size(again)-m.ghosts.size(once))
}

// adapt forgets the page's ghost, if it has one, and moves the target.
func (m *arc) adapt(page Page) (list uint8, found bool) {
	g := m.ghosts.recall(page)
	if g == noGhost {
		return once, false
	}
	b1 := float64(m.ghosts.size(once))
	b2 := float64(m.ghosts.size(again))
	list = m.ghosts.entries[g].list
	if list == once {
		m.target = min(m.target+max(b2/b1, 1), float64(m.pool.Frames()))
	} else {
		m.target = max(m.target-max(b1/b2, 1), 0)
	}
	m.ghosts.remove(g)
	return list, true
}
