package sim

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/dbsim/dbsim/hardware"
	"github.com/dbsim/dbsim/trace"
	"github.com/dbsim/dbsim/workload"
)

// skewedQueries have 10 references each, with a chance that falls with the page's number.
func skewedQueries(t *testing.T, queries, pages int, writes float64) *workload.Workload {
	random := rand.New(rand.NewPCG(5, 6))
	var events []trace.Event
	for range queries {
		references := make([]trace.Event, 10)
		for i := range references {
			references[i] = trace.Event{Page: uint64(math.Pow(random.Float64(), 4) * float64(pages)), CPU: time.Microsecond}
			if random.Float64() < writes {
				references[i].Op = trace.Write
			}
		}
		events = append(append(events, hinted(4, trace.LRU, references)...), trace.Event{Op: trace.End})
	}
	return workloadOf(t, nil, events)
}

// One query at a time meets no queue, so timing must make no difference at all to what is in the pool and the cache.
func TestAnUntimedFillLeavesWhatTheSameQueriesWouldWithTiming(t *testing.T) {
	// These have pages written behind the query's back, or go by the clock.
	timed := []string{"clock", "wsclock", "ws", "hot", "qls", "learned", "innodb"}
	w := skewedQueries(t, 400, 1000, 0.3)
	for _, manager := range slices.DeleteFunc(timedManagers(), func(name string) bool { return slices.Contains(timed, name) }) {
		for _, cache := range []int{0, 150} {
			config := Config{Workload: w, NCQ: 1, Sharing: FullSharing, Manager: manager, Frames: 100, OSCache: OSCache{Pages: cache}, Disk: steadyDisk(ms)}
			config.Statistics = Statistics{UntimedFrom: 1, BatchQueries: 2, MaxQueries: 40}
			e := mustStart(t, config)
			if err := e.run(t.Context()); err != nil {
				t.Fatal(err)
			}
			config.Statistics.WarmUp = int(e.measurement.untimed + e.measurement.finished - 40)
			got, want := e.result(), mustRun(t, config)
			expect(t, fmt.Sprint(manager, " with a cache of ", cache), []float64{got.HitRatio, got.ReadsPerQuery, got.WritesPerQuery, got.Simulated},
				[]float64{want.HitRatio, want.ReadsPerQuery, want.WritesPerQuery, want.Simulated})
			if 3*got.Events > 2*want.Events {
				t.Errorf("%s: %d events, and %d with timing", manager, got.Events, want.Events)
			}
		}
	}
}

// checkAgreement compares with a timed warm-up of so many times the length. The disk sets the pace, so every read and write counts.
func checkAgreement(t *testing.T, longer int64, managers ...string) {
	writing, reading := skewedQueries(t, 6000, 10_000, 0.2), skewedQueries(t, 6000, 10_000, 0)
	for _, manager := range managers {
		for name, config := range map[string]Config{
			"reads": {Workload: reading}, "writes": {Workload: writing}, "a cache": {Workload: writing, OSCache: OSCache{Pages: 3000}},
		} {
			config.NCQ, config.Sharing, config.Manager, config.Frames = 8, FullSharing, manager, 2000
			config.Disk = hardware.Disk{ReadLatency: ms, WriteLatency: ms, Channels: 2}
			config.Statistics = Statistics{UntimedFrom: 1, BatchQueries: 300, MaxQueries: 6000, Confidence: 0.95}
			e := mustStart(t, config)
			if err := e.run(t.Context()); err != nil {
				t.Fatal(err)
			}
			got := e.result().Throughput
			config.Statistics.WarmUp = int(longer * (e.measurement.untimed + e.measurement.finished - 6000))
			if want := mustRun(t, config).Throughput; got.Low > want.High || got.High < want.Low {
				t.Errorf("%s with %s: %+v, and after a timed warm-up %+v", manager, name, got, want)
			}
		}
	}
}

func TestAnUntimedFillAgreesWithALongWarmUp(t *testing.T) {
	checkAgreement(t, 3, "postgres", "clock", "qls")
}

func TestWhatFillsUntimed(t *testing.T) {
	w := workloadOf(t, nil, scanOf(500, ms))
	for what, c := range map[string]struct {
		change func(*Config)
		want   bool
	}{
		"a pool of that size":            {func(*Config) {}, true},
		"a smaller one":                  {func(c *Config) { c.Frames = 99 }, false},
		"with a cache that has to fill":  {func(c *Config) { c.Frames, c.OSCache.Pages = 10, 90 }, true},
		"with one that has the database": {func(c *Config) { c.Frames, c.OSCache.Pages = 10, 500 }, false},
		"the zero value":                 {func(c *Config) { c.Statistics.UntimedFrom = 0 }, false},
		"a given warm-up":                {func(c *Config) { c.Statistics.WarmUp = 5 }, false},
		"a cleaner":                      {func(c *Config) { c.Writes.MaxAge = ms }, false},
		"prefetch":                       {func(c *Config) { c.Prefetch.Depth = 2 }, false},
	} {
		config := Config{Workload: w, NCQ: 1, Sharing: FullSharing, Manager: "lru", Frames: 100, Statistics: Statistics{UntimedFrom: 100}}
		c.change(&config)
		expect(t, what, mustStart(t, config).measurement.untimed > 0, c.want)
	}
}

func TestADelayedWriteEndsTheUntimedFill(t *testing.T) {
	config := Config{Workload: skewedQueries(t, 100, 1000, 1), NCQ: 1, Sharing: FullSharing, Manager: "qls", Frames: 500, Statistics: Statistics{UntimedFrom: 1}}
	expect(t, "queries without timing", mustStart(t, config).measurement.untimed, 1)
}

func TestRandomRunsEndAndLoseNothingAfterAnUntimedFill(t *testing.T) {
	for m, manager := range timedManagers() {
		for i := range 8 {
			config := randomConfig(t, manager, uint64(1000*m+i))
			config.Writes.MaxAge, config.Writes.DBCache, config.Writes.AbortRate, config.Prefetch = 0, false, 0, Prefetch{}
			config.Statistics.WarmUp, config.Statistics.UntimedFrom = 0, 1
			checkRun(t, mustStart(t, config))
		}
	}
}

func TestAnUntimedFillStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	config := Config{Workload: workloadOf(t, nil, scanOf(referencesPerPoll, ms)), NCQ: 1, Manager: "lru", Frames: 9, Statistics: Statistics{UntimedFrom: 1}}
	if _, err := newEngine(ctx, config); !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
}
