package bufmgr

import (
	"cmp"
	"time"

	"github.com/dbsim/dbsim/internal/core/indexlist"
	"github.com/dbsim/dbsim/param"
)

func init() {
	Register(Spec{
		Name: "pff", VariableSpace: true, FoldsRepeats: true,
		Summary: "page fault frequency: a query grows while it faults often, and sheds unused pages when it does not",
		Params:  []param.Spec{windowParam},
		Memory:  perFrame(2*linkBytes + 8 + 8),
		New: func(pool *Pool, params param.Values) Manager {
			return &pff{
				queue: newQueue(pool), window: params[windowParam.Name].Duration(), setLinks: indexlist.New[Frame](pool.Frames()),
				owner: make([]*pffSet, pool.Frames()), lastUse: make([]time.Duration, pool.Frames()),
			}
		},
	})
}

var windowParam = param.Spec{
	Name: "window", Help: "window of CPU time; auto is as for ws",
	Kind: param.Duration, Default: "auto", Min: 1, Choices: []string{"auto"},
}

// pff is Chu and Opderbeck's policy (1972) as Chou states it (1985, section
// 3.1.1). A fault within a window of the query's last adds a frame to its set. A
// later one first removes the pages that it has not used within the window.
//
// The frames of removed pages are reused first. A clean page is gone at once; a
// dirty one can be found until then, since the disk's copy is stale. Without such
// frames the pool's least recently used page goes: there is no load control. A
// query that ends or is suspended leaves its pages to whichever uses them next.
type pff struct {
	queue    // all frames, in order of eviction
	window   time.Duration
	sets     numbered[pffSet] // by slot
	setLinks frameLinks
	owner    []*pffSet       // by frame
	lastUse  []time.Duration // by frame, in its owner's virtual time
}

type pffSet struct {
	frames    frameList // in order of last use
	lastFault time.Duration
}

func (m *pff) Hit(f Frame, r *Ref) {
	m.links.MoveToBack(&m.order, f)
	if set := m.sets.at(r.Query.Slot); m.owner[f] == nil || m.owner[f] == set {
		m.leave(f)
		m.setLinks.PushBack(&set.frames, f)
		m.owner[f] = set
		m.lastUse[f] = r.Query.CPU
	}
}

func (m *pff) Victim(r *Ref) Frame {
	m.shrink(r)
	f := m.queue.Victim(r)
	m.leave(f)
	return f
}

func (m *pff) Load(f Frame, r *Ref) {
	m.shrink(r)
	m.queue.Load(f, r)
	if !r.Ahead {
		m.Hit(f, r)
	}
}

// shrink applies the rule for a fault. A second call for the same fault does nothing.
func (m *pff) shrink(r *Ref) {
	if r.Ahead {
		return
	}
	q := r.Query
	set := m.sets.at(q.Slot)
	window := cmp.Or(m.window, q.Window, fallbackWindow)
	if q.CPU-set.lastFault > window {
		for f := set.frames.Front(); f != NoFrame && q.CPU-m.lastUse[f] > window; f = set.frames.Front() {
			m.remove(f)
		}
	}
	set.lastFault = q.CPU
}

func (m *pff) remove(f Frame) {
	m.leave(f)
	if m.pool.Pinned(f) {
		return // another query is using it
	}
	m.links.Remove(&m.order, f)
	m.links.PushFront(&m.order, f)
	if !m.pool.Dirty(f) {
		m.pool.Disown(f)
	}
}

func (m *pff) leave(f Frame) {
	if set := m.owner[f]; set != nil {
		m.setLinks.Remove(&set.frames, f)
		m.owner[f] = nil
	}
}

func (m *pff) Drop(f Frame) {
	m.leave(f)
	m.queue.Drop(f)
}

func (*pff) Close(*Query, uint16) {}

func (m *pff) Deactivate(q *Query, finished bool) {
	set := m.sets.at(q.Slot)
	for set.frames.Len() > 0 {
		m.leave(set.frames.Front())
	}
	if finished {
		set.lastFault = 0
	}
}
