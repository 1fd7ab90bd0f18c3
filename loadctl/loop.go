package loadctl

import (
	"math"
	"time"

	"github.com/dbsim/dbsim/internal/core/interval"
	"github.com/dbsim/dbsim/param"
)

// withEstimator adds the settings that every feedback loop has.
func withEstimator(own param.Spec) []param.Spec {
	return []param.Spec{
		own,
		{Name: "interval", Help: "time between samples of the load", Kind: param.Duration, Default: "100ms", Min: float64(time.Microsecond), Max: float64(time.Hour)},
		{Name: "samples", Help: "samples behind each decision (calibrated)", Kind: param.Count, Default: "30", Min: 2, Max: 100_000},
		{Name: "step", Help: "queries by which a decision moves the limit", Kind: param.Count, Default: "1", Min: 1, Max: 100_000},
		{Name: "confidence", Help: "confidence level of the estimator's interval", Kind: param.Fraction, Default: "90%", Min: 0.01, Max: 0.9999},
	}
}

// loop steers an indicator that rises with the load towards a target.
type loop struct {
	indicator func(Sample) float64
	target    float64
	every     time.Duration
	samples   []float64
	student   interval.Student
	step      int
	limit     int
}

// newLoop starts without a limit, so a target that is never exceeded means no control at all.
func newLoop(params param.Values, target float64, indicator func(Sample) float64) *loop {
	samples := params["samples"].Int()
	return &loop{
		indicator: indicator, target: target, every: params["interval"].Duration(), step: params["step"].Int(), limit: math.MaxInt,
		samples: make([]float64, 0, samples), student: interval.NewStudent(samples, params["confidence"].Float()),
	}
}

func (l *loop) Limit() int              { return l.limit }
func (l *loop) Interval() time.Duration { return l.every }

func (l *loop) Observe(s Sample) {
	if low, high, ok := l.estimate(s); ok {
		l.shift(l.optimize(low, high), s.Active)
	}
}

// estimate gives an interval each time it has a full set of samples.
func (l *loop) estimate(s Sample) (low, high float64, ok bool) {
	l.samples = append(l.samples, l.indicator(s))
	if len(l.samples) < cap(l.samples) {
		return 0, 0, false
	}
	mean, half := l.student.Of(l.samples)
	l.samples = l.samples[:0]
	return mean - half, mean + half, true
}

// optimize returns the change in load: none while the target is within the interval.
func (l *loop) optimize(low, high float64) int {
	switch {
	case l.target > high:
		return +1
	case l.target < low:
		return -1
	}
	return 0
}

// shift is the switch. A limit that is not reached is not raised, or it would
// drift far above the load and take long to come back.
func (l *loop) shift(change, active int) {
	switch {
	case change < 0:
		l.limit = max(1, min(l.limit, active)-l.step)
	case change > 0 && active >= l.limit:
		l.limit += l.step
	}
}
