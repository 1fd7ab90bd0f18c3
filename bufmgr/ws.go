package bufmgr

import (
	"cmp"
	"time"

	"github.com/dbsim/dbsim/param"
)

// fallbackWindow serves a query that names no window. It is the longer of Chou's two.
const fallbackWindow = 15 * time.Millisecond

func init() {
	Register(Spec{
		Name: "ws", Summary: "working set: each query keeps the pages it used within a window of its CPU time", FoldsRepeats: true,
		Params: []param.Spec{freeListParam, {
			Name: "window", Help: "window of CPU time; auto is the query's own (10ms or 15ms for a plan), or else 15ms",
			Kind: param.Duration, Default: "auto", Min: 1, Choices: []string{"auto"},
		}, {
			Name: "readmit", Help: "a suspended query resumes when the set it held fits, or as soon as a new query could start",
			Kind: param.Choice, Default: "set-fits", Choices: []string{"set-fits", "frame-free"},
		}, {
			Name: "reserve", Help: "frames that admission control counts for a query whose working set is smaller (calibrated: a fudge factor)",
			Kind: param.Count, Default: "7",
		}},
		Memory: perFrame(localBytes + 8),
		New: func(pool *Pool, params param.Values) Manager {
			return &workingSets{
				local: newLocal(pool, params), lastUse: make([]time.Duration, pool.Frames()),
				window: params["window"].Duration(), resumesWhole: params["readmit"].String() == "set-fits",
				reserve: min(params["reserve"].Int(), pool.Frames()),
			}
		},
	})
}

// workingSets is Denning's working set policy (1968) as Chou ran it: a set is
// recomputed only at a fault and at the end of a quantum, and a fault that finds
// every frame in some working set suspends a query.
type workingSets struct {
	local
	sets         numbered[workingSet]
	lastUse      []time.Duration // by frame, in its owner's virtual time
	window       time.Duration
	resumesWhole bool // a suspended query waits until the set that it held fits
	// reserve is the least that an active query counts for. Between its loops a
	// query's set is tiny, and admitting others on that would only get it suspended.
	reserve int
	active  int
}

type workingSet struct {
	residentSet // in order of last use; limit is the frames committed to it
	window      time.Duration
	// A query holds no pages when it is admitted. If only held frames counted as
	// committed, one free frame would let in every waiting query. So the frames
	// that it was admitted on count too, until it has run for one window.
	promised      int
	promisedUntil time.Duration
	heldAtSuspend int
}

func (m *workingSets) Demand(q *Query) int {
	return max(m.reserve, min(m.sets.at(q.Slot).heldAtSuspend+1, m.pool.Frames()))
}

func (m *workingSets) Activate(q *Query) {
	set := m.sets.at(q.Slot)
	set.query = q
	set.window = cmp.Or(m.window, q.Window, fallbackWindow)
	set.promised = m.Demand(q)
	set.promisedUntil = q.CPU + set.window
	m.active++
	m.updateCommitted(set)
}

func (m *workingSets) Deactivate(q *Query, finished bool) {
	set := m.sets[q.Slot]
	set.heldAtSuspend = 0
	if !finished && m.resumesWhole {
		set.heldAtSuspend = set.frames.Len()
	}
	m.releaseAll(&set.residentSet)
	set.promised = 0
	m.active--
	m.updateCommitted(set)
}

func (m *workingSets) Extra(q *Query) int {
	if !q.Opening {
		set := m.sets[q.Slot]
		m.recompute(set)
		if set.frames.Len() == set.limit {
			return 1
		}
	}
	// An open file needs no frame, and a promised frame is the query's whatever others have taken.
	return min(0, m.Uncommitted())
}

func (m *workingSets) Preempt(q *Query) { m.recompute(m.sets[q.Slot]) }

// recompute releases the pages that the set's query has not used within its window.
func (m *workingSets) recompute(set *workingSet) {
	now := set.query.CPU
	// Chou's cost model compares every entry; the order of this list makes that needless.
	m.counted.Comparisons += int64(set.frames.Len())
	for f := set.frames.Front(); f != NoFrame && now-m.lastUse[f] > set.window; f = set.frames.Front() {
		m.release(f)
		m.counted.StackUpdates++
	}
	if now > set.promisedUntil {
		set.promised = m.reserve
	}
	m.updateCommitted(set)
}

// updateCommitted follows any change in what the set holds or is promised.
func (m *workingSets) updateCommitted(set *workingSet) {
	limit := max(set.frames.Len(), set.promised)
	m.committed += limit - set.limit
	set.limit = limit
}

func (m *workingSets) Hit(f Frame, r *Ref) {
	switch set := m.owner[f]; {
	case set == nil:
		m.links.Remove(&m.free, f)
		m.join(f, r)
	case set.query == r.Query:
		m.lastUse[f] = r.Query.CPU
		m.counted.VariableUpdates += int64(1 + r.Repeats)
		m.links.MoveToBack(&set.frames, f)
	}
}

func (m *workingSets) Load(f Frame, r *Ref) {
	if r.Ahead {
		m.addFree(f)
	} else {
		m.join(f, r)
	}
}

func (m *workingSets) join(f Frame, r *Ref) {
	set := m.sets[r.Query.Slot]
	m.own(&set.residentSet, f)
	m.updateCommitted(set)
	m.lastUse[f] = r.Query.CPU
	m.counted.StackUpdates++
	m.counted.VariableUpdates += int64(1 + r.Repeats)
}

// Victim lets a query that runs alone replace its own pages, since suspending
// it would free the pool for nobody.
func (m *workingSets) Victim(r *Ref) Frame {
	f := m.local.Victim(r)
	if f == NoFrame && m.active == 1 {
		f = m.pool.firstUnpinned(m.links, &m.sets[r.Query.Slot].frames)
		if f != NoFrame {
			m.Drop(f)
		}
	}
	return f
}
