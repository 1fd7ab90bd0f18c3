package thesis

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	pairing "github.com/dbsim/dbsim/internal/core/paired"
	"github.com/dbsim/dbsim/sim"
)

const (
	groups     = 20
	confidence = 0.9
)

// paired estimates a function of several runs' throughputs, over the queries that all of them measured if they have enough in common.
func paired(runs []*sim.Result, f func(throughputs []float64) float64) sim.Estimate {
	series := make([]*pairing.Series, len(runs))
	for i, run := range runs {
		series[i] = run.Series
	}
	samples, inCommon := pairing.Samples(pairing.Throughput, series...)
	if !inCommon {
		for _, run := range runs {
			samples = append(samples, wholeRun(run))
		}
	}
	estimate := pairing.Of(samples, f)
	low, high := estimate.Interval(confidence)
	return sim.Estimate{Mean: estimate.Value, Low: low, High: high}
}

// wholeRun is a run's throughput over all that it measured. A published point has no series, and no variance.
func wholeRun(run *sim.Result) pairing.Sample {
	if run.Series == nil {
		return pairing.Unpaired(run.Throughput.Mean, 0, groups, confidence)
	}
	return run.Series.Whole(pairing.Throughput)
}

// below is how far x is under y, as a share of the better of the two. It is negative if x is the better.
func below(x, y float64) float64 { return (y - x) / max(x, y) }

// gap is how far one run is below another.
func gap(lower, higher *sim.Result) sim.Estimate {
	return meanGap([]*sim.Result{lower}, []*sim.Result{higher})
}

// meanGap is the mean of the gaps between two curves.
func meanGap(lower, higher []*sim.Result) sim.Estimate {
	return paired(slices.Concat(lower, higher), meanBelow)
}

// meanBelow takes one curve followed by the other.
func meanBelow(x []float64) (mean float64) {
	n := len(x) / 2
	for i := range n {
		mean += below(x[i], x[n+i]) / float64(n)
	}
	return mean
}

// narrowing is by how much the mean gap between the first two curves exceeds that between the last two.
func narrowing(curves ...[]*sim.Result) sim.Estimate {
	return paired(slices.Concat(curves...), func(x []float64) float64 { return meanBelow(x[:len(x)/2]) - meanBelow(x[len(x)/2:]) })
}

// spread is how far the worst of some runs is below the best.
func spread(runs []*sim.Result) sim.Estimate { return paired(runs, spreadOf) }

func spreadOf(x []float64) float64 { return below(floats.Min(x), floats.Max(x)) }

// lead is how far the best of the others is below one run.
func lead(leader *sim.Result, others []*sim.Result) sim.Estimate {
	return paired(append([]*sim.Result{leader}, others...), func(x []float64) float64 { return below(floats.Max(x[1:]), x[0]) })
}

// fall is how far a run is below the peak of its curve.
func fall(run *sim.Result, curve []*sim.Result) sim.Estimate {
	return paired(append([]*sim.Result{run}, curve...), func(x []float64) float64 { return below(x[0], floats.Max(x)) })
}

// deepestFall is how far a curve ever gets below the highest that it has been.
func deepestFall(curve []*sim.Result) sim.Estimate {
	return paired(curve, func(x []float64) (deepest float64) {
		for i := range x {
			deepest = max(deepest, below(x[i], floats.Max(x[:i+1])))
		}
		return deepest
	})
}
