package sim

import (
	"time"

	"github.com/dbsim/dbsim/internal/core/latency"
)

// queryCounter is a quantity that each query adds to its queryStats when it finishes.
type queryCounter int

const (
	queriesDone queryCounter = iota
	responseSum              // in nanoseconds
	referencesMade
	missesMade
	readsMade
	queryCounters
)

// queryStats sums up the finished queries of a class, of a type, or of a whole run. It keeps the totals at the end of
// each block, from which the confidence intervals come.
type queryStats struct {
	times  latency.Recorder
	total  [queryCounters]float64
	blocks [][queryCounters]float64 // the totals at the end of each block
	spent  timesSpent               // not kept for a type
}

func (a *queryStats) add(q *query, response time.Duration) {
	a.times.Add(response)
	a.total[queriesDone]++
	a.total[responseSum] += float64(response)
	a.total[referencesMade] += float64(q.references)
	a.total[missesMade] += float64(q.misses)
	a.total[readsMade] += float64(q.reads)
}

func (a *queryStats) endBlock() {
	a.times.EndBlock()
	a.blocks = append(a.blocks, a.total)
}

// mergeBlocks joins neighbouring blocks in pairs.
func (a *queryStats) mergeBlocks() {
	a.times.MergeBlocks()
	for i := range len(a.blocks) / 2 {
		a.blocks[i] = a.blocks[2*i+1]
	}
	a.blocks = a.blocks[:len(a.blocks)/2]
}

// growth returns a counter's growth in each block.
func (a *queryStats) growth(e queryCounter) []float64 {
	values := make([]float64, len(a.blocks))
	before := 0.0
	for i := range a.blocks {
		values[i] = a.blocks[i][e] - before
		before = a.blocks[i][e]
	}
	return values
}

// figures returns the means and percentiles over a span of so many seconds, without intervals.
func (a *queryStats) figures(name string, seconds float64) TypeResult {
	t := TypeResult{
		Name: name, Queries: a.times.Count(), ResponseTime: a.times.Mean(),
		Percentiles:   Percentiles{P50: a.times.At(0.50), P95: a.times.At(0.95), P99: a.times.At(0.99)},
		Throughput:    Estimate{Mean: ratio(a.total[queriesDone], seconds)},
		ReadsPerQuery: Estimate{Mean: ratio(a.total[readsMade], a.total[queriesDone])},
	}
	if t.Queries > 0 {
		// A query that is suspended during a fault can miss twice for one reference.
		t.HitRatio.Mean = max(0, 1-ratio(a.total[missesMade], a.total[referencesMade]))
	}
	return t
}

// statsByClass has the statistics of each class, and of all together. With a single class those are the same object, so
// that a query is recorded only once.
type statsByClass struct {
	all     *queryStats
	classes []*queryStats
}

func newStatsByClass(classes int) statsByClass {
	b := statsByClass{all: &queryStats{}}
	if classes == 1 {
		b.classes = []*queryStats{b.all}
		return b
	}
	for range classes {
		b.classes = append(b.classes, &queryStats{})
	}
	return b
}

func (b *statsByClass) add(q *query, response time.Duration) {
	b.all.add(q, response)
	b.all.spent.add(q, response)
	if class := b.classes[q.class]; class != b.all {
		class.add(q, response)
		class.spent.add(q, response)
	}
}
