package bufmgr

import "github.com/dbsim/dbsim/param"

func init() {
	Register(Spec{
		Name: "hot", Summary: "hot set: admits a query when the frames that the optimizer predicts for it are free, and runs LRU in those",
		Params: []param.Spec{freeListParam}, NeedsHints: true, FoldsRepeats: true,
		Memory: perFrame(localBytes),
		New:    func(pool *Pool, params param.Values) Manager { return &hotSet{local: newLocal(pool, params)} },
	})
}

// hotSet is the hot set algorithm (Sacco and Schkolnick 1982). A query is
// admitted when its hot set fits, and keeps that many frames under LRU until it ends.
type hotSet struct {
	local
	stacks numbered[residentSet]
}

func (m *hotSet) Demand(q *Query) int { return max(1, q.HotSet) }
func (*hotSet) Extra(*Query) int      { return 0 }

func (m *hotSet) Activate(q *Query) {
	stack := m.stacks.at(q.Slot)
	stack.query = q
	stack.limit = m.Demand(q)
	m.committed += stack.limit
}

func (m *hotSet) Deactivate(q *Query, _ bool) {
	stack := m.stacks[q.Slot]
	m.releaseAll(stack)
	m.committed -= stack.limit
}

func (m *hotSet) Hit(f Frame, r *Ref) {
	switch stack := m.stacks[r.Query.Slot]; m.owner[f] {
	case stack:
		m.links.MoveToBack(&stack.frames, f)
	case nil:
		m.makeRoom(stack)
		m.adopt(stack, f)
	default:
		return
	}
	m.counted.StackUpdates += int64(1 + r.Repeats)
	m.counted.VariableUpdates += int64(1 + r.Repeats)
}

// Victim releases the query's own page first: when the hot sets add up to the
// whole pool, there is no other.
func (m *hotSet) Victim(r *Ref) Frame {
	if !r.Ahead {
		m.makeRoom(m.stacks[r.Query.Slot])
	}
	return m.local.Victim(r)
}

func (m *hotSet) Load(f Frame, r *Ref) {
	m.addFree(f)
	if !r.Ahead {
		m.Hit(f, r)
	}
}

func (m *hotSet) makeRoom(stack *residentSet) {
	if stack.frames.Len() == stack.limit {
		m.release(stack.frames.Front())
		m.counted.StackUpdates++
	}
}
