package sim

import (
	"slices"
	"time"

	"github.com/dbsim/dbsim/bufmgr"
)

// writeAheadLog is a log on a drive of its own. One flush is under way at a time,
// and it saves whatever was logged before it began, so the commits that arrive
// meanwhile share the next. Flushes are numbered from 1.
type writeAheadLog struct {
	clock     *clock
	scheduler *scheduler
	flushTime time.Duration

	begun, ended, wanted int64 // flushes
	lastBegan            time.Duration

	committing queryList // in the order of their flushes
	commits    []commit  // by slot
	commitWait time.Duration

	changes []int64 // by frame: the flush that saves the last change to its page
	held    []heldTransfer
}

type commit struct {
	flush int64
	since time.Duration
}

// heldTransfer may not go to the disk before a flush has ended.
type heldTransfer struct {
	transfer
	frame bufmgr.Frame
	flush int64
}

func newLog(clock *clock, scheduler *scheduler, config Config) *writeAheadLog {
	return &writeAheadLog{
		clock: clock, scheduler: scheduler, flushTime: config.Writes.LogFlush,
		commits: make([]commit, config.NCQ), changes: make([]int64, config.Frames),
	}
}

// record logs a change to the page in f.
func (l *writeAheadLog) record(f bufmgr.Frame) { l.changes[f] = l.begun + 1 }

// commit blocks q until all that it has logged is on the disk.
func (l *writeAheadLog) commit(q *query) {
	l.wanted = l.begun + 1
	l.commits[q.Slot] = commit{flush: l.wanted, since: l.clock.now}
	q.away = true
	l.scheduler.block(q, &l.committing)
}

// holds keeps back a write whose changes are not in the log yet. It also keeps back
// any later transfer of the same page, or a read could overtake the write.
func (l *writeAheadLog) holds(f bufmgr.Frame, t transfer) bool {
	flush := int64(0)
	if t.kind != pageRead {
		flush = l.changes[f]
	}
	for _, earlier := range l.held {
		if earlier.page == t.page {
			flush = max(flush, earlier.flush)
		}
	}
	if flush <= l.ended {
		return false
	}
	l.held, l.wanted = append(l.held, heldTransfer{t, f, flush}), max(l.wanted, flush)
	return true
}

// withdraw takes back the transfer of f, and reports whether it was held.
func (l *writeAheadLog) withdraw(f bufmgr.Frame) bool {
	at := slices.IndexFunc(l.held, func(h heldTransfer) bool { return h.frame == f })
	if at >= 0 {
		l.held = slices.Delete(l.held, at, at+1)
	}
	return at >= 0
}

func (l *writeAheadLog) canStart() bool { return l.begun == l.ended && l.wanted > l.ended }

func (l *writeAheadLog) start() {
	if l.canStart() {
		l.begun, l.lastBegan = l.begun+1, l.clock.now
		l.clock.schedule(l.clock.now+l.flushTime, flushDone, 0)
	}
}

// finishFlush handles a flushDone event, and hands on the transfers that waited for it.
func (l *writeAheadLog) finishFlush(release func(bufmgr.Frame, transfer)) {
	for l.committing.Len() > 0 {
		q := l.scheduler.first(&l.committing)
		if l.commits[q.Slot].flush > l.begun {
			break
		}
		l.commitWait += l.clock.now - l.commits[q.Slot].since
		q.away = false
		l.scheduler.wake(q)
	}
	// A release may lead to more transfers. The flush counts as ended only afterwards, so that those keep their order.
	for {
		at := slices.IndexFunc(l.held, func(h heldTransfer) bool { return h.flush <= l.begun })
		if at < 0 {
			break
		}
		h := l.held[at]
		l.held = slices.Delete(l.held, at, at+1)
		release(h.frame, h.transfer)
	}
	l.ended++
}

func (l *writeAheadLog) busyTime() time.Duration {
	busy := time.Duration(l.ended) * l.flushTime
	if l.begun > l.ended {
		busy += l.clock.now - l.lastBegan
	}
	return busy
}
