package warmth

import (
	"math"
	"testing"

	"github.com/dbsim/dbsim/internal/core/rng"
)

// Under uniform references any cache hits in proportion to the share that it holds.
func TestColdShareOfUniformReferences(t *testing.T) {
	const warm, references = 1000, 100_000
	for _, c := range []struct{ processes, frames, pageSize int }{{1, 800, 8192}, {1, 4000, 8192}, {5, 800, 8192}, {16, 800, 4096}, {3, 800, 65536}} {
		cache, random, cold := NewCache(warm, c.pageSize), rng.New(1, "frames"), 0
		for range references {
			if cache.Touch(random.IntN(c.processes), random.IntN(c.frames)) {
				cold++
			}
		}
		if got, want := float64(cold)/references, max(1-warm/float64(c.processes*c.frames), 0); math.Abs(got-want) > 0.01 {
			t.Errorf("%+v: %.3f are cold, want %.3f", c, got, want)
		}
	}
}

func TestNeighboursAreWarmOnlyForTheSameProcess(t *testing.T) {
	cache := NewCache(100, 8192)
	cache.Touch(0, 5)
	if cache.IsCold(0, 4) || cache.IsCold(0, 7) || !cache.IsCold(0, 8) || !cache.IsCold(1, 5) {
		t.Error("frames 4 to 7 are to be warm, for process 0 alone")
	}
}
