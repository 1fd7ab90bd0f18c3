package live

import (
	"time"

	"github.com/dbsim/dbsim/internal/capture"
	"github.com/dbsim/dbsim/trace"
)

// polish finishes a spooled query with what is known only once the capture has ended: the corrections to its
// times, which locks were contended, and the sizes of its files.
func (r *recorder) polish(tx *transaction, recording *capture.Recording) {
	o := recording.Observed
	tx.deduct(o, r.ledger.ioWorkerCPU.Seconds()*float64(tx.streamed)/float64(max(r.ledger.kept.streamed, 1)))
	r.correction.apply(tx)
	events, trailingCPU := tx.events, tx.trailingCPU
	tx.events = tx.events[:0]
	tx.trailingCPU = 0
	for _, e := range events {
		if r.isUncontendedLock(&e) || e.Op == trace.Spill && !r.correction.spills.scale(&e) {
			tx.trailingCPU += e.CPU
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
	tx.trailingCPU += trailingCPU
	tx.markParallel()
}

// canHaveRing corrects two guesses. A bulk write has its ring for the table alone,
// and a scan whose start was not seen has one only if its table takes over a quarter of the pool.
func canHaveRing(e *trace.Event, file trace.File, frames int) bool {
	if e.Fresh || e.Instance != 0 {
		return file.Kind != trace.Index && (e.Fresh || file.Pages == 0 || file.Pages > uint64(frames/4))
	}
	return true
}
