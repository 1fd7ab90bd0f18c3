package sim

import (
	"cmp"
	"slices"

	"github.com/dbsim/dbsim/bufmgr"
	"github.com/dbsim/dbsim/trace"
)

// modeSet has a bit for each trace.LockMode.
type modeSet uint16

const modes = trace.AccessExclusive + 1

// fromMode returns the table-level modes that are at least as strong as the given one.
func fromMode(weakest trace.LockMode) modeSet { return 1<<modes - 1<<weakest }

// conflicts is PostgreSQL's two tables, of row-level and of table-level locks.
var conflicts = [modes]modeSet{
	trace.Exclusive: 1<<trace.Exclusive | 1<<trace.Update | 1<<trace.Share | 1<<trace.KeyShare,
	trace.Update:    1<<trace.Exclusive | 1<<trace.Update | 1<<trace.Share,
	trace.Share:     1<<trace.Exclusive | 1<<trace.Update,
	trace.KeyShare:  1 << trace.Exclusive,

	trace.AccessShare:          fromMode(trace.AccessExclusive),
	trace.RowShare:             fromMode(trace.TableExclusive),
	trace.RowExclusive:         fromMode(trace.TableShare),
	trace.ShareUpdateExclusive: fromMode(trace.ShareUpdateExclusive),
	trace.TableShare:           fromMode(trace.RowExclusive) &^ (1 << trace.TableShare),
	trace.ShareRowExclusive:    fromMode(trace.RowExclusive),
	trace.TableExclusive:       fromMode(trace.RowShare),
	trace.AccessExclusive:      fromMode(trace.AccessShare),
}

// modeCounts counts claims by mode.
type modeCounts struct {
	counts [modes]int32
	some   modeSet // those above 0
}

func (c *modeCounts) add(mode trace.LockMode, claims int32) {
	c.counts[mode] += claims
	c.some &^= 1 << mode
	if c.counts[mode] > 0 {
		c.some |= 1 << mode
	}
}

// modes returns those that remain if one claim of each mode in own is left out.
func (c *modeCounts) modes(own modeSet) modeSet {
	set := c.some
	for mode := 0; own>>mode != 0; mode++ {
		if own>>mode&1 == 1 && c.counts[mode] <= 1 {
			set &^= 1 << mode
		}
	}
	return set
}

// rowID names a row in one copy of the database, or anything else that is locked like one: a key, or as row 0 a whole table.
type rowID struct {
	database bufmgr.Page // see layout.bases
	file     trace.FileID
	row      int32
	// wakesOneWaiter is true for all but the rows of tables. A release then wakes only the next waiter, and not all of
	// them.
	wakesOneWaiter bool
}

// lockedRow is the lock on a row that some query holds or wants. Thousands of queries may wait for one hot row. So
// it counts its claims by mode, and most conflict tests need not scan the queue.
type lockedRow struct {
	id               rowID
	holders, waiters []claim // each in order of arrival
	held, wanted     modeCounts
	upgrades         int // waiters that hold the row in a weaker mode

	searched int64         // the number of the last deadlock search that came here
	cursors  [modes]cursor // of that search, by the waiter's mode
}

// claim is one query's request for a lock in one mode, granted or not.
type claim struct {
	slot int
	mode trace.LockMode
	own  modeSet // in which its query holds the row already
	// made numbers this claim, and first numbers its query's first claim on the row. An upgrade waits only behind
	// claims made before first. Later ones may be waiting for this very query, and passing earlier ones could starve
	// them.
	made, first int64
}

func (c claim) conflictsWith(other claim) bool {
	return c.slot != other.slot && conflicts[c.mode]&(1<<other.mode) != 0
}

// blocks reports whether a holder, or a waiter that is ahead of it, keeps the claim waiting.
func (r *lockedRow) blocks(c claim) bool {
	if r.held.modes(c.own)&conflicts[c.mode] != 0 {
		return true
	}
	if r.wanted.modes(0)&conflicts[c.mode] == 0 {
		return false
	}
	for _, ahead := range r.waiters {
		if ahead.made >= c.first {
			break
		}
		if c.conflictsWith(ahead) {
			return true
		}
	}
	return false
}

func positionOf(claims []claim, c claim) int {
	at, _ := slices.BinarySearchFunc(claims, c, func(a, b claim) int { return cmp.Compare(a.made, b.made) })
	return at
}

func (r *lockedRow) addHolder(c claim) {
	r.holders = slices.Insert(r.holders, positionOf(r.holders, c), c)
	r.held.add(c.mode, +1)
}

func (r *lockedRow) removeHolder(slot int) {
	r.holders = slices.DeleteFunc(r.holders, func(c claim) bool {
		if c.slot == slot {
			r.held.add(c.mode, -1)
		}
		return c.slot == slot
	})
}

func (r *lockedRow) addWaiter(c claim) {
	r.waiters = append(r.waiters, c)
	r.wanted.add(c.mode, +1)
	r.upgrades += int(min(c.own, 1))
}

func (r *lockedRow) removeWaiter(c claim) {
	if at := positionOf(r.waiters, c); at == 0 && len(r.waiters) > 1 {
		r.waiters = r.waiters[1:]
	} else {
		r.waiters = slices.Delete(r.waiters, at, at+1)
	}
	r.wanted.add(c.mode, -1)
	r.upgrades -= int(min(c.own, 1))
}

// grantWaiters makes holders of the waiters that nothing blocks any more, in order.
func (r *lockedRow) grantWaiters(granted func(slot int)) {
	var closed modeSet // the modes that no later waiter can get
	for at := 0; at < len(r.waiters) && r.wanted.modes(0)&^closed != 0; {
		c := r.waiters[at]
		if r.blocks(c) {
			if r.upgrades == 0 { // so nobody can pass it
				closed |= conflicts[c.mode] | 1<<c.mode
			}
			at++
			continue
		}
		r.removeWaiter(c)
		r.addHolder(c)
		closed |= conflicts[c.mode]
		granted(c.slot)
	}
}

// cursor goes through a row's holders and waiters together, in order of arrival.
type cursor struct{ holder, waiter int }

// next returns the next claim that is granted, or is ahead of the given one.
func (k *cursor) next(r *lockedRow, behind claim) (c claim, ok bool) {
	hasWaiter := k.waiter < len(r.waiters) && r.waiters[k.waiter].made < behind.first
	switch {
	case k.holder < len(r.holders) && (!hasWaiter || r.holders[k.holder].made < r.waiters[k.waiter].made):
		k.holder++
		return r.holders[k.holder-1], true
	case hasWaiter:
		k.waiter++
		return r.waiters[k.waiter-1], true
	}
	return c, false
}
