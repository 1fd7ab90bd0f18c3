package sim

import (
	"iter"
	"math"
	"slices"

	"github.com/dbsim/dbsim/internal/core/compiled"
)

// adjustment keeps the control variates of Statistics.AdjustForMix. Most of a batch's variance comes from how
// large its queries happened to be. Their mean size is known from the mix, so the effect of a batch's surplus over
// that mean can be removed by regression.
//
// If there are a few types and each replays one trace, the controls are the counts of the types, which describe
// the sample completely. For any other mix they are the queries' CPU time, pages and steps.
type adjustment struct {
	weights  []float64 // of the types, if those are the controls
	meanSize [len(sizes)]float64
	surplus  [controls]float64 // of the finished queries, in mean queries
	slowness float64           // 1 over the CPU's speed
}

// controls is the greatest number of control variates. Each costs the interval a degree of freedom.
const controls = 6

// sizes are what makes a query costly.
var sizes = [...]func(*compiled.Query) float64{
	func(q *compiled.Query) float64 { return float64(q.CPU) },
	func(q *compiled.Query) float64 { return float64(q.Pages) },
	func(q *compiled.Query) float64 { return float64(q.Steps) },
}

// hasFewFixedTypes reports whether the counts of the types can be the controls.
func hasFewFixedTypes(set *compiled.Set) bool {
	varies := func(t compiled.Type) bool { return t.Variants() > 1 }
	return len(set.Types) > 1 && len(set.Types) <= controls && !slices.ContainsFunc(set.Types, varies)
}

func newAdjustment(set *compiled.Set, cpuSpeed float64) *adjustment {
	a := &adjustment{slowness: 1 / cpuSpeed}
	if hasFewFixedTypes(set) {
		for _, t := range set.Types {
			a.weights = append(a.weights, t.Weight)
		}
	}
	for i, size := range sizes {
		a.meanSize[i] = set.Mean(size)
	}
	return a
}

// used returns the number of controls.
func (a *adjustment) used() int {
	if a.weights != nil {
		return len(a.weights)
	}
	return len(sizes)
}

// count records a query that has finished.
func (a *adjustment) count(q *query) {
	if a.weights != nil {
		for i, weight := range a.weights {
			a.surplus[i] -= weight
		}
		a.surplus[q.turn.Type]++
		return
	}
	for i, size := range sizes {
		if surplus := size(&q.variant)/a.meanSize[i] - 1; math.Abs(surplus) > 1e-9 { // else it is rounding
			a.surplus[i] += surplus
		}
	}
}

// fillIn sets the surplus counters. They include the part that is done of each unfinished
// query, or work that straddles two batches would pass for noise and widen the interval.
func (a *adjustment) fillIn(now *tally, underWay iter.Seq[*query]) {
	surplus := now[firstSurplus:][:controls]
	copy(surplus, a.surplus[:])
	for q := range underWay {
		cpu := float64(q.CPU) / a.slowness
		done := float64(q.passed+q.next-1) / float64(q.length)
		if a.weights != nil { // a query's time goes partly with its CPU time and partly with its steps
			surplus[q.turn.Type] += (min(1, ratio(cpu, float64(q.variant.CPU))) + done) / 2
			continue
		}
		surplus[0] += cpu / a.meanSize[0]
		surplus[1] += float64(done*sizes[1](&q.variant)) / a.meanSize[1]
		surplus[2] += float64(done*sizes[2](&q.variant)) / a.meanSize[2]
	}
}
