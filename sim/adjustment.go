package sim

import (
	"math"

	"github.com/dbsim/dbsim/internal/core/compiled"
	"github.com/dbsim/dbsim/internal/core/interval"
)

// adjustment keeps the control variates of Statistics.AdjustForMix. Most of a
// batch's variance comes from how much work its queries happened to be. The mean
// of that is known from the mix, so a batch's surplus over it can be regressed away.
type adjustment struct{ meanSize [len(sizes)]float64 }

// sizes are what makes a query costly, in the order of the surplus counters.
var sizes = [...]func(*compiled.Query) float64{
	func(q *compiled.Query) float64 { return float64(q.CPU) },
	func(q *compiled.Query) float64 { return float64(len(q.Pages)) },
	func(q *compiled.Query) float64 { return float64(len(q.Steps)) },
}

func (e *engine) initAdjustment() {
	for i, size := range sizes {
		e.meanSize[i] = e.set.Mean(size)
	}
}

// noteSurplus counts a query that has finished.
func (e *engine) noteSurplus(q *query) {
	for i := 0; e.wanted.AdjustForMix && i < len(sizes); i++ {
		if surplus := sizes[i](q.program)/e.meanSize[i] - 1; math.Abs(surplus) > 1e-9 { // else it is rounding
			e.sums[surplusCPU+counter(i)] += surplus
		}
	}
}

// withWorkUnderWay adds the part that is done of each unfinished query. Without
// it, work that straddles two batches would pass for noise and widen the interval.
func (e *engine) withWorkUnderWay(now tally) tally {
	for slot := 0; e.wanted.AdjustForMix && slot < len(e.queries); slot++ {
		if q := &e.queries[slot]; q.active || q.list != nil {
			done := float64(q.next-1) / float64(len(q.steps))
			now[surplusCPU] += float64(q.CPU) / e.slowness / e.meanSize[0]
			now[surplusPages] += float64(done*sizes[1](q.program)) / e.meanSize[1]
			now[surplusSteps] += float64(done*sizes[2](q.program)) / e.meanSize[2]
		}
	}
	return now
}

// adjuster takes the batches' means. Unless the mix is adjusted for, its controls are all zero and change nothing.
func (e *engine) adjuster() interval.Adjuster {
	return interval.NewAdjuster(e.wanted.Batches, e.wanted.Confidence, e.batches(surplusCPU), e.batches(surplusPages), e.batches(surplusSteps))
}
