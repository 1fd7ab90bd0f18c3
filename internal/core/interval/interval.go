// Package interval gives confidence intervals for means, and tests the
// independence that they rest on.
package interval

import (
	"math"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// Student makes Student-t intervals for one sample size. The quantile is costly, so it is kept.
type Student struct{ factor float64 }

// NewStudent prepares two-sided intervals for samples of n values.
func NewStudent(n int, confidence float64) Student {
	return Student{factor: quantile(n-1, confidence) / math.Sqrt(float64(n))}
}

func quantile(freedom int, confidence float64) float64 {
	return distuv.StudentsT{Sigma: 1, Nu: float64(freedom)}.Quantile((1 + confidence) / 2)
}

// Of returns the mean of the sample and the half-width of its interval.
func (s Student) Of(sample []float64) (mean, half float64) {
	mean, variance := stat.MeanVariance(sample, nil)
	return mean, s.factor * math.Sqrt(max(0, variance))
}

// Correlated reports whether successive values are positively correlated, by von
// Neumann's ratio at the 5% level. Negative correlation only widens an interval.
func Correlated(sample []float64) bool {
	n := float64(len(sample))
	variance := stat.Variance(sample, nil)
	if n < 3 || variance <= 0 {
		return false
	}
	successive := 0.0
	for i := 1; i < len(sample); i++ {
		step := sample[i] - sample[i-1]
		successive += float64(step * step)
	}
	correlation := 1 - successive/(2*(n-1)*variance)
	return correlation > distuv.UnitNormal.Quantile(0.95)*math.Sqrt((n-2)/(n*n-1))
}
