package live

import (
	"math"
	"time"

	"github.com/dbsim/dbsim/internal/capture"
	"github.com/dbsim/dbsim/internal/capture/sqltext"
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

// shortest passes over the lowest hundredth. It is little but a probe.
func (g *gaps) shortest() time.Duration {
	below := 0
	for at, count := range g.counts {
		if below += count; below*100 > g.total {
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

// probeCost compares the CPU time of a reference with probes and without. That takes in what a probe does to the processor's
// caches, but holds only if the load stayed the same. A result far from the shortest gap shows that it did not.
func (t *tally) probeCost(unprobed usage) (seconds float64, method string) {
	const enoughReferences, leastRatio, mostRatio = 1000, 0.5, 4
	gap := t.gaps.shortest().Seconds()
	if unprobed.references >= enoughReferences && t.seen.Transactions == t.work.Transactions { // workers end too soon to be measured without probes
		own := unprobed.cpu.Seconds() / float64(unprobed.references) * float64(t.counted.Hits+t.counted.Reads)
		if cost := (t.work.CPU - own) / float64(t.probes); leastRatio*gap <= cost && cost <= mostRatio*gap {
			return cost, byComparison
		}
	}
	return gap, byShortestGap
}

// missFit finds what a miss costs beyond a hit: the slope of CPU time against reads,
// among round trips with one form of statement and the same number of probes.
type missFit struct{ groups map[alike]*moments }

type alike struct {
	form   *sqltext.Form
	probes int
}

// roundTrip is what a process did from one message of its client to the next after it was idle.
type roundTrip struct {
	cpu    time.Duration
	reads  int64
	probes int
}

// moments are the sums of a regression of y on x.
type moments struct{ n, x, y, xx, xy, yy float64 }

func (f *missFit) add(form *sqltext.Form, trip roundTrip) {
	const mostGroups = 100_000
	if f.groups == nil {
		f.groups = map[alike]*moments{}
	}
	key := alike{form, trip.probes}
	m := f.groups[key]
	if m == nil {
		if m = new(moments); len(f.groups) < mostGroups {
			f.groups[key] = m
		}
	}
	x, y := float64(trip.reads), trip.cpu.Seconds()
	*m = moments{m.n + 1, m.x + x, m.y + y, m.xx + x*x, m.xy + x*y, m.yy + y*y}
}

// cost is known if it is at least four times its standard error.
func (f *missFit) cost() (seconds, standardError float64, known bool) {
	const leastFreedom = 30
	var freedom, xx, xy, yy float64
	for _, m := range f.groups {
		if spread := m.xx - m.x*m.x/m.n; spread > 0 {
			freedom, xx, xy, yy = freedom+m.n-1, xx+spread, xy+m.xy-m.x*m.y/m.n, yy+m.yy-m.y*m.y/m.n
		}
	}
	if freedom < leastFreedom {
		return 0, 0, false
	}
	seconds = xy / xx
	standardError = math.Sqrt(max(yy-seconds*xy, 0) / (freedom - 1) / xx)
	return seconds, standardError, seconds > 4*standardError
}

func (t *tally) costs(unprobed usage) (c capture.CPUCosts) {
	c.Probe, c.ProbeMethod = t.probeCost(unprobed)
	spent := c.Probe * float64(t.probes)
	c.Overhead = spent / max(t.work.CPU-spent, leastOwnShare*t.work.CPU, math.SmallestNonzeroFloat64)
	if seconds, standardError, known := t.misses.cost(); known {
		c.Miss, c.MissError = &seconds, &standardError
	}
	return c
}

// leastOwnShare is what a transaction keeps of its CPU time, though mean costs may add up to more than all of it.
const leastOwnShare = 0.05

// deduct takes the cost of its probes and misses out of a transaction's CPU times, in proportion.
func (tx *transaction) deduct(c capture.CPUCosts) {
	total, cost := tx.unspent, c.Probe*float64(tx.probes)
	for i := range tx.events {
		total += tx.events[i].CPU
	}
	if c.Miss != nil {
		cost += *c.Miss * float64(tx.work.Reads)
	}
	share := max(1-cost/max(total, 1).Seconds(), leastOwnShare)
	for i := range tx.events {
		tx.events[i].CPU = time.Duration(share * float64(tx.events[i].CPU))
	}
	tx.unspent = time.Duration(share * float64(tx.unspent))
}
