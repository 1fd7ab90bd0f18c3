package live

import (
	"errors"
	"time"

	"github.com/dbsim/dbsim/internal/capture"
	"github.com/dbsim/dbsim/internal/capture/postgres/probe"
)

// meet makes the state for a process at its first event. One that the census did not find has been forked since, and is charged its whole CPU time.
// It returns nil for a process that is past its exit.
func (r *recorder) meet(e *probe.Event) *backend {
	if cpu, hasExited := r.exited[e.PID]; e.Kind == probe.Closing || hasExited && e.CPU >= cpu {
		return nil
	}
	delete(r.exited, e.PID)
	b := &backend{role: e.Process.Role(r.version), cpu: e.CPU, since: e.Time}
	r.backends[e.PID] = b
	if e.Kind == probe.Opening {
		r.hasCensus = true
	} else if r.hasCensus {
		life := difference(&probe.Record{}, &e.Record)
		life.cpu = e.CPU
		b.since = max(e.Time-life.cpu-life.queued, 0)
		b.next.charge(life)
		b.next.began = b.since
		b.next.work.Forks = 1
		r.ledger.server = plus(r.ledger.server, life.Counters)
	}
	return b
}

// resume takes up what a process was doing when the probes went on.
func (r *recorder) resume(b *backend, e *probe.Event) error {
	b.isIdle = r.causeOf(e.Wait).reason == forClient
	switch b.role {
	case probe.Auxiliary, probe.IOWorker:
	case probe.Background:
		r.attach(b, e.Process.Leader)
	case probe.Autovacuum:
		return r.begin(b, e.Time)
	case probe.Client:
		r.clients[e.Process.Number] = b
		if e.InTransaction == 0 {
			return nil
		}
		err := r.begin(b, e.Time)
		b.tx.isPiece = true
		if len(e.Text) > 0 {
			b.form = r.formOf(e)
			b.tx.title = b.form
		}
		return err
	}
	return nil
}

// attach gives a parallel worker's work to its leader's transaction, that of starting included.
func (r *recorder) attach(b *backend, leaderNumber int32) {
	leader := r.clients[leaderNumber]
	if b.isWorker || leader == nil || leader.open() == nil {
		return
	}
	b.isWorker = true
	b.tx = leader.tx
	b.form = leader.form
	b.tx.hasWorkers = true
	b.tx.workers++
	b.tx.absorb(&b.next)
	b.next = transaction{}
}

// loseTrack gives up the transaction in which a process has lost events. The process may be in another by now.
func (r *recorder) loseTrack(b *backend, e *probe.Record) error {
	gap := difference(&b.latest, e)
	r.ledger.server = plus(r.ledger.server, gap.Counters)
	b.cpu = e.CPU
	if !b.isCounted() {
		return nil
	}
	r.ledger.leftOut += gap.elapsed
	if tx := b.open(); tx != nil {
		r.drop(tx, &r.leftOut.Damaged)
	}
	err := errors.Join(r.close(b), r.endChain(b, false))
	r.dropNext(b)
	*b = backend{role: b.role, cpu: b.cpu, since: b.since, outside: b.outside, chain: b.chain, isWorker: b.isWorker, isSkipping: b.role != probe.Autovacuum}
	return err
}

// dropNext gives up what has been gathered for a transaction that will not be recorded.
func (r *recorder) dropNext(b *backend) {
	r.held -= len(b.next.events)
	if b.isCounted() {
		b.next.spent[onClient] += b.paused
		r.ledger.writeOff(&b.next)
	}
	b.next = transaction{}
	b.paused = 0
}

// retire is done with a process, which has exited or is still there as the probes go off.
func (r *recorder) retire(b *backend, now time.Duration, hasExited bool) error {
	if b.isCounted() {
		r.ledger.wall += now - b.since
	} else {
		r.leftOut.Outside += b.outside
	}
	if tx := b.open(); tx != nil && b.isWorker {
		tx.workers--
	} else if tx != nil {
		r.endStatement(b, now)
		r.addPause(b, now)
		tx.isPiece = tx.isPiece || !hasExited
		tx.hasFailed = true
		tx.hasEnded = true
		tx.ended = now
	}
	err := errors.Join(r.close(b), r.endChain(b, hasExited))
	r.dropNext(b)
	return err
}

// finish follows the last event of a window. Another may come after it.
func (r *recorder) finish() (err error) {
	for _, b := range r.backends {
		err = errors.Join(err, r.retire(b, b.latest.Time, false))
	}
	clear(r.backends)
	clear(r.clients)
	clear(r.exited)
	clear(r.ioWorkers.isReading)
	return errors.Join(err, r.spool.flush())
}

// classOf is the class of a process's transactions, as far as its role tells.
func classOf(role probe.Role) capture.Class {
	if role == probe.Autovacuum {
		return capture.Autovacuum
	}
	return capture.Clients
}
