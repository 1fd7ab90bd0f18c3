package bufmgr

import (
	"cmp"
	"math"

	"github.com/dbsim/dbsim/param"
)

func init() {
	Register(Spec{
		Name: "vmin", NeedsFuture: true, VariableSpace: true,
		Summary: "offline-optimal: keeps a page only if it is used again within a window; no policy misses less at its mean size",
		Params: []param.Spec{{
			Name: "window", Help: "references looked ahead; auto is the number of frames, which is the longest window sure to fit",
			Kind: param.Count, Default: "auto", Min: 1, Choices: []string{"auto"},
		}},
		Memory: perFrame(rankingBytes),
		New: func(pool *Pool, params param.Values) Manager {
			return &vmin{optimal: optimal{newRanking(pool)}, window: int64(cmp.Or(params["window"].Int(), pool.Frames())), leaving: NoFrame}
		},
	})
}

// vmin is the optimal variable-space policy (Prieve and Fabry 1976): after each
// reference the page is given up unless its next use lies within the window.
// If the pages kept outgrow the pool, MIN picks among them.
type vmin struct {
	optimal
	window  int64
	now     int64 // position of the reference at hand
	leaving Frame // held until its reference is over
}

func (m *vmin) Hit(f Frame, r *Ref) {
	m.release()
	m.optimal.Hit(f, r)
	m.judge(f, r)
}

func (m *vmin) Load(f Frame, r *Ref) {
	m.release()
	m.optimal.Load(f, r)
	m.judge(f, r)
}

func (m *vmin) Victim(r *Ref) Frame {
	m.release()
	return m.optimal.Victim(r)
}

func (m *vmin) Drop(f Frame) {
	m.release()
	m.optimal.Drop(f)
}

func (m *vmin) judge(f Frame, r *Ref) {
	if r.NextUse-m.now > m.window {
		m.leaving = f
	}
	if !r.Ahead {
		m.now++
	}
}

func (m *vmin) release() {
	if m.leaving != NoFrame {
		m.pool.Disown(m.leaving)
		m.rerank(m.leaving, rank{math.MinInt64, m.tick()})
		m.leaving = NoFrame
	}
}
