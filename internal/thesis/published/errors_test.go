package published

import (
	"math"
	"testing"
)

func TestSummarize(t *testing.T) {
	got := Summarize([]float64{-10, 1, -2, 3, 4, 5, 6, 7, 8, -9})
	if want := (Summary{Points: 10, MeanSize: 5.5, Median: 5, P90: 9, Worst: 10, Mean: 1.3}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
	if got := (Point{Throughput: 0.4}).ErrorOf(0.5); math.Abs(got-0.25) > 1e-12 {
		t.Errorf("0.5 against 0.4 is off by %v", got)
	}
}
