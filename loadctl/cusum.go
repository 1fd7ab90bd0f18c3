package loadctl

import (
	"math"
	"time"
)

// changeDetector notices a lasting shift in a series, by cumulative sums of its deviations (CUSUM). A threshold on
// single values would take noise for a change of load.
type changeDetector struct {
	count         float64
	mean, squares float64
	rise, fall    float64
	alarmed       time.Duration // for which either sum has been over the alarm
}

// These are in standard deviations. It takes four values at least to raise the alarm.
const (
	largestDeviation = 3
	usualDeviation   = 1
	alarm            = 7
)

// add takes a value of the trial. A stall says nothing about the load, and explains the deviations before it.
func (w *changeDetector) add(value float64, t trial) {
	if t.stalled() {
		w.rise, w.fall, w.alarmed = 0, 0, 0
		return
	}
	if w.count > visitTrials {
		// The divisor errs on the wide side while there are few values.
		spread := max(math.Sqrt(w.squares/(w.count-visitTrials)), tolerance*math.Abs(w.mean), math.SmallestNonzeroFloat64)
		deviation := max(-largestDeviation, min((value-w.mean)/spread, largestDeviation))
		w.rise, w.fall = max(0, w.rise+deviation-usualDeviation), max(0, w.fall-deviation-usualDeviation)
		value = w.mean + float64(deviation*spread) // or a change would widen the spread enough to hide itself
	}
	if max(w.rise, w.fall) > alarm {
		w.alarmed += t.spent
		return
	}
	step := value - w.mean
	w.alarmed = 0
	w.count++
	w.mean += step / w.count
	w.squares += float64(step * (value - w.mean))
}

// variation is the standard deviation as a share of the mean, or 0 if that is unknown.
func (w *changeDetector) variation() float64 {
	if w.count < visitTrials || w.mean <= 0 {
		return 0
	}
	return math.Sqrt(w.squares/(w.count-1)) / w.mean
}
