package live

import (
	"time"

	"github.com/dbsim/dbsim/internal/capture/postgres"
	"github.com/dbsim/dbsim/internal/capture/postgres/probe"
	"github.com/dbsim/dbsim/internal/capture/sqltext"
)

// backend is one of the server's processes.
type backend struct {
	latest probe.Record
	cpu    time.Duration // its CPU clock at the latest event

	// tx stays until the next starts, since only then is all of its CPU time known. A worker has its leader's.
	tx       *transaction
	isWorker bool
	isIdle   bool
	// atBoundary is true if a transaction has ended, and the process has not done anything since.
	atBoundary bool
	// isSkipping is true in a transaction that has been counted as left out.
	isSkipping bool
	trip       roundTrip
	// first and last bound its recorded transactions.
	first, last time.Duration

	statement
}

// statement is what a backend's current statement has said that it will do.
type statement struct {
	form       *sqltext.Form
	scans      postgres.Scans
	latestScan *postgres.Scan
	ring       uint32 // the kind that it has taken, other than for a scan
	// An update may delete other rows on its way, so it is kept apart.
	update, lock attempt
	lockDeletes  bool
	hinted       int // the position, plus one, of the reference that the latest event wrote a hint to
}

// interval is what a process did between two of its events.
type interval struct {
	elapsed, cpu, queued time.Duration
	probe.Counters
	logBytes int64
	slept    bool
}

// advance moves on to an event. The kernel brings a process's CPU clock up to date only now and then, but always
// when it sleeps. So the wall clock stands in between sleeps, and what that misses is made up at the next one.
func (b *backend) advance(r *probe.Record) interval {
	was := &b.latest
	i := interval{
		elapsed: r.Time - was.Time, queued: r.Queued - was.Queued, logBytes: r.LogBytes - was.LogBytes, slept: r.Sleeps != was.Sleeps,
		Counters: probe.Counters{Hits: r.Counters.Hits - was.Counters.Hits, Reads: r.Counters.Reads - was.Counters.Reads, Dirtied: r.Counters.Dirtied - was.Counters.Dirtied},
	}
	isQueueUnknown := r.Queued == 0 // not every kernel counts it
	if i.cpu = max(i.elapsed-i.queued, 0); i.slept || isQueueUnknown && r.CPU != was.CPU {
		i.cpu = max(r.CPU-b.cpu, 0)
	}
	b.cpu, b.trip = b.cpu+i.cpu, roundTrip{b.trip.cpu + i.cpu, b.trip.reads + i.Reads, b.trip.rowSleeps, b.trip.probes + 1}
	return i
}

// pause is the part of an idle interval in which the process neither ran nor waited for a core.
// It takes in the moment between waking and the probe, and lacks that of the sleep before, so it is right on average.
func (i interval) pause() time.Duration { return max(i.elapsed-i.cpu-i.queued, 0) }

// isAfterRow reports whether the process has set out to take a row, and does not have it yet.
func (b *backend) isAfterRow() bool {
	return b.open() != nil && !b.isIdle && b.latest.Kind == probe.Read && (b.update != attempt{} || b.lock != attempt{})
}

// open returns the transaction that is under way and being recorded, or nil.
func (b *backend) open() *transaction {
	if b.tx != nil && !b.tx.hasEnded {
		return b.tx
	}
	return nil
}
