package sim

import (
	"slices"

	"github.com/dbsim/dbsim/trace"
)

// lockTable is the lock manager: who holds each row, and the waits-for graph. It knows nothing of time or queries,
// so that it can be tested alone.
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
	wants   *lockedRow   // the row that it waits for, or nil
	claim   claim        // its claim on that row
	visited int64        // the number of the last deadlock search that came here
}

func newLockTable(slots int) lockTable {
	return lockTable{rows: map[rowID]*lockedRow{}, owners: make([]lockOwner, slots)}
}

// acquire reports whether the slot's query has the lock. If not, it is queued for it.
func (t *lockTable) acquire(slot int, id rowID, mode trace.LockMode) bool {
	owner := &t.owners[slot]
	if owner.wants != nil { // it only tries again
		return false
	}
	t.claims++
	r := t.row(id)
	c := claim{slot: slot, mode: mode, made: t.claims, first: t.claims}
	for _, held := range r.holders {
		if held.slot != slot {
			continue
		}
		if conflicts[mode]&^conflicts[held.mode] == 0 { // what it holds is as strong
			return true
		}
		c.first = held.first
		c.own |= 1 << held.mode
	}
	if c.own == 0 {
		owner.rows = append(owner.rows, r)
	}
	if !r.blocks(c) {
		r.addHolder(c)
		return true
	}
	r.addWaiter(c)
	owner.wants = r
	owner.claim = c
	return false
}

func (t *lockTable) row(id rowID) *lockedRow {
	r := t.rows[id]
	if r == nil {
		if last := len(t.spare) - 1; last >= 0 {
			r = t.spare[last]
			t.spare = t.spare[:last]
		} else {
			r = new(lockedRow)
		}
		r.id = id
		t.rows[id] = r
	}
	return r
}

// release gives up all of a slot's claims, and calls granted for each slot that gets its lock as a result.
func (t *lockTable) release(slot int, granted func(slot int)) {
	owner := &t.owners[slot]
	for _, r := range owner.rows {
		if r == owner.wants {
			r.removeWaiter(owner.claim)
		}
		t.releaseRow(slot, r, granted)
	}
	owner.rows = owner.rows[:0]
	owner.wants = nil
}

// releaseOne is release for one row, which a slot that is not waiting may or may not hold.
func (t *lockTable) releaseOne(slot int, id rowID, granted func(slot int)) {
	owner := &t.owners[slot]
	r := t.rows[id]
	if at := slices.Index(owner.rows, r); at >= 0 {
		owner.rows = slices.Delete(owner.rows, at, at+1)
		t.releaseRow(slot, r, granted)
	}
}

func (t *lockTable) releaseRow(slot int, r *lockedRow, granted func(slot int)) {
	r.removeHolder(slot)
	r.grantWaiters(func(next int) {
		t.owners[next].wants = nil
		granted(next)
	})
	if len(r.holders) == 0 {
		delete(t.rows, r.id)
		t.spare = append(t.spare, r)
	}
}

// holds reports whether the slot has been granted a row on which it has a claim.
func (o *lockOwner) holds(r *lockedRow) bool { return r != o.wants || o.claim.own != 0 }

// waitersBehind names the slots that wait for a row which this one holds.
func (t *lockTable) waitersBehind(slot int, waiter func(slot int)) {
	owner := &t.owners[slot]
	for _, r := range owner.rows {
		if !owner.holds(r) || r.id.wakesOneWaiter {
			continue
		}
		for _, c := range r.waiters {
			if c.slot != slot {
				waiter(c.slot)
			}
		}
	}
}

// closesCycle reports whether the wait that the slot has just begun is a deadlock.
// That takes another query that waits for one of its rows, and mostly there is none.
func (t *lockTable) closesCycle(slot int) bool {
	owner := &t.owners[slot]
	isWanted := func(r *lockedRow) bool { return owner.holds(r) && len(r.waiters) > 0 }
	return slices.ContainsFunc(owner.rows, isWanted) && len(t.deadlock(slot)) > 0
}

// deadlock returns the slots of a cycle of waits through the given one, or none. They are valid until the next call.
func (t *lockTable) deadlock(slot int) []int {
	t.search++
	t.cycle = t.cycle[:0]
	t.leadsTo(slot, slot)
	return t.cycle
}

// leadsTo is a depth-first search of the waits-for graph. It reports whether one slot waits for another, directly
// or not, and then adds the path to t.cycle.
//
// Waiters of one mode share a cursor, so that each blocker is followed once and a long queue takes linear time.
// The starting slot has its own cursor, because it skips its own claims, which are what the others are looking
// for.
func (t *lockTable) leadsTo(from, to int) bool {
	owner := &t.owners[from]
	r := owner.wants
	if r == nil || owner.visited == t.search {
		return false
	}
	owner.visited = t.search
	if r.searched != t.search {
		r.searched = t.search
		r.cursors = [modes]cursor{}
	}
	blockers := &r.cursors[owner.claim.mode]
	if from == to {
		blockers = new(cursor)
	}
	for c, ok := blockers.next(r, owner.claim); ok; c, ok = blockers.next(r, owner.claim) {
		if owner.claim.conflictsWith(c) && (c.slot == to || t.leadsTo(c.slot, to)) {
			t.cycle = append(t.cycle, from)
			return true
		}
	}
	return false
}
