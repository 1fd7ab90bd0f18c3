package sim

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/dbsim/dbsim/internal/core/interval"
	"github.com/dbsim/dbsim/internal/core/latency"
	"github.com/dbsim/dbsim/internal/core/paired"
)

// verdict says whether a run has been long enough. This file is the stopping rule of the method of batch means: a
// run goes on until its confidence interval is narrow enough and its batches pass von Neumann's test of
// independence.
type verdict struct {
	widthRatio float64 // the interval's width, as a multiple of the wanted one
	correlated bool
	overloaded bool // some class is overloaded
	// growthNeeded is the factor by which the run must grow for every class and percentile to have enough queries. At 1 or
	// less they all do.
	growthNeeded float64
	// widening multiplies the intervals if acceptSmallCorrelation has let correlated batches pass. Otherwise it is 0.
	widening float64
}

func (v verdict) precise() bool { return v.widthRatio <= 1 }

// acceptSmallCorrelation lets correlated batches pass if the precision is met even in the worst case, where all n of them
// are worth a single observation and the interval is sqrt(n) times as wide. Averaging out so small an oscillation
// could take the run to its cap, for no gain. A steady drift never passes, since it may go on.
func (v *verdict) acceptSmallCorrelation(residuals []float64) {
	const drift = 0.9
	asOneBatch := math.Sqrt(float64(len(residuals)))
	if v.correlated && asOneBatch*v.widthRatio <= 1 && interval.Correlation(residuals) < drift {
		v.correlated = false
		v.widening = asOneBatch
	}
}

// judge gives the verdict on what has been measured, and returns the length to measure next.
// The run's own series is needed only if the goal has a baseline.
func (m *measurement) judge(goal Goal, own *paired.Series) int64 {
	t := m.effectiveTarget()
	v := m.judgeAlone(t)
	if goal.Baseline != nil {
		samples, ok := paired.Samples(t.column(), own, goal.Baseline.Series)
		if ok && samples[0].Mean > 0 && samples[1].Mean > 0 {
			var logRatio paired.Estimate
			logRatio, v.correlated = paired.LogRatio(samples[0], samples[1])
			_, high := logRatio.Interval(m.wanted.Confidence)
			v.widthRatio = math.Expm1(high-logRatio.Value) / m.wanted.Precision
		}
	}
	if len(m.populations) == 1 && m.needs[0].needs > 0 {
		v.widthRatio = max(v.widthRatio, m.widthRatioOfReads(m.adjuster()))
	}
	v.growthNeeded = m.growthNeededForTarget()
	for class, p := range m.populations {
		a := m.stats.classes[class]
		if len(m.populations) > 1 {
			v.growthNeeded = max(v.growthNeeded, float64(m.needs[class].needs)/float64(max(1, a.times.Count())))
		}
		if p.open && !m.isOverloaded(class) {
			// Its throughput is just its arrival rate, so it is response times that show whether it has settled.
			v.correlated = v.correlated || m.areCorrelated(m.responseTimeOf(a))
		}
	}
	v.correlated = v.correlated && !goal.Settled
	v.overloaded = m.anyOverloaded()
	if m.isHeavilyOverloaded() {
		v.growthNeeded = 0
	}
	m.verdict = v
	return m.nextLength()
}

// effectiveTarget returns the figure on which the run can reach its precision. It falls back on total throughput
// if the wanted figure cannot converge: a response time under overload, or any figure of an idle class.
func (m *measurement) effectiveTarget() target {
	t := m.target
	for class, p := range m.populations {
		grows := t.metric != paired.Throughput && m.isOverloaded(class) && (t.class == class || t.class < 0)
		if grows || t.class == class && p.startsIdle {
			return target{metric: paired.Throughput, class: -1}
		}
	}
	return t
}

// growthNeededForTarget guesses the factor by which the run must grow for its target to get an interval. It is 0 if it
// has one.
func (m *measurement) growthNeededForTarget() float64 {
	t := m.effectiveTarget()
	needs := int64(fewestForInterval)
	a := t.statsIn(m.stats)
	if t.column() == paired.Throughput || m.measureOf(a, t.metric).High > 0 {
		return 0
	}
	if share, isPercentile := percentileShares[t.metric]; isPercentile {
		needs = latency.Needs(share)
	}
	return max(2, float64(needs)/float64(max(1, a.times.Count())))
}

func (m *measurement) judgeAlone(t target) verdict {
	if t.column() == paired.Throughput {
		adjuster := m.adjuster()
		durations := m.batches(elapsed)
		mean, half := adjuster.Of(durations, m.wanted.Confidence)
		residuals := adjuster.Residuals(durations)
		v := verdict{widthRatio: math.Abs(ratio(half, mean)) / m.wanted.Precision, correlated: interval.Correlated(residuals)}
		v.acceptSmallCorrelation(residuals)
		return v
	}
	figure := m.measureOf(t.statsIn(m.stats), t.metric)
	return verdict{widthRatio: ratio(figure.High-figure.Low, 2*figure.Mean) / m.wanted.Precision, correlated: m.areCorrelated(figure)}
}

// areCorrelated tests a figure's batches for serial correlation. It ignores differences that are only rounding
// errors.
func (m *measurement) areCorrelated(figure measure) bool {
	batches := interval.Means(figure.blocks, m.wanted.Batches)
	return slices.Max(batches)-slices.Min(batches) > 1e-12*figure.Mean && interval.Correlated(batches)
}

func (m *measurement) anyOverloaded() bool {
	for class := range m.populations {
		if m.isOverloaded(class) {
			return true
		}
	}
	return false
}

// isHeavilyOverloaded reports whether a class is so clearly overloaded that waiting for a slow one is not worth the time.
// A lesser backlog may be the passing work of that slow class.
func (m *measurement) isHeavilyOverloaded() bool {
	const clearly = 0.1 // of the queries measured
	growth := floats.Sum(backlogsOf(m.system, len(m.populations))) - floats.Sum(m.backlogsAtStart)
	return m.measured() >= mostBlocksPerBatch*m.wanted.round() && growth > clearly*float64(m.measured())
}

func (m *measurement) isOverloaded(class int) bool {
	burst := slices.MaxFunc(m.populations[class].loads, func(a, b load) int { return cmp.Compare(a.Burst, b.Burst) }).Burst
	return m.populations[class].open && backlogGrew(m.system.backlog(class)-m.backlogsAtStart[class], m.stats.classes[class].times.Count(), burst)
}

// backlogGrew reports whether a backlog has grown by more than chance explains while so many queries were served. The
// backlog of a stable queue does not grow with the run. The threshold is three standard deviations of the number
// of arrivals, whose variance is 2b-1 times as large with bursts of mean size b.
func backlogGrew(growth float64, served int64, burst float64) bool {
	return growth > 3*math.Sqrt(float64(max(1, served))*(2*burst-1))
}

// widthRatioOfReads is verdict.widthRatio for the number of reads. A rare type may cause most of the reads and yet
// hardly move the throughput, so such a mix must also know its reads to within 10%.
func (m *measurement) widthRatioOfReads(adjuster interval.Adjuster) float64 {
	const roughly, fewReads = 0.1, 0.01
	mean, half := adjuster.Of(m.batches(reads), m.wanted.Confidence)
	batch := float64(m.measured()) / float64(m.wanted.Batches)
	return half / max(mean, fewReads*batch) / max(m.wanted.Precision, roughly)
}

func (m *measurement) nextLength() int64 {
	v := m.verdict
	if v.precise() && !v.correlated && v.growthNeeded <= 1 {
		return m.measured()
	}
	// The half-width shrinks with the root of the length. Aiming a little past the estimate
	// means fewer tests, each of which could stop the run on a variance that is low by chance.
	growth := min(4, max(1.2*v.widthRatio*v.widthRatio, 1.2*v.growthNeeded))
	if v.correlated {
		growth = max(growth, 1.5)
	}
	rounds := m.measured() / m.wanted.round()
	return m.wanted.length(int64(math.Ceil(growth*float64(rounds))) * m.wanted.round())
}
