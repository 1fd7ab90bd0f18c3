package live

import (
	"cmp"
	"strings"
	"time"

	"github.com/dbsim/dbsim/internal/capture"
	"github.com/dbsim/dbsim/internal/capture/postgres/probe"
	"github.com/dbsim/dbsim/trace"
)

// reason is a kind of wait that the simulation has a part for. A wait of any other is a delay.
type reason int

const (
	forOther reason = iota
	forClient
	forRead      // of a page
	forAsyncRead // by an I/O worker or io_uring
	forWrite     // of a page
	forPage      // that another process is reading or writing
	forLog
	forRow  // or a unique key: the server waits for the transaction that has it
	forLock // on a table, or an advisory one
	forWorkers
)

// reasons is by the start of a wait event's name, in lower case, since version 17 changed the case of some.
var reasons = map[reason][]string{
	forClient:    {"client:clientread"},
	forRead:      {"io:datafileread", "io:datafileprefetch"},
	forAsyncRead: {"io:aio", "lwlock:aio"},
	forPage:      {"ipc:bufferio"},
	forWrite:     {"io:datafilewrite"},
	forLog:       {"io:walsync", "io:walwrite", "lwlock:walwrite"},
	forRow:       {"lock:transactionid", "lock:tuple", "lock:spectoken"},
	forLock:      {"lock:relation", "lock:advisory"},
	forWorkers:   {"ipc:bgworker", "ipc:executegather", "ipc:messagequeue", "ipc:parallel", "ipc:hash", "ipc:btreepage"},
}

// cause is a wait event.
type cause struct {
	name   string
	reason reason
}

func (r *recorder) causeOf(wait probe.Wait) cause {
	c, known := r.causes[wait]
	if known {
		return c
	}
	c.name = cmp.Or(wait.Name(r.version), capture.UnnamedWait)
	for reason, starts := range reasons {
		for _, start := range starts {
			if strings.HasPrefix(strings.ToLower(c.name), start) {
				c.reason = reason
			}
		}
	}
	r.causes[wait] = c
	return c
}

// sleep is time asleep for one cause.
type sleep struct {
	length time.Duration
	name   string
	// Of the latest interval that had some of it.
	queued, ended time.Duration
}

func (s *sleep) add(i interval, c cause, now time.Duration) {
	*s = sleep{s.length + i.pause(), c.name, i.queued, now}
}

func (s sleep) interval() interval {
	return interval{elapsed: s.length + s.queued, queued: s.queued, slept: s.length > 0}
}

// explain puts an interval's sleep where the simulation will find it again. Whatever has no place of its own is a delay.
func (r *recorder) explain(b *backend, i interval, now time.Duration) {
	c, tx := r.causeOf(i.wait), b.waiter()
	if i.wait == 0 || i.wait == probe.Unnamed {
		c.reason = b.likelyReason(i)
	}
	isForLocalPage := tx.hasTemporaryTables && b.reads == 0
	switch length := i.pause(); {
	case c.reason == forClient:
		b.paused += max(length, 1)
	case c.reason == forRead && !isForLocalPage, c.reason == forAsyncRead && r.ioWorkers.haveRead(now-i.elapsed):
		b.onRead.add(i, c, now)
		tx.spent[onIO] += length
	case c.reason == forAsyncRead, c.reason == forPage, c.reason == forWrite && !isForLocalPage:
		tx.spent[onIO] += length
	case c.reason == forLog && b.previous == probe.Flush:
		b.onLog.add(i, c, now)
		tx.spent[onWAL] += length
	case c.reason == forLog && b.reads > 0: // before a victim could be written
		tx.spent[onWAL] += length
	case c.reason == forRow && b.open() != nil:
		b.sleptOnRow = b.sleptOnRow || b.isLockingRow()
		b.blocked.add(i, c, now)
	case c.reason == forLock && b.wanted.lock != nil:
		b.wanted.slept.add(i, c, now)
	case c.reason == forWorkers && tx.hasWorkers:
		tx.spent[onWorkers] += length
	default:
		r.delay(b, sleep{length: length, name: c.name}, now)
	}
}

// likelyReason is for a sleep without a wait event, such as that of commit_delay, or one that began as the probes went on.
func (b *backend) likelyReason(i interval) reason {
	switch {
	case b.previous == probe.Flush:
		return forLog
	case i.wait == probe.Unnamed:
		return forOther
	case b.isIdle:
		return forClient
	case i.Reads > 0:
		return forRead
	case b.isLockingRow():
		return forRow
	}
	return forOther
}

func (r *recorder) delay(b *backend, s sleep, now time.Duration) {
	if s.length == 0 {
		return
	}
	r.add(b.waiter(), trace.Event{Op: trace.Delay, File: r.resources.named(s.name), Page: uint64(s.length), Time: now})
}

// ioWorkers tells a wait for the drive from one for an I/O worker that copies from the page cache.
type ioWorkers struct {
	isReading map[uint32]bool // by process id
	readEnded time.Duration   // the latest
}

func (r *recorder) followIOWorker(e *probe.Event, since interval) {
	r.ledger.ioWorkerCPU += since.cpu
	w, next := &r.ioWorkers, probe.Wait(e.Mode)
	if e.Kind != probe.Sleep {
		next = e.Wait
	}
	if w.isReading[e.PID] {
		w.readEnded = e.Time
	}
	w.isReading[e.PID] = r.causeOf(next).reason == forRead
}

// haveRead reports whether any has slept on a read since a time. Without I/O workers a backend waits for the drive itself.
func (w *ioWorkers) haveRead(since time.Duration) bool {
	for _, isReading := range w.isReading {
		if isReading {
			return true
		}
	}
	return len(w.isReading) == 0 || w.readEnded > since
}
