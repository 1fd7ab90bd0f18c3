package extend

import "math"

// powerLaw is Zipf's law as a mixture: from the least rate of use upwards, the
// share of pages above a rate falls as a power of it. Rates are for one block.
func powerLaw(m mixture, leastRate, power float64) mixture {
	const step, hottest = 1.5, 8
	m, above := m[:0], 1.0
	for rate := leastRate; rate < hottest; rate *= step {
		share := above * (1 - math.Pow(step, -power))
		m, above = append(m, component{share, -math.Expm1(-rate * math.Sqrt(step))}), above-share
	}
	return append(m, component{above, 1})
}

// fitPowerLaw returns the likeliest power law, and the logarithm of its likelihood.
func fitPowerLaw(h *histogram) (law mixture, likelihood float64) {
	// Both parameters are searched for by their logarithms.
	given := func(power float64) float64 {
		at := func(rate float64) float64 {
			law = powerLaw(law, math.Exp(rate), math.Exp(power))
			return law.logLikelihood(h)
		}
		return at(peak(-20, 1, at))
	}
	likelihood = given(peak(-1.5, 2, given))
	return law, likelihood
}

// peak finds the maximum of a function that has one, by golden sections.
func peak(low, high float64, f func(float64) float64) float64 {
	a, b := high-(high-low)/math.Phi, low+(high-low)/math.Phi
	for atA, atB := f(a), f(b); high-low > 2e-3; {
		if atA > atB {
			high, b, atB = b, a, atA
			a = high - (high-low)/math.Phi
			atA = f(a)
		} else {
			low, a, atA = a, b, atB
			b = low + (high-low)/math.Phi
			atB = f(b)
		}
	}
	return (low + high) / 2
}
