package bufmgr

import (
	"github.com/dbsim/dbsim/internal/core/indexlist"
	"github.com/dbsim/dbsim/param"
)

var freeListParam = param.Spec{
	Name: "free_list", Help: "frame that the free list gives up: its oldest, or its oldest clean one",
	Kind: param.Choice, Default: "oldest", Choices: []string{"oldest", "clean-first"},
}

// local is what the allocators WS, HOT and QLS have in common (Chou, section 4.2). A frame belongs to one resident
// set or else to the free list, which is in LRU order and supplies every victim. A page on the free list can still
// be hit. A page in another query's set is used without changing owner. A dirty page gets a delayed write when it
// is released to the free list, so that it is likely to be clean when it is evicted.
type local struct {
	pool       *Pool
	links      frameLinks
	free       frameList
	owner      []*residentSet // by frame; nil on the free list
	owned      int
	committed  int // frames promised to active queries
	cleanFirst bool
	counted    Operations // bookkeeping so far
}

const localBytes = linkBytes + 8 // for each frame

// residentSet is the frames held for one query or one file instance.
type residentSet struct {
	frames frameList
	query  *Query
	limit  int // frames committed to it
}

func newLocal(pool *Pool, params param.Values) local {
	return local{
		pool:       pool,
		links:      indexlist.New[Frame](pool.Frames()),
		owner:      make([]*residentSet, pool.Frames()),
		cleanFirst: params[freeListParam.Name].String() == "clean-first",
	}
}

// adopt moves f from the free list to the back of a set.
func (m *local) adopt(set *residentSet, f Frame) {
	m.links.Remove(&m.free, f)
	m.own(set, f)
}

// own puts f, which is in no list, at the back of a set.
func (m *local) own(set *residentSet, f Frame) {
	m.links.PushBack(&set.frames, f)
	m.owner[f] = set
	m.owned++
}

// release moves f from its set to the free list.
func (m *local) release(f Frame) {
	m.Drop(f)
	m.addFree(f)
	m.pool.Clean(f, false)
}

func (m *local) releaseAll(set *residentSet) {
	for set.frames.Len() > 0 {
		m.release(set.frames.Front())
	}
}

func (m *local) addFree(f Frame) { m.links.PushBack(&m.free, f) }

func (m *local) Victim(*Ref) Frame {
	victim := m.pool.firstUnpinned(m.links, &m.free)
	if m.cleanFirst {
		for f := victim; f != NoFrame; f = m.links.Next(f) {
			if !m.pool.Pinned(f) && !m.pool.Dirty(f) {
				victim = f
				break
			}
		}
	}
	if victim != NoFrame {
		m.links.Remove(&m.free, victim)
	}
	return victim
}

func (m *local) Drop(f Frame) {
	if set := m.owner[f]; set != nil {
		m.links.Remove(&set.frames, f)
		m.owner[f] = nil
		m.owned--
	} else {
		m.links.Remove(&m.free, f)
	}
}

func (m *local) Holder(f Frame) *Query {
	if set := m.owner[f]; set != nil {
		return set.query
	}
	return nil
}

func (m *local) Uncommitted() int        { return m.pool.Frames() - m.committed }
func (m *local) Bookkeeping() Operations { return m.counted }
func (m *local) tracked() int            { return m.owned + m.free.Len() }
func (*local) Open(*Query, uint16)       {}
func (*local) Close(*Query, uint16)      {}
func (*local) Preempt(*Query)            {}

// numbered holds a manager's state for each query slot or file instance.
type numbered[T any] []*T

// at returns the state with the given number, making it on first use.
func (n *numbered[T]) at(number int) *T {
	for len(*n) <= number {
		*n = append(*n, new(T))
	}
	return (*n)[number]
}
