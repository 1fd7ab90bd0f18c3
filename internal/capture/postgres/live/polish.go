package live

import (
	"time"

	"github.com/dbsim/dbsim/internal/capture"
	"github.com/dbsim/dbsim/trace"
)

// polish gives a spooled query what is known only once the capture has ended.
func (r *recorder) polish(tx *transaction, recording *capture.Recording) {
	o := recording.Observed
	tx.deduct(o, r.ledger.ioWorkerCPU.Seconds()*float64(tx.streamed)/float64(max(r.ledger.kept.streamed, 1)))
	r.correction.apply(tx)
	events, unspent := tx.events, tx.unspent
	tx.events = tx.events[:0]
	tx.unspent = 0
	for _, e := range events {
		if r.isNeedless(&e) {
			tx.unspent += e.CPU
			continue
		}
		e.Time = e.Time.Truncate(time.Microsecond)
		if e.File >= firstResource {
			e.File += trace.FileID(len(r.forks)) - firstResource
		}
		if e.Ring && !canHaveRing(&e, recording.Files[e.File], o.Frames) {
			e.Ring = false
		}
		tx.add(e)
	}
	if len(tx.events) == 0 {
		tx.add(trace.Event{Op: trace.Pause, Page: 1, Time: tx.ended.Truncate(time.Microsecond)})
	}
	tx.unspent += unspent
}

// canHaveRing corrects two guesses. A bulk write has its ring for the table alone,
// and a scan whose start was not seen has one only if its table takes over a quarter of the pool.
func canHaveRing(e *trace.Event, file trace.File, frames int) bool {
	if e.Fresh || e.Instance != 0 {
		return file.Kind != trace.Index && (e.Fresh || file.Pages == 0 || file.Pages > uint64(frames/4))
	}
	return true
}
