package bufmgr

import "github.com/dbsim/dbsim/param"

func init() {
	Register(Spec{
		Name: "lirs", Summary: "keeps the pages with the shortest reuse distance", FoldsRepeats: true,
		Params: []param.Spec{
			{Name: "hir", Help: "share of the pool for pages with a long or unknown reuse distance (HIR); at least 2 frames", Kind: param.Fraction, Default: "1%"},
			{Name: "history", Help: "most evicted pages remembered, as a multiple of the pool", Kind: param.Number, Default: "2500", Max: 1e6},
		},
		Memory: func(frames, pages int64, params param.Values) int64 {
			return (segmentsBytes+1+8)*frames + ghostMemory(frames, pages, params["history"].Float(), 8)
		},
		New: func(pool *Pool, params param.Values) Manager {
			return &lirs{
				segments: newSegments(pool, 2), ghosts: ghosts{pool: pool}, unread: make(unread, pool.Frames()),
				lastUse: make([]int64, pool.Frames()), latest: NoFrame,
				lirLimit: pool.Frames() - max(2, pool.share(params["hir"].Float())), ghostLimit: pool.share(params["history"].Float()),
			}
		},
	})
}

// lirs is the low inter-reference recency set policy (Jiang and Zhang 2002), as
// its authors' simulator has it. Most frames hold LIR pages, and victims come
// from the few HIR pages. An HIR page, resident or not, changes places with the
// least recently used LIR page if it was last used after that page was.
//
// The paper answers that question with a stack; time stamps give the same answer.
type lirs struct {
	segments
	unread
	ghosts               ghosts
	lastUse              []int64 // by frame
	ghostUse             []int64 // by ghost
	now                  int64
	latest               Frame // an immediate repeat changes nothing
	lirLimit, ghostLimit int
}

const (
	hir uint8 = iota
	lir
)

func (m *lirs) Hit(f Frame, _ *Ref) {
	first := m.unread[f]
	m.unread[f] = false
	if f != m.latest {
		m.Drop(f)
		m.place(f, m.segment[f] == lir || !first && m.inStack(m.lastUse[f]))
	}
}

func (m *lirs) Load(f Frame, r *Ref) {
	g := m.ghosts.recall(r.Page)
	returned := g != noGhost && m.inStack(m.ghostUse[g])
	if g != noGhost {
		m.ghosts.remove(g)
	}
	m.unread[f] = r.Ahead
	m.place(f, returned || m.size(lir) < m.lirLimit)
	m.ghosts.trim(0, m.ghostLimit)
	for m.ghosts.size(0) > 0 && !m.inStack(m.ghostUse[m.ghosts.lists[0].Front()]) {
		m.ghosts.remove(m.ghosts.lists[0].Front())
	}
}

func (m *lirs) Victim(*Ref) Frame {
	f := m.take(hir)
	if m.inStack(m.lastUse[f]) {
		g := m.ghosts.add(0, f)
		if int(g) == len(m.ghostUse) {
			m.ghostUse = append(m.ghostUse, 0)
		}
		m.ghostUse[g] = m.lastUse[f]
	}
	return f
}

// place records a use of f, which is in neither list.
func (m *lirs) place(f Frame, isLIR bool) {
	m.now++
	m.lastUse[f] = m.now
	m.latest = f
	if !isLIR {
		m.push(hir, f)
		return
	}
	m.push(lir, f)
	if m.size(lir) > m.lirLimit {
		m.move(hir, m.lists[lir].Front())
	}
}

func (m *lirs) inStack(lastUse int64) bool {
	return m.size(lir) > 0 && lastUse > m.lastUse[m.lists[lir].Front()]
}
