package live

import (
	"time"

	"github.com/dbsim/dbsim/internal/capture/postgres"
	"github.com/dbsim/dbsim/internal/capture/postgres/probe"
	"github.com/dbsim/dbsim/internal/capture/sqltext"
	"github.com/dbsim/dbsim/trace"
)

// backend is the state of one of the server's processes. Its embedded parts are reset at different times: at each
// probe, each statement, and each query.
type backend struct {
	role     probe.Role
	latest   probe.Record
	previous probe.Kind    // of the latest event that was no Sleep
	cpu      time.Duration // its CPU clock at the latest event
	since    time.Duration // when it was born, or the probes went on

	// tx stays until the next starts, since only then is all of its CPU time known. A worker has its leader's.
	tx *transaction
	// next takes what belongs to the transaction to come, and paused the wait for the client that no event holds yet.
	next     transaction
	paused   time.Duration
	isWorker bool
	isIdle   bool
	// atBoundary is true if a transaction has ended, and the process has not done anything since.
	atBoundary bool
	// isSkipping is true in a transaction that has lost events.
	isSkipping bool
	trip       roundTrip
	outside    int64 // its references while it was no backend

	stretch
	statement
	holdings
	chain
	runs [16]run // by file, modulo their number
}

// stretch is what has happened since the latest probe, over any number of sleeps.
type stretch struct {
	reads, dirtied, logBytes int64
	onRead, onLog            sleep
	sleptOnRow               bool
	hint                     probe.Record // that probe's, if it was a Hint
}

// statement is the scans, ring buffers and rows that a backend's current statement has announced.
type statement struct {
	form       *sqltext.Form // nil if it is not known
	scans      postgres.Scans
	latestScan *postgres.Scan
	bitmaps    []postgres.Relation // that it scans by a bitmap
	ring       uint32              // the kind that it has taken, other than for a scan
	// An update may delete other rows on its way, so it is kept apart.
	update, lock attempt
	lockDeletes  bool
	key          *lockable // the unique index that it is inserting into
}

func (s *statement) verb() string {
	if s.form == nil {
		return ""
	}
	return s.form.Verb
}

// interval is what a process did between two of its events.
type interval struct {
	elapsed, cpu, queued time.Duration
	probe.Counters
	temporary probe.TemporaryCounters
	logBytes  int64
	slept     bool
	sleeps    uint32
	wait      probe.Wait
}

func difference(was, now *probe.Record) interval {
	return interval{
		elapsed: now.Time - was.Time, queued: now.Queued - was.Queued, logBytes: now.LogBytes - was.LogBytes,
		Counters:  probe.Counters{Hits: now.Counters.Hits - was.Counters.Hits, Reads: now.Counters.Reads - was.Counters.Reads, Dirtied: now.Counters.Dirtied - was.Counters.Dirtied},
		temporary: probe.TemporaryCounters{Read: now.Temporary.Read - was.Temporary.Read, Written: now.Temporary.Written - was.Temporary.Written},
	}
}

// advance moves on to an event. The kernel brings a process's CPU clock up to date only now and then, but always
// when it sleeps. So the wall clock stands in between sleeps, and what that misses is made up at the next one.
func (b *backend) advance(r *probe.Record) interval {
	was := &b.latest
	i := difference(was, r)
	i.wait = r.Wait
	if was.Kind == probe.Opening && was.Wait != 0 {
		i.wait = was.Wait
	}
	i.sleeps = r.SleepsEnded() - was.SleepsEnded()
	i.slept = i.sleeps != 0 || i.wait != 0
	isQueueUnknown := r.Queued == 0 // not every kernel counts it
	i.cpu = max(i.elapsed-i.queued, 0)
	if i.slept || isQueueUnknown && r.CPU != was.CPU {
		i.cpu = max(r.CPU-b.cpu, 0)
	}
	b.cpu += i.cpu
	b.trip.cpu += i.cpu
	b.trip.reads += i.Reads
	return i
}

// pause is the part of an interval in which the process neither ran nor waited for a core.
// It takes in the moment between waking and the probe, and lacks that of the sleep before, so it is right on average.
func (i interval) pause() time.Duration { return max(i.elapsed-i.cpu-i.queued, 0) }

// isLockingRow reports whether the process has set out to take a row, and does not have it yet.
func (b *backend) isLockingRow() bool {
	return b.open() != nil && !b.isIdle && b.previous == probe.Read && (b.update != attempt{} || b.lock != attempt{})
}

// open returns the transaction that is under way and being recorded, or nil.
func (b *backend) open() *transaction {
	if b.tx != nil && !b.tx.hasEnded {
		return b.tx
	}
	return nil
}

// waiter returns the transaction that a wait belongs to. One that has ended would hold its locks meanwhile.
func (b *backend) waiter() *transaction {
	if tx := b.open(); tx != nil {
		return tx
	}
	return &b.next
}

// isCounted reports whether the process's time is accounted for.
func (b *backend) isCounted() bool {
	return b.role == probe.Client || b.role == probe.Autovacuum || b.isWorker
}

// run is a process's latest references to a file, as far as they are in order.
type run struct {
	file         trace.FileID
	next, length uint32
}
