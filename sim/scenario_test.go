package sim

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/dbsim/dbsim/hardware"
	"github.com/dbsim/dbsim/trace"
)

// hinted wraps references to file 0 in a query with one locality set.
func hinted(size int, policy trace.Policy, references []trace.Event) []trace.Event {
	return append([]trace.Event{
		{Op: trace.Begin, Query: &trace.QueryInfo{HotSet: size}}, {Op: trace.Open, Hint: &trace.Hint{Size: size, Policy: policy}},
	}, references...)
}

func writesOf(pages int, cpu time.Duration, fresh bool) []trace.Event {
	events := scanOf(pages, cpu)
	for i := range events {
		events[i].Op, events[i].Fresh = trace.Write, fresh
	}
	return events
}

func TestSharing(t *testing.T) {
	files := []trace.File{{Name: "table"}, {Name: "result", Kind: trace.Result}}
	events := append(scanOf(5, ms), trace.Event{Op: trace.Write, File: 1, Fresh: true, CPU: ms})
	config := Config{Workload: workloadOf(t, files, events), NCQ: 4, Manager: "lru", Frames: 100, Statistics: exactly(2000)}
	near(t, "reads without sharing", mustRun(t, config).ReadsPerQuery, 5, 0.001)
	config.FixedCopies = true
	near(t, "hit ratio when each slot keeps its copy", mustRun(t, config).HitRatio, 1, 0)
	config.Sharing, config.FixedCopies = HalfSharing, false
	near(t, "hit ratio with two copies that fit", mustRun(t, config).HitRatio, 1, 0)
	config.Sharing, config.PrivateTemporaries = FullSharing, true
	near(t, "hit ratio with a private result", mustRun(t, config).HitRatio, 5.0/6, 0.001)
}

func TestQueriesThatFaultOnOnePageShareTheRead(t *testing.T) {
	// The first to miss is still waiting when the others get there, so they travel together.
	r := mustRun(t, Config{Workload: workloadOf(t, nil, scanOf(10, ms)), NCQ: 3, Sharing: FullSharing, Manager: "fifo", Frames: 2, Disk: steadyDisk(20 * ms)})
	near(t, "reads", r.ReadsPerQuery, 10.0/3, 0.001)
}

func TestDelayedWrites(t *testing.T) {
	result := []trace.File{{Name: "result", Kind: trace.Result}}
	config := Config{NCQ: 1, Manager: "qls", Frames: 3, Disk: steadyDisk(10 * ms)}
	config.Workload = workloadOf(t, result, hinted(1, trace.SingleBuffer, writesOf(10, 15*ms, true)))
	r := mustRun(t, config)
	near(t, "an idle disk hides the writes", r.ResponseTime.Mean, 0.150, 1e-9)
	near(t, "writes", r.WritesPerQuery, 10, 1e-3)

	config.Manager = "fifo"
	near(t, "a global manager waits for each", mustRun(t, config).ResponseTime.Mean, 0.250, 1e-9)

	// Here reads keep the disk busy, so each frame is reused before its delayed write.
	config.Manager, config.NCQ, config.Frames = "qls", 4, 6
	config.Workload = workloadOf(t, nil, hinted(1, trace.SingleBuffer, writesOf(10, ms, false)))
	r = mustRun(t, config)
	near(t, "writes, each once", r.WritesPerQuery, 10, 1e-3)
	near(t, "throughput", r.Throughput.Mean, 1/0.200, 1e-3)
}

func TestAdmission(t *testing.T) {
	config := Config{Workload: workloadOf(t, nil, hinted(4, trace.LRU, scanOf(8, ms))), NCQ: 10, Frames: 12, Statistics: exactly(400)}
	for manager, want := range map[string]float64{"hot": 3, "qls": 2, "lru": 10} {
		config.Manager = manager
		near(t, manager+" queries active", mustRun(t, config).MeanMPL, want, 1e-9)
	}
	config.Manager, config.LoadControl, config.LoadControlParams = "lru", "static", map[string]string{"limit": "5"}
	near(t, "queries active under a static limit", mustRun(t, config).MeanMPL, 5, 1e-9)
}

func TestDeactivationRules(t *testing.T) {
	// The first query has run longer when its second phase overcommits the pool.
	grows := append(hinted(1, trace.LRU, scanOf(1, 50*ms)),
		trace.Event{Op: trace.Open, Instance: 1, CPU: ms, Hint: &trace.Hint{Size: 4, Policy: trace.LRU}}, trace.Event{Instance: 1, CPU: ms})
	for rule, want := range map[Deactivation]int{Faulting: 0, LeastCPU: 1} {
		r := mustRun(t, Config{
			Workload: workloadOf(t, nil, grows), NCQ: 2, Manager: "qls", Frames: 6, Deactivation: rule,
			Disk: steadyDisk(ms), CPU: hardware.CPU{Quantum: 30 * ms}, Timeline: time.Second, Statistics: exactly(40),
		})
		if change := r.Timeline.Changes[2]; change.Kind != Suspended || change.Slot != want {
			t.Errorf("%s: %+v, want slot %d suspended", rule, change, want)
		}
	}
}

func TestFeedbackStopsThrashing(t *testing.T) {
	config := Config{Workload: m1(t), NCQ: 24, Manager: "clock", Frames: 100, Statistics: exactly(480)}
	free := mustRun(t, config)
	config.LoadControl, config.LoadControlParams = "feedback", map[string]string{"threshold": "100%"}
	near(t, "throughput at a threshold of 100%", mustRun(t, config).Throughput.Mean, free.Throughput.Mean, 0)
	config.LoadControlParams["threshold"] = "80%"
	held := mustRun(t, config)
	near(t, "disk utilisation", held.DiskUtil, 0.8, 0.1)
	config.LoadControl, config.LoadControlParams = "l=s", nil
	balanced := mustRun(t, config)
	near(t, "L against S", balanced.CPUPerQuery/balanced.ReadsPerQuery, balanced.DiskService, 0.2)
	if min(held.Throughput.Mean, balanced.Throughput.Mean) < 2*free.Throughput.Mean {
		t.Errorf("%v and %v with control, %v without", held.Throughput, balanced.Throughput, free.Throughput)
	}
}

func TestAPoolThatIsStillFillingIsPointedOut(t *testing.T) {
	config := Config{Workload: workloadOf(t, nil, writesOf(5, ms, true)), NCQ: 2, Manager: "lru", Statistics: exactly(100)}
	config.Statistics.WarmUp = 20
	for frames, want := range map[int]bool{10_000: true, 50: false} {
		config.Frames = frames
		if r := mustRun(t, config); strings.Contains(strings.Join(r.Warnings, ""), "still filling") != want {
			t.Errorf("%d frames: %q", frames, r.Warnings)
		}
	}
}

func TestLifetimeControlCountsChannels(t *testing.T) {
	disk := steadyDisk(8 * ms)
	disk.Channels = 16
	r := mustRun(t, Config{Workload: workloadOf(t, nil, scanOf(20, ms)), NCQ: 12, Manager: "lru", Frames: 50, Disk: disk, LoadControl: "l=s"})
	near(t, "queries active, since 16 channels keep up with the CPU", r.MeanMPL, 12, 1e-9)
}

func TestPrefetchReadsManyPagesAtOnce(t *testing.T) {
	disk := steadyDisk(10 * ms)
	disk.TransferRate = 4.096 // a millisecond a page
	files := []trace.File{{Name: "table", Pages: 96}}
	config := Config{Workload: workloadOf(t, files, scanOf(96, ms)), NCQ: 1, Manager: "lru", Frames: 50, Disk: disk, Prefetch: Prefetch{Depth: 8}}
	r := mustRun(t, config)
	// A run is noticed at 16 pages. Then 8 are read, and 5 more whenever only 3 are left: 72/5 rounds up to 15.
	near(t, "pages prefetched", r.PrefetchedPerQuery, 80, 0)
	near(t, "reads", r.ReadsPerQuery, 16+1+15, 0)
	near(t, "disk time", r.DiskService*r.ReadsPerQuery, 32*0.010+96*0.001, 1e-9)

	config.Workload = workloadOf(t, []trace.File{{Name: "table", Pages: 200}}, scanOf(96, ms))
	near(t, "pages prefetched in a longer file", mustRun(t, config).PrefetchedPerQuery, 88, 0) // up to 8 past the last
}

func TestPrepurgeSparesPagesThatAreUsedAgain(t *testing.T) {
	hot := []trace.Event{{File: 1, CPU: ms}}
	config := Config{
		Workload: workloadOf(t, []trace.File{{Name: "big"}, {Name: "small"}}, append(append(hot, scanOf(100, ms)...), hot...)),
		NCQ:      1, Manager: "lru", Frames: 40, Statistics: exactly(40),
	}
	near(t, "reads", mustRun(t, config).ReadsPerQuery, 102, 0)
	config.Prefetch.Prepurge = true
	near(t, "reads with prepurge", mustRun(t, config).ReadsPerQuery, 101, 0)
}

func TestCleanerWritesAtTheAgeLimit(t *testing.T) {
	// One page is dirtied every 10 ms and never evicted.
	config := Config{Workload: workloadOf(t, nil, writesOf(1, 10*ms, false)), NCQ: 1, Sharing: FullSharing, Manager: "lru", Frames: 4, Disk: steadyDisk(ms)}
	near(t, "writes without a cleaner", mustRun(t, config).WritesPerQuery, 0, 0)
	config.Writes.MaxAge = 95 * ms
	near(t, "writes", mustRun(t, config).WritesPerQuery, 0.1, 0.002)
}

func TestTemporariesAreDroppedUnwritten(t *testing.T) {
	temp := []trace.File{{Name: "temp", Kind: trace.Temporary}}
	config := Config{Workload: workloadOf(t, temp, hinted(1, trace.SingleBuffer, writesOf(6, ms, true))), NCQ: 1, Frames: 8}
	for _, config.Manager = range []string{"lru", "qls"} {
		config.Writes.DropTemporaries, config.Frames = false, 8
		near(t, "writes", mustRun(t, config).WritesPerQuery, 6, 0.01)
		config.Writes.DropTemporaries = true
		near(t, "writes when they are dropped", mustRun(t, config).WritesPerQuery, 0, 0)
		config.Frames = 4
		near(t, "writes when two do not fit", mustRun(t, config).WritesPerQuery, 2, 0)
	}
}

func TestDBCacheCommitsAndAborts(t *testing.T) {
	config := Config{
		Workload: workloadOf(t, nil, append(writesOf(3, 50*ms, false), writesOf(3, 50*ms, false)...)), NCQ: 1, Manager: "lru", Frames: 30,
		Disk: steadyDisk(10 * ms), Writes: Writes{DBCache: true},
	}
	r := mustRun(t, config)
	near(t, "response time: CPU, three reads and one write to the safe", r.ResponseTime.Mean, 0.300+0.030+0.010, 1e-9)
	near(t, "pages to the safe", r.SafeWritesPerQuery, 3, 0)
	near(t, "pages to the database", r.WritesPerQuery, 3, 1e-3)
	config.Writes.AbortRate = 0.25
	r = mustRun(t, config)
	near(t, "aborts", r.AbortsPerQuery, 0.25, 0.06)
	near(t, "pages to the database", r.WritesPerQuery, 3*(1-r.AbortsPerQuery), 1e-3)
}

func TestRunStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	if _, err := Run(ctx, Config{Workload: m1(t), NCQ: 1, Manager: "lru", Frames: 9}); !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
}

func TestConfigsThatCannotRunAreRefused(t *testing.T) {
	thesis, plain := m1(t), workloadOf(t, nil, writesOf(5, ms, false))
	for want, config := range map[string]Config{
		"query VI needs 25 frames under qls": {Workload: thesis, NCQ: 1, Manager: "qls", Frames: 24},
		"query VI needs 24 frames under hot": {Workload: thesis, NCQ: 1, Manager: "hot", Frames: 23},
		"give it 6 or more":                  {Workload: plain, NCQ: 1, Manager: "lru", Frames: 5, Writes: Writes{DBCache: true}},
		"query a has none":                   {Workload: plain, NCQ: 1, Manager: "qls", Frames: 50},
		"use it with replay":                 {Workload: plain, NCQ: 1, Manager: "opt", Frames: 50},
		`did you mean "clock"`:               {Workload: plain, NCQ: 1, Manager: "clok", Frames: 50},
		"under 1ns":                          {Workload: workloadOf(t, nil, scanOf(5, 0)), NCQ: 1, Manager: "lru", Frames: 50},
		"set only one":                       {Workload: plain, NCQ: 1, Manager: "lru", Frames: 50, ThinkTime: ms, ArrivalRate: 1},
	} {
		if err := config.Check(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
