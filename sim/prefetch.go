package sim

import (
	"github.com/dbsim/dbsim/bufmgr"
	"github.com/dbsim/dbsim/internal/core/compiled"
	"github.com/dbsim/dbsim/internal/core/seqrun"
)

// readAhead is a query's part in prefetch and prepurge.
type readAhead struct {
	runs       seqrun.Detector
	wanted     []uint64 // room for the pages of one prefetch
	prefetched []int32  // private pages that the query itself may never reference
}

// followRun prefetches and prepurges for the run that the step's page belongs to.
func (e *engine) followRun(q *query, step *compiled.Step) {
	if e.config.Prefetch == (Prefetch{}) || !compiled.InDatabase(step.Kind) {
		return
	}
	depth := e.config.Prefetch.Depth
	run := q.runs.Observe(step.File, e.set.Pages[step.Page].Number)
	// locate returns the dense number of a page near the step's, and its frame.
	locate := func(page uint64) (number int32, f bufmgr.Frame, exists bool) {
		if number, exists = e.set.Near(step.Page, page, seqrun.Backward+depth); !exists {
			return 0, bufmgr.NoFrame, false
		}
		return number, e.pool.Find(q.bases[step.Kind] + bufmgr.Page(number)), true
	}
	if page, ok := run.Prepurge(); ok && e.config.Prefetch.Prepurge {
		if _, f, _ := locate(page); f != bufmgr.NoFrame && !e.pool.Pinned(f) && !e.pool.Dirty(f) {
			e.drop(f)
		}
	}
	q.wanted = run.Prefetch(q.wanted[:0], depth, func(page uint64) bool {
		_, f, _ := locate(page)
		return f != bufmgr.NoFrame
	})
	leader, span := bufmgr.NoFrame, int32(0)
	for _, page := range q.wanted {
		number, _, exists := locate(page)
		if !exists { // past the end of the file
			break
		}
		f := e.takeFrame(q, e.refer(q, q.bases[step.Kind]+bufmgr.Page(number), step, true), leader)
		if f == bufmgr.NoFrame { // a prefetch never waits for a frame
			break
		}
		if leader == bufmgr.NoFrame {
			leader = f
		}
		span = int32(page-q.wanted[0]) + 1 // the transfer passes over resident pages in between
		e.counts[prefetched]++
		if e.layout.private[step.Kind] {
			q.prefetched = append(q.prefetched, number)
		}
	}
	if leader != bufmgr.NoFrame {
		e.load(leader, span)
	}
}
