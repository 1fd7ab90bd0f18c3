package sim

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/dbsim/dbsim/hardware"
	"github.com/dbsim/dbsim/trace"
)

func withLimit(c Config, limit int) Config {
	c.LoadControl, c.LoadControlParams = "static", map[string]string{"limit": strconv.Itoa(limit)}
	return c
}

// limited returns the throughput under the best of some fixed limits, and that limit.
func limited(t *testing.T, c Config, limits ...int) (best float64, at int) {
	for _, limit := range limits {
		if got := mustRun(t, withLimit(c, limit)).Throughput.Mean; got > best {
			best, at = got, limit
		}
	}
	return best, at
}

func adaptively(t *testing.T, c Config) Result {
	c.LoadControl = "adaptive"
	return mustRun(t, c)
}

func warns(r Result, about string) bool {
	return slices.ContainsFunc(r.Warnings, func(warning string) bool { return strings.Contains(warning, about) })
}

// series has so many queries, which are taken in turn.
func series(count int, query func(*rand.Rand) []trace.Event) (events []trace.Event) {
	random := rand.New(rand.NewPCG(1, 1))
	for range count {
		events = append(events, trace.Event{Op: trace.Begin, Query: &trace.QueryInfo{}})
		events = append(append(events, query(random)...), trace.Event{Op: trace.End})
	}
	return events
}

// transfers each lock five rows in no order, and work for about 50 µs after each.
func transfers(count, rows int) []trace.Event {
	return series(count, func(random *rand.Rand) (events []trace.Event) {
		for range 5 {
			events = append(events,
				trace.Event{Op: trace.Lock, Row: uint32(random.IntN(rows)), Mode: trace.Update}, trace.Event{CPU: time.Duration(random.ExpFloat64() * 50_000)})
		}
		return events
	})
}

func lockBound(t *testing.T, events []trace.Event, locks Locks) Config {
	locks.Rows = true
	return Config{
		Workload: workloadOf(t, nil, events), NCQ: 64, Sharing: FullSharing, Manager: "lru", Frames: 20,
		CPU: hardware.CPU{Cores: 16}, Locks: locks,
	}
}

// loops each make about 80 references, round and round so many pages on average.
func loops(count, pages int) []trace.Event {
	return series(count, func(random *rand.Rand) []trace.Event {
		return slices.Repeat(scanOf(pages/2+random.IntN(pages), 8*ms), 1+80/pages)
	})
}

func loopBound(t *testing.T, events []trace.Event) Config {
	disk := steadyDisk(20 * ms)
	disk.Channels, disk.Exponential = 4, true
	return Config{Workload: workloadOf(t, nil, events), NCQ: 32, Manager: "lru", Frames: 150, CPU: hardware.CPU{Cores: 16}, Disk: disk}
}

func TestAdaptiveControlNearsTheBestFixedLimit(t *testing.T) {
	thrashing := Config{Workload: m1(t), NCQ: 16, FixedCopies: true, Manager: "lru", Frames: 100, Statistics: Statistics{AdjustForMix: true, MaxQueries: 1280}}
	for name, c := range map[string]struct {
		Config
		limits []int
	}{
		"M1":        {thrashing, []int{3, 4}},
		"deadlocks": {lockBound(t, transfers(4000, 100), Locks{}), []int{8, 10, 12}},
		// The waiters' retries keep the cores busy, but are no work.
		"one row": {lockBound(t, transfers(1000, 1), Locks{RetryCPU: 200 * time.Microsecond}), []int{1}},
	} {
		best, _ := limited(t, c.Config, c.limits...)
		if r := adaptively(t, c.Config); r.Throughput.Mean < 0.95*best || warns(r, "searching") {
			t.Errorf("%s: %v, and a fixed limit gives %v; %q", name, r.Throughput, best, r.Warnings)
		}
	}
}

func TestAdaptiveControlCostsLittleWhereNoneIsNeeded(t *testing.T) {
	c := loopBound(t, loops(500, 4))
	c.NCQ, c.Statistics.MaxQueries = 12, 4000
	r := adaptively(t, c)
	near(t, "throughput", r.Throughput.Mean, mustRun(t, c).Throughput.Mean, 0.02)
	expect(t, "whether it warns", warns(r, "controller"), false)

	c.ArrivalRate = 0.01
	r = adaptively(t, c)
	near(t, "response time of a server that is mostly idle", r.ResponseTime.Mean, mustRun(t, c).ResponseTime.Mean, 0.02)
	expect(t, "whether it warns", warns(r, "controller"), false)
}

func TestAGivenWarmUpDoesNotWaitForTheSearch(t *testing.T) {
	c := loopBound(t, loops(100, 24))
	c.Statistics = Statistics{WarmUp: 10, BatchQueries: 5, MaxQueries: 100}
	expect(t, "whether it warns", warns(adaptively(t, c), "still searching"), true)
}

// One query alone keeps CPU and disk half busy each. Two fill both.
func TestWarnsOfQueriesHeldBackFromAnIdleServer(t *testing.T) {
	for name, c := range map[string]struct {
		change func(*Config)
		limit  int
		want   bool
	}{
		"half idle":              {func(*Config) {}, 1, true},
		"both busy":              {func(*Config) {}, 2, false},
		"the disk busy":          {func(c *Config) { c.Disk = steadyDisk(10 * ms) }, 1, false},
		"nobody waiting":         {func(c *Config) { c.NCQ = 1 }, 1, false},
		"the manager holds them": {func(c *Config) { c.Manager, c.Frames = "hot", 5 }, 2, false},
		"seldom waiting":         {func(c *Config) { c.ArrivalRate = 5 }, 1, false},
		"idle only between rushes": {func(c *Config) {
			c.ArrivalRate, c.CPU.Speed = 6, 0.1 // the CPU is two thirds busy, but nearly full while any query waits
		}, 1, false},
	} {
		config := Config{
			Workload: workloadOf(t, nil, hinted(5, trace.LRU, scanOf(10, ms))), NCQ: 8, Manager: "lru", Frames: 50, Disk: steadyDisk(ms),
			Statistics: exactly(400),
		}
		c.change(&config)
		expect(t, name, warns(mustRun(t, withLimit(config, c.limit)), "held queries back"), c.want)
	}
}
