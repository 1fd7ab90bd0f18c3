//go:build integration

package sim

import (
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/dbsim/dbsim/hardware"
	"github.com/dbsim/dbsim/workload"
)

// These give figures of docs/load-control.md. Each list of fixed limits has the best of a wider sweep.

func compareWithFixedLimits(t *testing.T, name string, c Config, limits ...int) {
	t.Run(name, func(t *testing.T) {
		t.Parallel()
		best, at := limited(t, c, limits...)
		r := adaptively(t, c)
		t.Logf("best fixed limit %d: %.4g; adaptive: %.4g, %+.1f%%", at, best, r.Throughput.Mean, 100*(r.Throughput.Mean/best-1))
		if r.Throughput.Mean < 0.95*best || warns(r, "searching") {
			t.Errorf("it falls short; %q", r.Warnings)
		}
	})
}

func TestIntegrationAdaptiveControlOnTheThesisMixes(t *testing.T) {
	for i, frames := range []int{100, 80, 60} {
		mix := workload.Mixes()[i]
		c := Config{Workload: thesisMix(t, mix.Weights), NCQ: 32, Manager: "clock", Frames: frames, Statistics: Statistics{AdjustForMix: true, Precision: 0.01}}
		for sharing, limits := range map[Sharing][]int{NoSharing: {2, 3, 4}, HalfSharing: {3, 4}, FullSharing: {[]int{32, 24, 12}[i]}} {
			c.Sharing, c.FixedCopies = sharing, sharing == NoSharing
			compareWithFixedLimits(t, fmt.Sprint(mix.Name, " ", sharing), c, limits...)
		}
		nvme := slices.IndexFunc(hardware.Disks(), func(p hardware.Preset[hardware.Disk]) bool { return p.Name == "nvme" })
		c.Sharing, c.FixedCopies, c.Disk, c.CPU = NoSharing, true, hardware.Disks()[nvme].Model, hardware.CPU{Cores: 4, Speed: 1000}
		compareWithFixedLimits(t, mix.Name+" nvme", c, 11, 14, 17)
	}
}

func TestIntegrationAdaptiveControlOnRowLocks(t *testing.T) {
	for _, c := range []struct {
		rows   int
		locks  Locks
		limits []int
	}{
		{1, Locks{RetryCPU: 200 * time.Microsecond}, []int{1, 2}},
		{100, Locks{}, []int{8, 10, 12}},
		{100, Locks{DeadlockTimeout: 10 * ms}, []int{2, 3, 4}},
		{100, Locks{DeadlockTimeout: time.Second}, []int{1, 2}},
		{1000, Locks{DeadlockTimeout: 10 * ms}, []int{16, 18, 20}},
	} {
		config := lockBound(t, transfers(50_000, c.rows), c.locks)
		config.Statistics.MaxQueries = 300_000
		compareWithFixedLimits(t, fmt.Sprintf("%d rows, timeout %v", c.rows, c.locks.DeadlockTimeout), config, c.limits...)
	}
}

// A deadlock strikes once in thousands of queries and stops the server for as long again, so no limit can be measured well.
func TestIntegrationAdaptiveControlSaysWhenItCannotTell(t *testing.T) {
	c := lockBound(t, transfers(50_000, 1000), Locks{DeadlockTimeout: time.Second})
	c.Statistics.BatchQueries = 256
	best, at := limited(t, c, 2, 3, 4)
	r := adaptively(t, c)
	t.Logf("best fixed limit %d: %.4g; adaptive: %.4g, %+.1f%%", at, best, r.Throughput.Mean, 100*(r.Throughput.Mean/best-1))
	expect(t, "whether it warns", warns(r, "still searching"), true)
}

// Two kinds of query take turns, each for a phase.
func TestIntegrationAdaptiveControlFollowsTheLoad(t *testing.T) {
	looping := func(phase int) Config { return loopBound(t, slices.Concat(loops(phase, 4), loops(phase, 24))) }
	roomy := looping(1000)
	roomy.NCQ, roomy.Frames = 16, 1500
	locking := func(timeout time.Duration) Config {
		return lockBound(t, slices.Concat(transfers(20_000, 1_000_000), transfers(20_000, 50)), Locks{DeadlockTimeout: timeout})
	}
	for _, load := range []struct {
		name string
		Config
		phase  int
		limits []int
		least  float64
	}{
		{"loops", looping(5000), 5000, []int{5, 6, 32}, 0.9},
		{"loops", looping(1000), 1000, []int{5, 6, 32}, 0.8},
		{"loops", looping(300), 300, []int{5, 6, 32}, 0.6},
		{"loops that all fit", roomy, 1000, []int{16}, 0.9},
		{"rows, no timeout", locking(0), 20_000, []int{5, 6, 8, 32}, 0.9},
		{"rows, timeout 10ms", locking(10 * ms), 20_000, []int{1, 16}, 0.5},
	} {
		c := load.Config
		c.Statistics = Statistics{WarmUp: 2 * load.phase, BatchQueries: load.phase, Batches: 6, MaxQueries: 6 * load.phase}
		adaptive := adaptively(t, c).Simulated
		first, second, both := math.Inf(1), math.Inf(1), math.Inf(1) // the least seconds under any fixed limit
		for _, limit := range load.limits {
			r := mustRun(t, withLimit(c, limit))
			inFirst := r.Blocks[0] + r.Blocks[2] + r.Blocks[4]
			first, second, both = min(first, inFirst), min(second, r.Simulated-inFirst), min(both, r.Simulated)
		}
		t.Logf("%s, phases of %d: adaptive has %.0f%% of the best limit for each, and one fixed limit %.0f%%",
			load.name, load.phase, 100*(first+second)/adaptive, 100*(first+second)/both)
		if (first+second)/adaptive < load.least {
			t.Errorf("want %v or more", load.least)
		}
	}
}

func TestIntegrationAdaptiveControlNeverStalls(t *testing.T) {
	managers := timedManagers()
	for seed := range 800 {
		checkRun(t, mustStart(t, withAdaptiveControl(randomConfig(t, managers[seed%len(managers)], uint64(600_000+seed)))))
	}
}
