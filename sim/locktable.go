package sim

import (
	"slices"

	"github.com/dbsim/dbsim/bufmgr"
	"github.com/dbsim/dbsim/trace"
)

// conflicts is PostgreSQL's table of row-level locks.
var conflicts = [4][4]bool{
	trace.Exclusive: {trace.Exclusive: true, trace.Update: true, trace.Share: true, trace.KeyShare: true},
	trace.Update:    {trace.Exclusive: true, trace.Update: true, trace.Share: true},
	trace.Share:     {trace.Exclusive: true, trace.Update: true},
	trace.KeyShare:  {trace.Exclusive: true},
}

// rowID names a row in one copy of the database.
type rowID struct {
	database bufmgr.Page // see layout.bases
	file     trace.FileID
	row      int32
}

// lockedRow is a row that some query holds or wants.
type lockedRow struct {
	id     rowID
	claims []claim // in order of arrival
}

type claim struct {
	slot    int
	mode    trace.LockMode
	granted bool
	// A claim waits behind those made before its query's first on the row. Later ones may be waiting
	// for that first, and to pass earlier ones would let a stream of upgrades starve them.
	made, first int64
}

// lockTable knows who holds each row and who waits for whom. It knows nothing of time.
type lockTable struct {
	rows   map[rowID]*lockedRow
	spare  []*lockedRow
	owners []lockOwner // by slot
	claims int64       // counts those made
	search int64       // counts the searches for a cycle
	cycle  []int
}

type lockOwner struct {
	rows    []*lockedRow // on which it has a claim
	wants   *lockedRow   // nil unless one of those is not granted
	visited int64        // by this search
}

func newLockTable(slots int) lockTable {
	return lockTable{rows: map[rowID]*lockedRow{}, owners: make([]lockOwner, slots)}
}

// blocks reports whether the claim at one position keeps that at another waiting.
func (r *lockedRow) blocks(blocker, waiter int) bool {
	b, w := r.claims[blocker], r.claims[waiter]
	return b.slot != w.slot && conflicts[b.mode][w.mode] && (b.granted || b.made < w.first)
}

// tryGrant grants a claim unless another blocks it.
func (r *lockedRow) tryGrant(at int) bool {
	for other := range r.claims {
		if r.blocks(other, at) {
			return false
		}
	}
	r.claims[at].granted = true
	return true
}

// acquire reports whether the slot's query has the lock. If not, it is in line for it.
func (t *lockTable) acquire(slot int, id rowID, mode trace.LockMode) bool {
	t.claims++
	r, owner, first := t.row(id), &t.owners[slot], t.claims
	for _, c := range r.claims {
		if c.slot == slot && c.mode <= mode { // the stronger modes come first
			return c.granted
		}
		if c.slot == slot {
			first = c.first
		}
	}
	if first == t.claims {
		owner.rows = append(owner.rows, r)
	}
	r.claims = append(r.claims, claim{slot: slot, mode: mode, made: t.claims, first: first})
	if !r.tryGrant(len(r.claims) - 1) {
		owner.wants = r
	}
	return owner.wants == nil
}

func (t *lockTable) row(id rowID) *lockedRow {
	r := t.rows[id]
	if r == nil {
		if last := len(t.spare) - 1; last >= 0 {
			r, t.spare = t.spare[last], t.spare[:last]
		} else {
			r = new(lockedRow)
		}
		r.id, t.rows[id] = id, r
	}
	return r
}

// release gives up all of a slot's claims, and names the slots that get their lock by it.
func (t *lockTable) release(slot int, granted func(slot int)) {
	owner := &t.owners[slot]
	for _, r := range owner.rows {
		r.claims = slices.DeleteFunc(r.claims, func(c claim) bool { return c.slot == slot })
		for at, c := range r.claims {
			if !c.granted && r.tryGrant(at) {
				t.owners[c.slot].wants = nil
				granted(c.slot)
			}
		}
		if len(r.claims) == 0 {
			delete(t.rows, r.id)
			t.spare = append(t.spare, r)
		}
	}
	owner.rows, owner.wants = owner.rows[:0], nil
}

// waitersBehind names the slots that wait for a row which this one holds.
func (t *lockTable) waitersBehind(slot int, waiter func(slot int)) {
	for _, r := range t.owners[slot].rows {
		if !slices.ContainsFunc(r.claims, func(c claim) bool { return c.slot == slot && c.granted }) {
			continue
		}
		for _, c := range r.claims {
			if !c.granted && c.slot != slot {
				waiter(c.slot)
			}
		}
	}
}

// deadlock returns the slots of a cycle of waits through the given one, or none. They are valid until the next call.
func (t *lockTable) deadlock(slot int) []int {
	t.search++
	t.cycle = t.cycle[:0]
	t.leadsTo(slot, slot)
	return t.cycle
}

// leadsTo reports whether one slot waits for another, directly or not, and then adds the way to t.cycle.
func (t *lockTable) leadsTo(from, to int) bool {
	owner := &t.owners[from]
	r := owner.wants
	if r == nil || owner.visited == t.search {
		return false
	}
	owner.visited = t.search
	at := slices.IndexFunc(r.claims, func(c claim) bool { return c.slot == from && !c.granted })
	for other, c := range r.claims {
		if r.blocks(other, at) && (c.slot == to || t.leadsTo(c.slot, to)) {
			t.cycle = append(t.cycle, from)
			return true
		}
	}
	return false
}
