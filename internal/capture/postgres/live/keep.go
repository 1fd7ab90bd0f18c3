package live

import (
	"github.com/dbsim/dbsim/internal/capture"
	"github.com/dbsim/dbsim/internal/capture/sqltext"
	"github.com/dbsim/dbsim/trace"
)

// keep spools a whole query of a client.
func (r *recorder) keep(b *backend, tx *transaction) error {
	r.held -= len(tx.events)
	if r.isFull() {
		r.ledger.writeOff(tx)
		return nil
	}
	if tx.temporary.Written > 0 {
		tx.class = capture.Spill
	}
	tx.complete()
	r.work.Add(tx.work)
	r.probes += tx.probes
	if !tx.hasWorkers {
		r.seen.Add(tx.work)
		r.counted = plus(r.counted, tx.counted)
	}
	r.ledger.enter(tx)
	r.countWakeUps(tx)
	return r.write(b, tx)
}

// complete makes a transaction fit to be a query.
func (t *transaction) complete() {
	if len(t.forms) == 0 && t.title != nil {
		t.forms = []*sqltext.Form{t.title}
	}
	if len(t.events) == 0 { // it took only CPU time
		t.add(trace.Event{Op: trace.Pause, Page: 1, Time: t.began})
	}
	t.work.Transactions = 1
	t.work.Response = (t.ended - t.began).Seconds()
}

// write adds a query to the trace of its type.
func (r *recorder) write(b *backend, tx *transaction) error {
	r.events += len(tx.events) + tx.wakeUps() + 2*tx.scans + 3 // with those that saving may add
	if tx.hasWorkers {
		r.events += 2 * int(tx.work.CPU/parallelStretch.Seconds())
	}
	kind := r.types.ofClass(tx.class, tx.forms)
	kind.work.Add(tx.work)
	kind.longest = max(kind.longest, tx.work.Response)
	r.load.add(b.latest.PID, tx, kind)
	place, err := r.spool.write(tx)
	kind.places = append(kind.places, place)
	return err
}

// drop empties a transaction, and counts it under a reason.
func (r *recorder) drop(tx *transaction, reason *int) {
	r.held -= len(tx.events)
	r.ledger.writeOff(tx)
	if !tx.isImplicit {
		*reason++
	}
	*tx = transaction{hasEnded: true, isDropped: true}
}
