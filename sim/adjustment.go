package sim

import (
	"iter"
	"math"

	"github.com/dbsim/dbsim/internal/core/compiled"
)

// adjustment keeps the control variates of Statistics.AdjustForMix. Most of a
// batch's variance comes from how much work its queries happened to be. The mean
// of that is known from the mix, so a batch's surplus over it can be regressed away.
type adjustment struct {
	meanSize [len(sizes)]float64
	surplus  [len(sizes)]float64 // of the finished queries, in mean queries
	slowness float64             // 1 over the CPU's speed
}

// sizes are what makes a query costly, in the order of the surplus counters.
var sizes = [...]func(*compiled.Query) float64{
	func(q *compiled.Query) float64 { return float64(q.CPU) },
	func(q *compiled.Query) float64 { return float64(q.Pages) },
	func(q *compiled.Query) float64 { return float64(q.Steps) },
}

func newAdjustment(set *compiled.Set, cpuSpeed float64) *adjustment {
	a := &adjustment{slowness: 1 / cpuSpeed}
	for i, size := range sizes {
		a.meanSize[i] = set.Mean(size)
	}
	return a
}

// count is for a query that has finished.
func (a *adjustment) count(program *compiled.Query) {
	for i, size := range sizes {
		if surplus := size(program)/a.meanSize[i] - 1; math.Abs(surplus) > 1e-9 { // else it is rounding
			a.surplus[i] += surplus
		}
	}
}

// fillIn sets the surplus counters. They include the part that is done of each unfinished
// query, or work that straddles two batches would pass for noise and widen the interval.
func (a *adjustment) fillIn(now *tally, underWay iter.Seq[*query]) {
	copy(now[surplusCPU:], a.surplus[:])
	for q := range underWay {
		done := float64(q.passed+q.next-1) / float64(q.length)
		now[surplusCPU] += float64(q.CPU) / a.slowness / a.meanSize[0]
		now[surplusPages] += float64(done*sizes[1](&q.variant)) / a.meanSize[1]
		now[surplusSteps] += float64(done*sizes[2](&q.variant)) / a.meanSize[2]
	}
}
