package advise

import (
	"math"
	"slices"
)

// settled is the factor within which figures under different guesses count as one answer.
const settled = 1.25

// capacityRange is over today's server and the given scenarios.
func (a *Advice) capacityRange(scenarios []*scenario) (low, high float64) {
	low = a.capacity.throughput()
	high = low
	for _, s := range scenarios {
		low = min(low, s.capacity.throughput())
		high = max(high, s.capacity.throughput())
	}
	return low, high
}

// estimatedCapacity takes the calibrated guesses as they stand. If the others leave it open, it is the least that they allow.
func (a *Advice) estimatedCapacity() (capacity float64, isSettled bool) {
	low, high := a.capacityRange(slices.DeleteFunc(slices.Clone(a.scenarios), func(s *scenario) bool { return s.guess.isCalibrated }))
	if high > settled*low {
		return low, false
	}
	return a.capacity.throughput(), true
}

func (a *Advice) hasEstimate() bool {
	_, isSettled := a.estimatedCapacity()
	return isSettled
}

// widestScenario returns the one that moves the capacity most, or nil if the guesses leave that settled.
// A calibrated guess is named only if no other is open, since it is the hardest to measure.
func (a *Advice) widestScenario() (widest *scenario) {
	if low, high := a.capacityRange(a.scenarios); high <= settled*low {
		return nil
	}
	most := 0.0
	for _, s := range a.scenarios {
		if s.guess.isCalibrated && !a.hasEstimate() {
			continue
		}
		if distance := math.Abs(math.Log(s.capacity.throughput() / a.capacity.throughput())); distance > most {
			most = distance
			widest = s
		}
	}
	return widest
}
