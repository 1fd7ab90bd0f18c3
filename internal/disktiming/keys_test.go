package disktiming

import (
	"math"
	"testing"

	"github.com/dbsim/dbsim/internal/sweep/sweeptest"
	"github.com/dbsim/dbsim/sim"
)

func TestASimulatedDriveHasTheMeasuredRates(t *testing.T) {
	rates := Rates{Reads: 2000, Writes: 1000, DeepReads: 5000, Blocks: 200, Flushes: 400}
	plan := sweeptest.MustPlan(t, rates.Keys(8192)+`
workload:
  ncq: [1, 32]
  queries:
    reads: {generator: uniform, pages: 1000000, references: 2000, length: 1, cpu_per_reference: 1us}
buffer: {manager: lru, frames: 100}
`)
	for i, want := range []float64{rates.Reads, rates.DeepReads} {
		result, err := sim.Run(t.Context(), plan.Configs[i])
		if err != nil || math.Abs(result.Throughput.Mean/want-1) > 0.01 {
			t.Errorf("%v reads a second, want %v: %v", result.Throughput.Mean, want, err)
		}
	}
	if c := plan.Configs[0]; math.Abs(c.Disk.MeanService(true).Seconds()*rates.Writes-1) > 0.01 || c.Writes.LogFlush.Seconds() != 1/rates.Flushes {
		t.Errorf("a write takes %v, and a flush %v", c.Disk.MeanService(true), c.Writes.LogFlush)
	}
}
