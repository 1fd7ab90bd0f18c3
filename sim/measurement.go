package sim

import (
	"cmp"
	"math"
	"time"

	"github.com/dbsim/dbsim/bufmgr"
	"github.com/dbsim/dbsim/internal/core/interval"
)

// measurement drops the warm-up and then gathers blocks of queries, of which each batch takes the same number.
type measurement struct {
	handled int64
	wanted  Statistics
	adjustment

	nextMark           int64   // the count of finished queries at which the warm-up or the block ends
	marks              []tally // at the end of the warm-up, and of each block since
	blocksPerBatch     int
	residentAtMark     int
	backlogAtStart     float64
	bookkeepingAtStart bufmgr.Operations
	responses          [][]time.Duration // by type

	done, precise, correlated, overloaded bool
}

func (e *engine) initMeasurement() {
	e.wanted = e.config.Statistics.withDefaults(e.set, e.config.NCQ)
	e.nextMark = int64(cmp.Or(e.wanted.WarmUp, max(e.warmUpStep(), e.lockstepWarmUp())))
	e.blocksPerBatch, _ = e.wanted.blocksPerBatch()
	e.responses = make([][]time.Duration, len(e.set.Types))
	e.initAdjustment()
}

func (e *engine) warmUpStep() int { return max(4*e.config.NCQ, 2*e.wanted.BatchQueries) }

// lockstepWarmUp is for queries that are all the same. They take hundreds of
// rounds to fall into or out of step, which can move the throughput by several percent.
func (e *engine) lockstepWarmUp() int {
	const rounds, mostQueries, mostReferences = 256, 2560, 12_000_000
	if !e.set.IsOneQuery() || e.config.NCQ == 1 {
		return 0
	}
	return min(rounds*e.config.NCQ, mostQueries, int(mostReferences/e.set.Types[0].Variants[0].References))
}

// measure counts a query that has just finished.
func (e *engine) measure(q *query) {
	e.counts[finished]++
	e.noteSurplus(q)
	warm := len(e.marks) > 0
	if warm {
		e.responses[q.typeIndex] = append(e.responses[q.typeIndex], e.now-q.arrived)
		e.sums[response] += float64(e.now - q.arrived)
	}
	switch {
	case e.counts[finished] < e.nextMark:
		return
	case warm:
	case e.wanted.WarmUp == 0 && e.isFilling():
		e.nextMark += int64(e.warmUpStep())
		return
	default:
		e.residentAtMark = max(e.residentAtMark, e.pool.Resident())
		e.backlogAtStart, e.bookkeepingAtStart = e.backlog(), e.bookkeepingSince(bufmgr.Operations{})
	}
	e.nextMark += int64(e.wanted.BatchQueries)
	if e.marks = append(e.marks, e.withWorkUnderWay(e.snapshot())); len(e.marks) > e.wanted.Batches*e.blocksPerBatch {
		e.judge()
	}
}

// isFilling reports whether the pool has empty frames and has filled by over 1% since it was last asked.
func (e *engine) isFilling() bool {
	before, resident := e.residentAtMark, e.pool.Resident()
	e.residentAtMark = max(before, resident)
	return resident < e.config.Frames && 100*resident > 101*before
}

func (e *engine) bookkeepingSince(start bufmgr.Operations) (now bufmgr.Operations) {
	if e.allocator != nil {
		now = e.allocator.Bookkeeping()
	}
	return bufmgr.Operations{
		StackUpdates: now.StackUpdates - start.StackUpdates, VariableUpdates: now.VariableUpdates - start.VariableUpdates,
		Comparisons: now.Comparisons - start.Comparisons,
	}
}

// series returns a counter's growth over each span of so many blocks.
func (e *engine) series(c counter, blocks int) (values []float64) {
	for end := blocks; end < len(e.marks); end += blocks {
		values = append(values, e.marks[end][c]-e.marks[end-blocks][c])
	}
	return values
}

func (e *engine) batches(c counter) []float64 { return e.series(c, e.blocksPerBatch) }

// judge ends the run or lengthens the batches.
func (e *engine) judge() {
	adjuster, durations := e.adjuster(), e.batches(elapsed)
	mean, half := adjuster.Of(durations)
	shortfall := math.Abs(ratio(half, mean)) / e.wanted.Precision
	e.precise, e.correlated = shortfall <= 1, interval.Correlated(adjuster.Residuals(durations))
	measured := e.wanted.Batches * e.blocksPerBatch * e.wanted.BatchQueries
	if e.config.ArrivalRate > 0 {
		// A stable queue's backlog does not grow with the run; chance alone adds about its square root.
		e.overloaded = e.backlog()-e.backlogAtStart > 3*math.Sqrt(float64(measured))
		// Here the throughput is just the arrival rate, so it is response times that show whether the system has settled.
		e.correlated = e.correlated || !e.overloaded && interval.Correlated(e.batches(response))
	}
	_, most := e.wanted.blocksPerBatch()
	if e.done = e.precise && !e.correlated || e.blocksPerBatch >= most; e.done {
		return
	}
	// The half-width shrinks with the root of the length. Aiming a little past the
	// estimate saves looks, each of which is a chance to stop on a lucky low variance.
	growth := min(4, 1.2*shortfall*shortfall)
	if e.correlated {
		growth = max(growth, 1.5)
	}
	e.blocksPerBatch = min(most, int(math.Ceil(growth*float64(e.blocksPerBatch))))
}
