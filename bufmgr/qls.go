package bufmgr

import (
	"math"

	"github.com/dbsim/dbsim/param"
	"github.com/dbsim/dbsim/trace"
)

func init() {
	Register(Spec{
		Name: "qls", Aliases: []string{"dbmin"},
		Summary:    "query locality sets (DBMIN): a size and a policy for each open file, from the optimizer, with admission control",
		NeedsHints: true, FoldsRepeats: true,
		Params: []param.Spec{freeListParam, {
			Name: "hint_factor", Help: "factor by which the optimizer misjudges set sizes; single buffers and reserved blocks are exact",
			Kind: param.Number, Default: "1", Min: 0.001, Max: 1000,
		}, {
			Name: "admission", Help: "a query waits, or is suspended, until its locality sets fit", Kind: param.Switch, Default: "true",
		}},
		Memory: perFrame(localBytes + 8 + 4 + 4*growth),
		New: func(pool *Pool, params param.Values) Manager {
			return &qls{
				local: newLocal(pool, params), hintFactor: params["hint_factor"].Float(), admits: params["admission"].Bool(),
				setOf: make([]*localitySet, pool.Frames()), position: make([]int32, pool.Frames()),
			}
		},
	})
}

// qls is the query locality set algorithm (Chou 1985, section 3.3), published as
// DBMIN. Each open file instance has a locality set with its own size and policy.
// Queries run only while the sizes add up to less than the pool, so that a fault
// always finds a frame on the free list. A missed page joins its set when its read is
// issued, not when that ends.
type qls struct {
	local
	sets       numbered[numbered[localitySet]] // by slot, then by instance
	setOf      []*localitySet                  // by frame; valid while the frame is owned
	position   []int32                         // by frame: its place in a random set's members
	hintFactor float64
	admits     bool
}

type localitySet struct {
	residentSet // in order of last use if tracksUse, otherwise of arrival
	instance    uint16
	tracksUse   bool
	takesNewest bool
	isRandom    bool
	members     []Frame // of a random set
	useCost     Operations
	joinCost    Operations
}

// size is the hint's size as the optimizer misjudged it.
func (m *qls) size(hint *trace.Hint) int {
	if hint.Policy == trace.SingleBuffer || hint.Policy == trace.Dummy {
		return max(1, hint.Size)
	}
	return max(1, int(math.Round(float64(hint.Size)*m.hintFactor)))
}

func (m *qls) Demand(q *Query) int {
	demand := m.Extra(q)
	if !m.admits {
		return demand
	}
	for _, hint := range q.Open {
		if hint != nil {
			demand += m.size(hint)
		}
	}
	return demand
}

func (*qls) Extra(*Query) int { return 1 }

func (m *qls) Activate(q *Query) {
	for instance, hint := range q.Open {
		if hint != nil {
			m.Open(q, uint16(instance))
		}
	}
}

func (m *qls) Deactivate(q *Query, _ bool) {
	for instance := range *m.sets.at(q.Slot) {
		m.Close(q, uint16(instance))
	}
}

func (m *qls) Open(q *Query, instance uint16) {
	set := m.sets.at(q.Slot).at(int(instance))
	hint := q.Open[instance]
	*set = localitySet{residentSet: residentSet{query: q, limit: m.size(hint)}, instance: instance, members: set.members[:0]}
	m.committed += set.limit
	both := Operations{StackUpdates: 1, VariableUpdates: 1}
	switch hint.Policy {
	case trace.SingleBuffer:
		set.joinCost.VariableUpdates = 1
	case trace.Random:
		set.isRandom = true
		set.joinCost.StackUpdates = 1
	case trace.FIFO:
		set.joinCost = both
	case trace.LIFO:
		set.takesNewest = true
		set.joinCost = both
	case trace.LRU:
		set.tracksUse = true
		set.useCost = both
		set.joinCost = both
	case trace.MRU:
		set.tracksUse = true
		set.takesNewest = true
		set.useCost.VariableUpdates = 1
		set.joinCost = both
	case trace.Dummy: // the operator stays within its block, at no cost to the manager
	}
}

func (m *qls) Close(q *Query, instance uint16) {
	set := m.sets.at(q.Slot).at(int(instance))
	m.releaseAll(&set.residentSet)
	m.committed -= set.limit
	set.limit = 0
}

func (m *qls) Hit(f Frame, r *Ref) {
	uses := 1 + r.Repeats
	if m.owner[f] == nil { // case 2: in memory, in no locality set
		m.join((*m.sets[r.Query.Slot])[r.Instance], f)
		uses--
	}
	// Case 1 is a page of the instance's own set. One in another set is only lent.
	if set := m.setOf[f]; set.tracksUse && set.query == r.Query && set.instance == r.Instance {
		m.links.MoveToBack(&set.frames, f)
		m.count(set.useCost, uses)
	}
}

// Load is case 3: the page has taken a frame from the free list, and goes on as in case 2.
func (m *qls) Load(f Frame, r *Ref) {
	m.addFree(f)
	if !r.Ahead {
		m.Hit(f, r)
	}
}

func (m *qls) Drop(f Frame) {
	if m.owner[f] != nil {
		m.leave(m.setOf[f], f)
	}
	m.local.Drop(f)
}

func (m *qls) join(set *localitySet, f Frame) {
	if set.frames.Len() == set.limit {
		victim := m.localVictim(set)
		m.leave(set, victim)
		m.release(victim)
	}
	m.adopt(&set.residentSet, f)
	m.setOf[f] = set
	if set.isRandom {
		m.position[f] = int32(len(set.members))
		set.members = append(set.members, f)
	}
	m.count(set.joinCost, 1)
}

func (m *qls) leave(set *localitySet, f Frame) {
	if set.isRandom {
		last := set.members[len(set.members)-1]
		set.members[m.position[f]] = last
		m.position[last] = m.position[f]
		set.members = set.members[:len(set.members)-1]
	}
}

func (m *qls) localVictim(set *localitySet) Frame {
	switch {
	case set.isRandom && len(set.members) > 1:
		return set.members[m.pool.Random().IntN(len(set.members))]
	case set.takesNewest:
		return set.frames.Back()
	}
	return set.frames.Front()
}

func (m *qls) count(cost Operations, times int) {
	m.counted.StackUpdates += cost.StackUpdates * int64(times)
	m.counted.VariableUpdates += cost.VariableUpdates * int64(times)
}
