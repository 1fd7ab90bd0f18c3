package sim

import (
	"fmt"
	"testing"

	"github.com/dbsim/dbsim/trace"
)

// The pause is so short that the cores are busy, unless each query has its own.
func TestASwitchCostsMoreWithEachDoubling(t *testing.T) {
	for _, c := range []struct {
		clients, cores int
		want           float64
	}{{1, 1, 1 / 0.0011}, {2, 4, 2 / 0.0011}, {4, 1, 1 / 0.002}, {16, 1, 1 / 0.003}, {16, 2, 2 / 0.0025}} {
		config := inMemory(t, c.clients, []trace.Event{{Op: trace.Pause, Page: uint64(ms / 10)}, {CPU: ms}})
		config.CPU.Cores, config.Pauses, config.Crowding.SwitchCPU, config.Statistics = c.cores, true, ms/2, exactly(1600)
		near(t, fmt.Sprintf("throughput of %+v", c), mustRun(t, config).Throughput.Mean, c.want, 1e-3)
	}
}

// A loop finds all of its frames warm or none. Those of 16 pages of 8 KiB lie in 4 stretches.
func TestFramesGoColdWhenTheClientsTogetherHaveTooMany(t *testing.T) {
	for clients, want := range map[int]float64{2: 0.016, 8: 0.016 + 4*0.005} {
		config := inMemory(t, clients, scanOf(16, ms))
		config.CPU.Cores, config.CPU.Quantum, config.Disk.PageSize, config.Statistics = 1, 100*ms, 8192, exactly(800)
		config.Crowding = Crowding{ColdCPU: 5 * ms, WarmFrames: 32}
		near(t, fmt.Sprint("CPU time with ", clients), mustRun(t, config).CPUPerQuery, want, 1e-2)
	}
}
