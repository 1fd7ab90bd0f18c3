package published

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// ErrorOf is how far a throughput is above the point's, as a share of the point's.
func (p Point) ErrorOf(throughput float64) float64 { return throughput/p.Throughput - 1 }

// Summary describes a set of errors. All but Mean go by their sizes.
type Summary struct {
	Points                       int
	MeanSize, Median, P90, Worst float64
	// Mean is above 0 if the throughputs tend to be too high.
	Mean float64
}

// Summarize takes one error or more. A percentile is the least size that so many errors are within.
func Summarize(errors []float64) Summary {
	sizes := make([]float64, len(errors))
	for i, e := range errors {
		sizes[i] = math.Abs(e)
	}
	slices.Sort(sizes)
	within := func(share float64) float64 { return stat.Quantile(share, stat.Empirical, sizes, nil) }
	return Summary{
		Points: len(errors), Median: within(0.5), P90: within(0.9), Worst: within(1),
		Mean: stat.Mean(errors, nil), MeanSize: stat.Mean(sizes, nil),
	}
}
