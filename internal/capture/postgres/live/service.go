package live

import (
	"cmp"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/dbsim/dbsim/internal/capture"
)

// This file tells a drive's service time from the wait in its queue. It takes the drive for some number of
// servers, its depth, behind one FIFO queue. All that it sees is when each operation began and ended.

// operation is one that a process slept on.
type operation struct {
	began, ended time.Duration
	isWrite      bool
	ahead        int // the others that were under way when it began
}

func (o operation) seconds() float64 { return (o.ended - o.began).Seconds() }

const (
	// enoughOperations have a median that can be relied on.
	enoughOperations = 20
	// Operations that take this many times the service time have queued.
	queuedFrom = 1.3
)

// timeDrive fills in the times and the depth. It reorders the operations.
func timeDrive(d *capture.Drives, all []operation) {
	countAhead(all)
	reads := sortedTimes(all, func(o operation) bool { return !o.isWrite })
	if len(reads) == 0 {
		return
	}
	d.MeanRead = stat.Mean(reads, nil)
	if !byUnqueued(d, all) && !bySpacing(d, all) {
		d.Read = quantile(reads, 0.05)
		d.Method = capture.UpperBound
	}
}

// countAhead leaves the operations in the order of their ends.
func countAhead(all []operation) {
	starts := make([]time.Duration, len(all))
	for i, o := range all {
		starts[i] = o.began
	}
	slices.Sort(starts)
	slices.SortFunc(all, func(a, b operation) int { return cmp.Compare(a.ended, b.ended) })
	for i := range all {
		begun, _ := slices.BinarySearch(starts, all[i].began)
		over, _ := slices.BinarySearchFunc(all, all[i].began+1, func(o operation, at time.Duration) int { return cmp.Compare(o.ended, at) })
		all[i].ahead = max(begun-over, 0)
	}
}

// byUnqueued uses the reads with the fewest others ahead of them. Those have met no queue if they had none
// ahead, or if reads with twice as many ahead took no longer.
func byUnqueued(d *capture.Drives, all []operation) bool {
	levels := map[int][]float64{}
	most := 0
	for _, o := range all {
		if !o.isWrite {
			levels[o.ahead] = append(levels[o.ahead], o.seconds())
			most = max(most, o.ahead)
		}
	}
	var known []int // the levels with enough reads
	for ahead := range most + 1 {
		if times := levels[ahead]; len(times) >= enoughOperations || most == 0 {
			slices.Sort(times)
			known = append(known, ahead)
		}
	}
	if len(known) == 0 {
		return false
	}
	fewest, service := known[0], quantile(levels[known[0]], 0.5)
	isQueued := func(ahead int) bool { return quantile(levels[ahead], 0.5) > queuedFrom*service }
	if twice, _ := slices.BinarySearch(known, 2*fewest+1); fewest > 0 && (twice == len(known) || isQueued(known[twice])) {
		return false
	}
	d.Method = capture.ByUnqueued
	d.Read = trimmedMean(levels[fewest])
	if writes := sortedTimes(all, func(o operation) bool { return o.isWrite && o.ahead <= fewest }); len(writes) >= enoughOperations {
		d.Write = trimmedMean(writes)
	}
	queued := slices.DeleteFunc(known, func(ahead int) bool { return !isQueued(ahead) })
	d.Depth = depthOf(levels, queued, service)
	if d.Depth == 0 { // the simulated drive will have no queue, so all of a read's time has to be its service
		d.Read = d.MeanRead
	}
	return true
}

// depthOf returns 0 unless several levels agree on a depth. Reads also pile up while the whole machine stalls, and those fit none.
func depthOf(levels map[int][]float64, queued []int, service float64) int {
	const fewestLevels, fewestReads, mostSpread, leastDepth = 2, 200, 0.2, 0.75
	var depths, weights []float64
	for _, ahead := range queued {
		// With n ahead and a depth of c, a read waits for n-c+1 others to end, of which the first is half done.
		depths = append(depths, (float64(ahead)+0.5)*service/quantile(levels[ahead], 0.5))
		weights = append(weights, float64(len(levels[ahead])))
	}
	// A shorter read is timed together with its interrupt, which a busy core delays as if the drive had a queue.
	const shortestService = 100e-6
	if service < shortestService || len(depths) < fewestLevels || floats.Sum(weights) < fewestReads {
		return 0
	}
	depth, deviation := stat.MeanStdDev(depths, weights)
	if depth < leastDepth || deviation > mostSpread*depth {
		return 0
	}
	return int(math.Round(depth))
}

// bySpacing serves a drive that always has a queue. At a depth of c, each operation is taken up when the c-th before it
// ends. If service times are steady, the true depth is the least under which they come out so, and shorter than the sleeps.
func bySpacing(d *capture.Drives, all []operation) bool {
	const deepest, steady = 64, 0.15 // the interquartile range, over the median
	const mostTried = 1 << 14
	all = all[max(len(all)-mostTried, 0):]
	for depth := 1; depth <= deepest && depth+enoughOperations <= len(all); depth++ {
		served := slices.Clone(all[depth:])
		for i := range served {
			served[i].began = max(served[i].began, all[i].ended)
		}
		reads := sortedTimes(served, func(o operation) bool { return !o.isWrite })
		if len(reads) < enoughOperations {
			return false
		}
		median := quantile(reads, 0.5)
		if queuedFrom*median > d.MeanRead {
			return false
		}
		if quantile(reads, 0.75)-quantile(reads, 0.25) < steady*median {
			d.Method = capture.BySpacing
			d.Read = median
			d.Depth = depth
			return true
		}
	}
	return false
}

func sortedTimes(all []operation, wanted func(operation) bool) (seconds []float64) {
	for _, o := range all {
		if wanted(o) {
			seconds = append(seconds, o.seconds())
		}
	}
	slices.Sort(seconds)
	return seconds
}

func quantile(sorted []float64, share float64) float64 {
	return sorted[int(share*float64(len(sorted)))]
}

// trimmedMean leaves out the longest twentieth, in which the machine has stalled or an unseen operation was ahead.
func trimmedMean(sorted []float64) float64 {
	return stat.Mean(sorted[:len(sorted)-len(sorted)/20], nil)
}
