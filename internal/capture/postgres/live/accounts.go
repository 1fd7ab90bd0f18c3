package live

import (
	"time"

	"github.com/dbsim/dbsim/internal/capture"
	"github.com/dbsim/dbsim/internal/capture/postgres/probe"
	"github.com/dbsim/dbsim/trace"
)

// use is what a backend's time goes to. The simulation works out all but the client's for itself.
type use int

const (
	onCPU use = iota
	onRunQueue
	onClient
	onIO
	onLock
	onWAL
	onWorkers
	uses
)

// spent is time by its use.
type spent [uses]time.Duration

func (s *spent) add(more spent) {
	for u := range s {
		s[u] += more[u]
	}
}

func (s *spent) total() (sum time.Duration) {
	for _, length := range s {
		sum += length
	}
	return sum
}

// ledger checks what reaches the traces against the wall clock and the counters of the server's processes.
// The two sides are kept apart, so time that the recorder loses shows as a difference.
type ledger struct {
	wall, idle, leftOut time.Duration
	server              probe.Counters
	ioWorkerCPU         time.Duration
	kept                counts
	delays              map[trace.FileID]time.Duration
}

// enter counts what goes to the spool. It sums the delays' own events, so one that went missing would show.
func (l *ledger) enter(tx *transaction) {
	l.kept.addCounts(&tx.counts)
	for i := range tx.events {
		if e := &tx.events[i]; e.Op == trace.Delay {
			l.delays[e.File] += e.PauseLength()
		}
	}
}

// writeOff counts time that no trace will have.
func (l *ledger) writeOff(tx *transaction) {
	for i := range tx.events {
		if e := &tx.events[i]; e.Op == trace.Delay {
			l.leftOut += e.PauseLength()
		}
	}
	for u, length := range tx.spent {
		if use(u) == onClient {
			l.idle += length
		} else {
			l.leftOut += length
		}
	}
}

func (r *recorder) accounts() *capture.Accounts {
	l, kept := &r.ledger, &r.ledger.kept
	a := &capture.Accounts{
		Wall: l.wall.Seconds(), CPU: kept.spent[onCPU].Seconds(), RunQueue: kept.spent[onRunQueue].Seconds(), Client: kept.spent[onClient].Seconds(),
		IO: kept.spent[onIO].Seconds(), Lock: kept.spent[onLock].Seconds(), WAL: kept.spent[onWAL].Seconds(), Parallel: kept.spent[onWorkers].Seconds(),
		Delays: map[string]float64{}, Idle: l.idle.Seconds(), LeftOut: l.leftOut.Seconds(), IOWorkerCPU: l.ioWorkerCPU.Seconds(),
		Reads:         capture.Checked{Traces: kept.work.Reads, Server: l.server.Reads},
		Dirtied:       capture.Checked{Traces: kept.work.Dirtied, Server: l.server.Dirtied},
		TemporaryRead: kept.temporary.Read, TemporaryWritten: kept.temporary.Written,
	}
	for file, length := range l.delays {
		a.Delays[r.resources.at(file).name] = length.Seconds()
	}
	return a
}
