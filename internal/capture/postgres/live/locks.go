package live

import (
	"hash/maphash"
	"maps"
	"math"
	"time"

	"github.com/dbsim/dbsim/internal/capture/postgres"
	"github.com/dbsim/dbsim/internal/capture/postgres/probe"
	"github.com/dbsim/dbsim/trace"
)

// lockMode is the server's LOCKMODE, from 1 for ACCESS SHARE to 8 for ACCESS EXCLUSIVE.
type lockMode uint8

// The modes of advisory locks.
const (
	shareLock     lockMode = 5
	exclusiveLock lockMode = 7
)

// modeSet has a bit for each mode, the lowest for mode 1.
type modeSet uint8

func (m lockMode) set() modeSet { return 1 << (m - 1) }

// conflicts is PostgreSQL's table of conflicting lock modes.
var conflicts = [...]modeSet{1: 0b10000000, 0b11000000, 0b11110000, 0b11111000, 0b11101100, 0b11111100, 0b11111110, 0b11111111}

// lockID is a lock as a trace has it. Row 0 is a table.
type lockID struct {
	file trace.FileID
	row  uint32
}

// lockable is a table, an advisory key, or all the keys of a unique index.
type lockable struct {
	lockID
	// asked has the modes in which a process would have waited for it, and tried those in which it would not.
	asked, tried           modeSet
	firstUser              uint32
	isShared, wasWaitedFor bool
	// isLost is true if a session has held it for too long to be one query.
	isLost bool
}

// matters reports whether a lock in a mode belongs in the traces. Most never meet another, and would only slow
// the simulation. And one that a single session uses would there be wanted by several clients at once.
func (l *lockable) matters(mode lockMode) bool {
	rivals := l.asked
	if l.wasWaitedFor {
		rivals |= l.tried
	}
	return l.isShared && conflicts[mode]&rivals != 0
}

func (l *lockable) isContested() bool {
	for mode := lockMode(1); int(mode) < len(conflicts); mode++ {
		if (l.asked|l.tried)&mode.set() != 0 && l.matters(mode) {
			return true
		}
	}
	return false
}

// locks is every table, advisory key and unique index that has been locked. All locks are spooled, since only the end
// of the capture shows which were contended.
type locks struct {
	byTag    map[probe.LockTag]*lockable
	advisory []*lockable // by row, less 1
	indexes  map[postgres.Relation]*lockable
	// seed is never written, so the number of a unique key tells nothing of its value.
	seed maphash.Seed
}

// hold is one way in which a backend has a lock.
type hold struct {
	lock       *lockable
	mode       lockMode
	forSession bool
}

// request is a lock that has been asked for. The process's next event tells whether it was granted.
type request struct {
	hold
	slept sleep
}

// holdings is a backend's locks, other than on rows and keys.
type holdings struct {
	held         map[hold]int // how often
	sessionLocks int
	wanted       request
	// blocked is a wait for another transaction. It becomes a delay unless the statement then takes a row or a key.
	blocked sleep
}

// holdsAny reports whether the backend has a lock in one of some modes.
func (h *holdings) holdsAny(lock *lockable, modes modeSet) bool {
	for mode := lockMode(1); int(mode) < len(conflicts) && len(h.held) > 0; mode++ {
		if modes&mode.set() != 0 && h.held[hold{lock, mode, false}]+h.held[hold{lock, mode, true}] > 0 {
			return true
		}
	}
	return false
}

func (h *holdings) forget(isGone func(hold) bool) {
	maps.DeleteFunc(h.held, func(one hold, _ int) bool {
		if isGone(one) && one.forSession {
			h.sessionLocks--
		}
		return isGone(one)
	})
}

// lockableOf returns nil once there are too many to remember. Waits for the others are then delays.
func (r *recorder) lockableOf(e *probe.Record) *lockable {
	const mostLockables = 1 << 17
	tag := e.LockTag()
	l := r.locks.byTag[tag]
	if l != nil || len(r.locks.byTag) == mostLockables {
		return l
	}
	l = &lockable{firstUser: e.PID}
	if tag.IsAdvisory() {
		r.locks.advisory = append(r.locks.advisory, l)
		l.lockID = lockID{r.resources.named("advisory locks"), uint32(len(r.locks.advisory))}
	} else {
		l.file = r.resources.add(resource{table: object{tag.Database, tag.Object}, lock: l})
	}
	r.locks.byTag[tag] = l
	return l
}

// takeLock follows a client's locks. Parallel workers share their leader's, and autovacuum gives way to whoever waits.
func (r *recorder) takeLock(b *backend, e *probe.Event) {
	if b.role != probe.Client {
		return
	}
	switch e.Kind {
	case probe.Lock:
		r.request(b, &e.Record)
	case probe.Unlock:
		r.release(b, &e.Record)
	case probe.UnlockAll:
		r.releaseAdvisory(b, e.Time)
	default:
		r.lockKey(b, e)
	}
}

func (r *recorder) request(b *backend, e *probe.Record) {
	l, mode := r.lockableOf(e), lockMode(e.Mode)
	if l == nil || mode == 0 || int(mode) >= len(conflicts) {
		return
	}
	l.isShared = l.isShared || l.firstUser != e.PID
	if !e.IsConditional {
		l.asked |= mode.set()
	} else {
		l.tried |= mode.set()
		if r.isHeldAgainst(b, l, mode) {
			return
		}
	}
	b.wanted = request{hold: hold{l, mode, e.IsForSession}}
}

// isHeldAgainst reports whether another backend has a lock in a mode that conflicts.
func (r *recorder) isHeldAgainst(b *backend, l *lockable, mode lockMode) bool {
	for _, other := range r.backends {
		if other != b && other.holdsAny(l, conflicts[mode]) {
			return true
		}
	}
	return false
}

// settleRequest follows a request. A wait that ended in an error, or whose holder the traces lack, is a delay.
func (r *recorder) settleRequest(b *backend, e *probe.Record) {
	wanted, l, tx := b.wanted, b.wanted.lock, b.open()
	b.wanted = request{}
	if l == nil || tx == nil {
		return
	}
	if slept := wanted.slept.length; slept > 0 {
		hasFailed := e.Kind == probe.Abort || e.Kind == probe.Closing || e.Kind == probe.Idle && r.isHeldAgainst(b, l, wanted.mode)
		if hasFailed || l.isLost || !l.isShared || conflicts[wanted.mode]&(l.asked|l.tried) == 0 {
			r.delay(b, wanted.slept, e.Time)
		} else {
			l.wasWaitedFor = true
			tx.spent[onLock] += slept
		}
		if hasFailed {
			return
		}
	}
	if !b.holdsAny(l, wanted.mode.set()) {
		taken := trace.Event{Op: trace.Lock, File: l.file, Row: l.row, Time: e.Time}
		if l.row == 0 {
			taken.Op = trace.LockTable
			taken.Mode = trace.AccessShare + trace.LockMode(wanted.mode-1)
		} else if wanted.mode == shareLock {
			taken.Mode = trace.Share
		}
		r.add(tx, taken)
	}
	if b.held == nil {
		b.held = map[hold]int{}
	}
	b.held[wanted.hold]++
	if wanted.forSession && b.held[wanted.hold] == 1 {
		b.sessionLocks++
		tx.outlasting = append(tx.outlasting, l.lockID)
	}
}

func (r *recorder) release(b *backend, e *probe.Record) {
	released := hold{r.locks.byTag[e.LockTag()], lockMode(e.Mode), e.IsForSession}
	switch b.held[released] {
	case 0: // it was taken before the probes went on
	case 1:
		r.giveUp(b, released, e.Time)
	default:
		b.held[released]--
	}
}

// releaseAdvisory gives up the session's advisory locks.
func (r *recorder) releaseAdvisory(b *backend, now time.Duration) {
	for one := range b.held {
		if one.forSession && one.lock.row != 0 {
			r.giveUp(b, one, now)
		}
	}
}

func (r *recorder) giveUp(b *backend, one hold, now time.Duration) {
	delete(b.held, one)
	if one.forSession {
		b.sessionLocks--
	}
	if !b.holdsAny(one.lock, math.MaxUint8) {
		r.add(b.tx, trace.Event{Op: trace.Unlock, File: one.lock.file, Row: one.lock.row, Time: now})
	}
}

// lockKey takes a unique key until the transaction ends, for so long would another that inserts it wait.
func (r *recorder) lockKey(b *backend, e *probe.Event) {
	index := forkOf(e.Page).Relation
	b.key = r.locks.indexes[index]
	if b.key == nil {
		b.key = &lockable{}
		b.key.file = r.resources.add(resource{index: index, lock: b.key})
		r.locks.indexes[index] = b.key
	}
	row := 1 + uint32(maphash.Bytes(r.locks.seed, e.Text)%math.MaxInt32)
	r.add(b.tx, trace.Event{Op: trace.Lock, File: b.key.file, Row: row, Time: e.Time})
	b.unblock()
}

// unblock puts a wait for another transaction down to the row or the key that has just been taken.
// Only an index at which some process has waited has its keys in the traces.
func (b *backend) unblock() {
	if b.blocked.length > 0 && b.key != nil {
		*b.key = lockable{lockID: b.key.lockID, asked: exclusiveLock.set(), isShared: true, wasWaitedFor: true}
	}
	b.waiter().spent[onLock] += b.blocked.length
	b.blocked = sleep{}
}

// isUncontendedLock reports whether an event is of a lock that no two sessions took in conflicting modes.
func (r *recorder) isUncontendedLock(e *trace.Event) bool {
	if e.Op != trace.Lock && e.Op != trace.LockTable && e.Op != trace.Unlock || e.File < firstResource {
		return false
	}
	l := r.resources.at(e.File).lock
	if l == nil {
		l = r.locks.advisory[e.Row-1]
	}
	if e.Op == trace.LockTable {
		return !l.matters(lockMode(e.Mode-trace.AccessShare) + 1)
	}
	return !l.isContested()
}
