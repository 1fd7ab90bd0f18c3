package live

import (
	"math"
	"time"

	"github.com/dbsim/dbsim/internal/capture"
)

// gaps is a histogram of the short times between two probes of a running process. Each has one probe's cost in it.
type gaps struct {
	counts [1000]int
	total  int
}

const gapStep = 20 * time.Nanosecond

func (g *gaps) add(gap time.Duration) {
	if at := int(gap / gapStep); at >= 0 && at < len(g.counts) {
		g.counts[at]++
		g.total++
	}
}

// shortest is little but the cost of a probe. It passes over the lowest hundredth, unless even those have real work
// in them, as between the pages of a scan. The very shortest then show that.
func (g *gaps) shortest() time.Duration {
	const few = 10
	return min(g.atRank(g.total/100), 2*g.atRank(min(few, g.total/100)))
}

func (g *gaps) atRank(rank int) time.Duration {
	below := 0
	for at, count := range g.counts {
		below += count
		if below > rank {
			return time.Duration(at) * gapStep
		}
	}
	return 0
}

// The ways to tell the cost of a probe.
const (
	byComparison  = "comparison"
	byShortestGap = "shortest-gap"
)

// isComparable reports whether a reference stands for the same work with probes and without. The baseline leaves out parallel workers.
func (t *tally) isComparable(unprobed baseline) bool {
	const enoughReferences, nearlyAll = 1000, 0.98
	return unprobed.references >= enoughReferences && t.seen.CPU >= nearlyAll*t.work.CPU && t.counted.Hits+t.counted.Reads > 0
}

// probeCost compares the CPU time of a reference with probes and without. That takes in what a probe does to the processor's
// caches, but holds only if the load stayed the same. A result far from the shortest gap shows that it did not.
func (t *tally) probeCost(unprobed baseline) (seconds float64, method string) {
	const leastRatio, mostRatio = 0.5, 4
	gap := t.gaps.shortest().Seconds()
	if t.isComparable(unprobed) {
		own := unprobed.cpu.Seconds() / float64(unprobed.references) * float64(t.counted.Hits+t.counted.Reads)
		if cost := (t.work.CPU - own) / float64(t.probes); leastRatio*gap <= cost && cost <= mostRatio*gap {
			return cost, byComparison
		}
	}
	return gap, byShortestGap
}

func (t *tally) costs(unprobed baseline) (c capture.CPUCosts) {
	c.Probe, c.ProbeMethod = t.probeCost(unprobed)
	c.Retry = t.slopes.retry(c.Probe)
	spent := c.Probe * float64(t.probes)
	c.Overhead = spent / max(t.work.CPU-spent, leastOwnShare*t.work.CPU, math.SmallestNonzeroFloat64)
	if seconds, standardError, known := t.slopes.miss(); known {
		c.Miss, c.MissError = &seconds, &standardError
	}
	return c
}

// leastOwnShare is what a transaction keeps of its CPU time, though mean costs may add up to more than all of it.
const leastOwnShare = 0.05

// deduct takes the cost of its probes, retries and misses out of a transaction's CPU times, in proportion.
// It puts in the seconds that I/O workers spent for it.
func (tx *transaction) deduct(o *capture.Observation, ioWorkerCPU float64) {
	total := tx.trailingCPU
	for i := range tx.events {
		total += tx.events[i].CPU
	}
	c := o.CPU
	cost := c.Probe*float64(tx.probes) + c.Retry*float64(tx.rowSleeps) - ioWorkerCPU
	if c.Miss != nil {
		cost += *c.Miss * float64(tx.work.Reads)
	}
	share := max(1-cost/max(total, 1).Seconds(), leastOwnShare)
	for i := range tx.events {
		tx.events[i].CPU = time.Duration(share * float64(tx.events[i].CPU))
	}
	tx.trailingCPU = time.Duration(share * float64(tx.trailingCPU))
}
