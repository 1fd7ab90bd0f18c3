package sim

import (
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/dbsim/dbsim/internal/core/interval"
	"github.com/dbsim/dbsim/internal/core/paired"
)

// This file gives the results of each class and each type. A block has a fixed number of
// queries in all, but not of any one class, so every such figure is a ratio of two sums.

// measure is a figure with its interval.
type measure struct {
	Estimate
	// blocks has each block's own estimate of the figure, linearised about the mean.
	blocks []float64
}

// fewestForInterval is the least number of queries whose mean gets an interval.
const fewestForInterval = 10

// quotient estimates the ratio of two sums over the blocks of a, by the delta method.
func (m *measurement) quotient(a *queryStats, top, bottom []float64, adjuster interval.Adjuster) measure {
	mean := func(blocks []float64) float64 {
		return max(0, floats.Dot(adjuster.Weights, interval.Means(blocks, m.wanted.Batches)))
	}
	meanBottom := mean(bottom)
	value := ratio(mean(top), meanBottom)
	q := measure{Estimate: Estimate{Mean: value}, blocks: make([]float64, len(top))}
	for i := range top {
		q.blocks[i] = value + ratio(top[i]-value*bottom[i], meanBottom)
	}
	if a.times.Count() >= fewestForInterval {
		_, half := adjuster.Of(interval.Means(q.blocks, m.wanted.Batches), m.wanted.Confidence)
		q.Estimate = estimate(value, half)
	}
	return q
}

// perQuery estimates a counter's mean for one query. It is never adjusted for the mix, since the controls say
// little about a single type.
func (m *measurement) perQuery(a *queryStats, e queryCounter, unit float64) measure {
	sums := a.growth(e)
	floats.Scale(unit, sums)
	return m.quotient(a, sums, a.growth(queriesDone), interval.NewAdjuster(m.wanted.Batches))
}

func (m *measurement) throughputOf(a *queryStats) measure {
	seconds := m.growth(elapsed, 1)
	floats.Scale(1/float64(time.Second), seconds)
	return m.quotient(a, a.growth(queriesDone), seconds, m.adjuster())
}

func (m *measurement) responseTimeOf(a *queryStats) measure {
	return m.perQuery(a, responseSum, 1/float64(time.Second))
}

func (m *measurement) percentileOf(a *queryStats, share float64) measure {
	p := a.times.Percentile(share, m.wanted.Batches, m.wanted.Confidence)
	return measure{Estimate: Estimate{Mean: p.Value, Low: p.Low, High: p.High}, blocks: p.Blocks}
}

// percentileShares has the metrics that are percentiles.
var percentileShares = map[paired.Metric]float64{paired.P50: 0.50, paired.P95: 0.95, paired.P99: 0.99}

func (m *measurement) measureOf(a *queryStats, metric paired.Metric) measure {
	switch metric {
	case paired.Throughput:
		return m.throughputOf(a)
	case paired.ResponseTime:
		return m.responseTimeOf(a)
	default:
		return m.percentileOf(a, percentileShares[metric])
	}
}

// figuresOf returns the figures of a class or a type. They have intervals unless the run has phases.
func (m *measurement) figuresOf(a *queryStats, name string) TypeResult {
	t := a.figures(name, m.whole()[elapsed]/float64(time.Second))
	if m.phased || t.Queries == 0 {
		return t
	}
	t.Throughput = m.throughputOf(a).Estimate
	t.ReadsPerQuery = m.perQuery(a, readsMade, 1).Estimate
	response := m.responseTimeOf(a)
	t.ResponseTimeLow = min(response.Low, t.ResponseTime) // they are summed in another order
	if response.High > 0 {
		t.ResponseTimeHigh = max(response.High, t.ResponseTime)
		missed := m.quotient(a, a.growth(missesMade), a.growth(referencesMade), interval.NewAdjuster(m.wanted.Batches))
		t.HitRatio = Estimate{Mean: max(0, 1-missed.Mean), Low: max(0, 1-missed.High), High: max(0, 1-missed.Low)}
	}
	p50, p95, p99 := m.percentileOf(a, 0.50), m.percentileOf(a, 0.95), m.percentileOf(a, 0.99)
	t.PercentilesLow = Percentiles{P50: p50.Low, P95: p95.Low, P99: p99.Low}
	t.PercentilesHigh = Percentiles{P50: p50.High, P95: p95.High, P99: p99.High}
	return t
}

// addBreakdown gives the result its percentiles, classes and types.
//
// The percentiles of an overloaded class only say how long the run was. They are
// left out, and so are those of its types and of all queries, which include them.
func (m *measurement) addBreakdown(r *Result) {
	all := m.figuresOf(m.stats.all, "")
	for i := range m.byType {
		r.Types = append(r.Types, m.figuresOf(&m.byType[i], m.types[i].Name))
	}
	for i, p := range m.populations {
		if p.name == "" {
			break
		}
		a := m.stats.classes[i]
		class := ClassResult{TypeResult: m.figuresOf(a, p.name), Overloaded: m.isOverloaded(i), Backlog: m.system.backlog(i)}
		class.TimeSpent = a.spent.divide(class.ResponseTime)
		if class.Overloaded {
			class.dropPercentiles()
			all.dropPercentiles()
			for t := range r.Types {
				if slices.ContainsFunc(p.loads, func(l load) bool { return l.mix.Types[t].Weight > 0 }) {
					r.Types[t].dropPercentiles()
				}
			}
		}
		r.Classes = append(r.Classes, class)
	}
	r.Percentiles = all.Percentiles
	r.PercentilesLow = all.PercentilesLow
	r.PercentilesHigh = all.PercentilesHigh
	r.TimeSpent = m.stats.all.spent.divide(r.ResponseTime.Mean)
}

func (t *TypeResult) dropPercentiles() {
	t.Percentiles, t.PercentilesLow, t.PercentilesHigh = Percentiles{}, Percentiles{}, Percentiles{}
}

// addClassSeries adds each class's series for paired comparisons. It leaves out the figures that the result lacks.
func (m *measurement) addClassSeries(s *paired.Series) {
	for i, p := range m.populations {
		a := m.stats.classes[i]
		if p.name == "" || a.times.Count() < fewestForInterval {
			continue
		}
		s.Means[paired.Throughput.Of(p.name)] = paired.Single(m.throughputOf(a).blocks, 1)
		if !m.isOverloaded(i) {
			m.addTimeSeries(s, a, p.name, paired.ResponseTime, paired.P50, paired.P95, paired.P99)
		}
	}
}

func (m *measurement) addTimeSeries(s *paired.Series, a *queryStats, name string, metrics ...paired.Metric) {
	for _, metric := range metrics {
		if times := m.measureOf(a, metric); times.High > 0 {
			s.Plain[metric.Of(name)] = paired.Single(times.blocks, 1)
		}
	}
}
