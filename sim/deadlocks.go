package sim

import "math"

// warnOfUnseenDeadlocks warns if the traces are too short to give the rate of deadlocks, and the unseen ones could
// matter. Each pass through a trace runs the same queries side by side, so a longer run finds no new deadlocks.
//
// A crossing is a pair of queries that lock two rows in opposite orders.
func (e *engine) warnOfUnseenDeadlocks(r *Result) {
	const enough, noticeable = 10, 0.02
	crossings := e.set.Crossings
	if e.locks == nil || e.layout.copies == 0 || crossings.Queries == 0 {
		return
	}
	// At worst every crossing with an active query is a deadlock, and holds up all others until it is broken.
	mostPerQuery := crossings.Share * (r.MeanMPL - 1) / float64(e.layout.copies)
	mostLost := mostPerQuery * r.Throughput.Mean * e.config.Locks.DeadlockTimeout.Seconds()
	found := r.DeadlocksPerQuery * float64(crossings.Queries)
	if found >= enough || mostLost < noticeable {
		return
	}
	if found == 0 {
		found = min(1, mostPerQuery*float64(crossings.Queries))
	}
	r.warnIf(true, Caveat{Kind: UnseenDeadlocks, Longer: int(min(math.Ceil(enough/found), math.MaxInt32))})
}
