package bufmgr

import (
	"github.com/dbsim/dbsim/internal/core/indexlist"
	"github.com/dbsim/dbsim/param"
	"github.com/dbsim/dbsim/trace"
)

func init() {
	Register(Spec{
		Name: "kaplan", UsesStructure: true, FoldsRepeats: true,
		Summary: "an MRU set for each open relation; those least likely to be reused give up frames first",
		Memory:  perFrame(linkBytes + 8),
		New: func(pool *Pool, _ param.Values) Manager {
			return &kaplan{
				pool: pool, links: indexlist.New[Frame](pool.Frames()), hand: newHand(pool),
				owner: make([]*relationSet, pool.Frames()), open: map[relationKey]*relationSet{},
			}
		},
	})
}

// kaplan is the "new" algorithm for INGRES (Kaplan 1980; Chou 1985, section
// 3.2.2). A victim comes from the free list, and then from the relations in order
// of priority. Each gives up its most recently used page, but keeps one active
// buffer, unless it is the relation that faulted and so is leaving that page.
//
// Kaplan had one user, and heuristics that Chou does not list. Here each query has
// its own sets, which join the free list as they close, and priority follows the hint:
// see priorityOf.
type kaplan struct {
	pool  *Pool
	links frameLinks
	free  frameList
	hand  hand           // finds a victim when only active buffers are left
	owner []*relationSet // by frame; nil on the free list

	open   map[relationKey]*relationSet
	bySlot numbered[[]*relationSet]
	sets   []*relationSet // by number
	closed []*relationSet // to be used again
	// donors lists, by priority, the sets that hold more than an active buffer, in the order that they came to.
	donors   [priorities]indexlist.List[int32]
	setLinks indexlist.Links[int32]
}

type relationKey struct {
	slot     int32
	file     trace.FileID
	instance uint32
}

type relationSet struct {
	relationKey
	frames   frameList // in order of last use
	number   int32
	priority int
}

const (
	usedOnce = iota
	usedAtRandom
	usedInClusters
	usedInLoops
	priorities
)

// priorityOf guesses from the kind of file where there is no hint.
func priorityOf(r *Ref) int {
	if hint := r.hint(); hint != nil {
		switch hint.Pattern {
		case trace.StraightSequential, trace.StraightHierarchical, trace.HierarchicalStraight:
			return usedOnce
		case trace.IndependentRandom:
			return usedAtRandom
		case trace.LoopingSequential, trace.LoopingHierarchical:
			return usedInLoops
		}
		return usedInClusters
	}
	switch r.Kind {
	case trace.Result:
		return usedOnce
	case trace.Index:
		return usedInLoops
	}
	return usedAtRandom
}

func keyOf(r *Ref) relationKey {
	return relationKey{slot: int32(r.Query.Slot), file: r.File, instance: uint32(r.Instance)}
}

func (m *kaplan) Hit(f Frame, r *Ref) {
	if set := m.owner[f]; set == nil {
		m.Drop(f)
		m.Load(f, r)
	} else if set.relationKey == keyOf(r) {
		m.links.MoveToBack(&set.frames, f)
	}
}

func (m *kaplan) Load(f Frame, r *Ref) {
	if r.Ahead {
		m.links.PushBack(&m.free, f)
		return
	}
	set := m.setOf(r)
	m.owner[f] = set
	m.links.PushBack(&set.frames, f)
	if set.frames.Len() == 2 {
		m.setLinks.PushBack(&m.donors[set.priority], set.number)
	}
}

func (m *kaplan) Drop(f Frame) {
	set := m.owner[f]
	if set == nil {
		m.links.Remove(&m.free, f)
		return
	}
	m.owner[f] = nil
	m.links.Remove(&set.frames, f)
	if set.frames.Len() == 1 {
		m.setLinks.Remove(&m.donors[set.priority], set.number)
	}
}

func (m *kaplan) Victim(r *Ref) Frame {
	f := m.pool.firstUnpinned(m.links, &m.free)
	own := m.setOf(r)
	for priority := 0; f == NoFrame && priority < priorities; priority++ {
		if own.priority == priority {
			f = m.pool.lastUnpinned(m.links, &own.frames)
		}
		for n := m.donors[priority].Front(); f == NoFrame && n != indexlist.None; n = m.setLinks.Next(n) {
			f = m.links.Prev(m.sets[n].frames.Back())
			for f != NoFrame && m.pool.Pinned(f) {
				f = m.links.Prev(f)
			}
		}
	}
	for f == NoFrame || m.pool.Pinned(f) {
		f = m.hand.next()
	}
	m.Drop(f)
	return f
}

// setOf returns the set that r belongs to, opening it on first use.
func (m *kaplan) setOf(r *Ref) *relationSet {
	key := keyOf(r)
	set := m.open[key]
	if set != nil {
		return set
	}
	if last := len(m.closed) - 1; last >= 0 {
		set = m.closed[last]
		m.closed = m.closed[:last]
	} else {
		set = &relationSet{number: int32(len(m.sets))}
		m.sets = append(m.sets, set)
		m.setLinks = m.setLinks.Grow()
	}
	set.relationKey = key
	set.priority = priorityOf(r)
	m.open[key] = set
	ofSlot := m.bySlot.at(r.Query.Slot)
	*ofSlot = append(*ofSlot, set)
	return set
}

func (m *kaplan) Close(q *Query, instance uint16) {
	m.closeSets(q, func(set *relationSet) bool { return set.instance == uint32(instance) })
}

func (m *kaplan) Deactivate(q *Query, _ bool) {
	m.closeSets(q, func(*relationSet) bool { return true })
}

func (m *kaplan) closeSets(q *Query, chosen func(*relationSet) bool) {
	ofSlot := m.bySlot.at(q.Slot)
	kept := (*ofSlot)[:0]
	for _, set := range *ofSlot {
		if !chosen(set) {
			kept = append(kept, set)
			continue
		}
		for f := set.frames.Front(); f != NoFrame; f = set.frames.Front() {
			m.Drop(f)
			m.links.PushBack(&m.free, f)
		}
		delete(m.open, set.relationKey)
		m.closed = append(m.closed, set)
	}
	*ofSlot = kept
}
