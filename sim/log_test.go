package sim

import (
	"testing"
	"time"

	"github.com/dbsim/dbsim/trace"
)

// inMemory runs queries that never wait for a core or, once warm, for a page.
func inMemory(t *testing.T, ncq int, queries ...[]trace.Event) Config {
	c := Config{Workload: workloadOf(t, randomFiles, queries...), NCQ: ncq, Sharing: FullSharing, Manager: "lru", Frames: 20, Disk: steadyDisk(ms)}
	c.CPU.Cores, c.Statistics = ncq, exactly(400)
	return c
}

func TestWhoWaitsForTheLog(t *testing.T) {
	write, hint := trace.Event{Op: trace.Write, CPU: ms}, trace.Event{Op: trace.Write, CPU: ms, Unlogged: true}
	for name, c := range map[string]struct {
		events  []trace.Event
		flushes float64
	}{
		"a reader":                 {scanOf(1, ms), 0},
		"a writer":                 {[]trace.Event{write}, 1},
		"a writer of hints":        {[]trace.Event{hint}, 0},
		"a writer of its result":   {[]trace.Event{{Op: trace.Write, File: 2, CPU: ms}}, 0},
		"a trace with two commits": {[]trace.Event{write, {Op: trace.Flush}, {Op: trace.Flush}}, 2},
	} {
		config := inMemory(t, 1, c.events)
		config.Writes.LogFlush = 3 * ms
		r := mustRun(t, config)
		near(t, name+": response time", r.ResponseTime.Mean, 0.001+0.003*c.flushes, 1e-9)
		near(t, name+": flushes", r.FlushesPerQuery, c.flushes, 0)
		near(t, name+": wait", r.CommitWait, 0.003*c.flushes, 1e-9)
		near(t, name+": the log's use", r.LogUtil, 3*c.flushes/(1+3*c.flushes), 1e-9)
	}
}

// A client that is back within a flush has missed its start, so each commits in every second flush.
func TestCommitsShareFlushes(t *testing.T) {
	config := inMemory(t, 10, writesOf(1, ms, false))
	config.Writes.LogFlush, config.ThinkTime = 50*ms, ms
	r := mustRun(t, config)
	near(t, "throughput", r.Throughput.Mean, 10/0.100, 0.001)
	near(t, "flushes", r.FlushesPerQuery, 0.2, 0.001)
}

func TestADirtyVictimWaitsForItsLog(t *testing.T) {
	for unlogged, want := range map[bool]time.Duration{true: 5 * ms, false: 25 * ms} {
		// In one frame: two reads, a write, and for a logged change a flush before that write and another to commit.
		config := inMemory(t, 1, []trace.Event{{Op: trace.Write, CPU: ms, Unlogged: unlogged}, {Page: 1, CPU: ms}})
		config.Frames, config.Writes.LogFlush = 1, 10*ms
		near(t, "response time", mustRun(t, config).ResponseTime.Mean, want.Seconds(), 1e-9)
	}
}

func TestAPauseHoldsNoCore(t *testing.T) {
	config := inMemory(t, 3, []trace.Event{{CPU: ms}, {Op: trace.Pause, Page: uint64(9 * ms)}})
	config.CPU.Cores = 1
	near(t, "throughput without pauses", mustRun(t, config).Throughput.Mean, 1000, 1e-9)
	config.Pauses, config.Statistics = true, exactly(600)
	r := mustRun(t, config)
	near(t, "throughput", r.Throughput.Mean, 300, 1e-9)
	near(t, "pause", r.PauseTime, 0.009, 1e-9)
}

func TestAWakeUpCostsOnlyABusyCore(t *testing.T) {
	for clients, want := range map[int]float64{1: 1 / (0.001 + 0.002), 8: 1 / (0.001 + 0.0005)} {
		config := inMemory(t, clients, []trace.Event{{Op: trace.Pause, Page: uint64(2 * ms)}, {CPU: ms}})
		config.CPU.Cores, config.Pauses, config.WakeCPU, config.Statistics = 1, true, ms/2, exactly(800)
		near(t, "throughput", mustRun(t, config).Throughput.Mean, want, 1e-3)
	}
}
