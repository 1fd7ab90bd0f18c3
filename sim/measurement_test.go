package sim

import (
	"cmp"
	"fmt"
	"iter"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/dbsim/dbsim/bufmgr"
	"github.com/dbsim/dbsim/hardware"
	"github.com/dbsim/dbsim/internal/core/compiled"
	"github.com/dbsim/dbsim/workload"
)

// mock is a system in which nothing happens but what a test says.
type mock struct {
	now     tally
	frames  int
	waiting float64
	counted bufmgr.Operations
}

func (s *mock) snapshot() tally                { return s.now }
func (*mock) underWay() iter.Seq[*query]       { return slices.Values([]*query(nil)) }
func (s *mock) resident() int                  { return s.frames }
func (s *mock) backlog(int) float64            { return s.waiting }
func (*mock) dropBacklog() bool                { return false }
func (*mock) searching() bool                  { return false }
func (s *mock) bookkeeping() bufmgr.Operations { return s.counted }

// measureMock runs until the measurement is done. Before the nth query ends, from 1,
// step changes the system and returns the time that passes, which is the response time too.
func measureMock(t *testing.T, config Config, step func(s *mock, n int) time.Duration) *measurement {
	config.NCQ, config.Frames = 1, 10_000
	config.CPU, config.Disk = config.CPU.WithDefaults(), config.Disk.WithDefaults()
	s := &mock{}
	m := newMeasurement(s, compiled.Of(workloadOf(t, nil, scanOf(1, ms))), config)
	n := 0
	proceed := func() {
		for !m.paused {
			n++
			took := step(s, n)
			s.now[elapsed] += float64(took)
			m.count(&query{}, took)
		}
	}
	proceed()
	window := m.firstWindow()
	m.prolongWarmUp(window.From)
	proceed()
	m.begin()
	for queries := window.Queries; queries > m.measured(); queries = m.judge(Goal{}, nil) {
		m.lengthen(queries)
		proceed()
	}
	return m
}

func TestTheWarmUpIsDroppedAndBatchesGiveStudentsInterval(t *testing.T) {
	seconds := []time.Duration{50, 50, 1, 3, 3, 3, 2, 2, 1, 5} // batches of 4, 6, 4 and 6 seconds
	wanted := Statistics{WarmUp: 2, Batches: 4, BatchQueries: 2, Confidence: 0.9, Precision: 0.3}
	r := measureMock(t, Config{Statistics: wanted, Disk: hardware.Disk{Count: 2, Channels: 3}}, func(s *mock, n int) time.Duration {
		s.now[references] += 10
		s.now[misses] += 4
		s.now[suspensions] += 3
		s.now[reads] += 3
		s.now[writes]++
		s.now[cpuTime] += float64(time.Second)
		s.now[serviceTime] += float64(2 * time.Second)
		s.counted = bufmgr.Operations{StackUpdates: int64(n), VariableUpdates: int64(2 * n), Comparisons: int64(3 * n)}
		return seconds[n-1] * time.Second
	}).result()
	const half = 2.353363 * 1.154701 / 2 / 5 // t for 3 degrees of freedom, times the standard error, over the mean
	for what, pair := range map[string][2]float64{
		"throughput": {r.Throughput.Mean, 0.4}, "its low end": {r.Throughput.Low, 0.4 * (1 - half)}, "its high end": {r.Throughput.High, 0.4 * (1 + half)},
		"response time": {r.ResponseTime.Mean, 2.5}, "its upper end": {r.ResponseTime.High, 2.5 * (1 + half)}, "that of the type": {r.Types[0].ResponseTime, 2.5},
		"hit ratio": {r.HitRatio, 0.6}, "suspensions": {r.SuspensionsPerQuery, 3}, "simulated time": {r.Simulated, 20},
		"CPU bound": {r.CPUBound, 1}, "disk bound on 2 disks of 3 channels": {r.DiskBound, 3}, "disk service": {r.DiskService, 0.5},
	} {
		near(t, what, pair[0], pair[1], 1e-5)
	}
	expect(t, "converged", r.Converged, true)
	expect(t, "queries, references and misses", []int64{r.Queries, r.References, r.Misses}, []int64{8, 80, 32})
	expect(t, "blocks", r.Blocks, []float64{4, 6, 4, 6})
	expect(t, "percentiles", r.Percentiles, Percentiles{P50: 2, P95: 5, P99: 5})
	expect(t, "bookkeeping", r.Bookkeeping, bufmgr.Operations{StackUpdates: 8, VariableUpdates: 16, Comparisons: 24})
}

func TestTheWarmUpIsRepeatedWhileThePoolFills(t *testing.T) {
	for what, c := range map[string]struct {
		resident []int // after each round of 10 queries, which is two batches
		warmUp   int64
	}{
		"until it grows by 1% or less": {[]int{1000, 2000, 2021, 2041}, 40},
		"until it is full":             {[]int{1000, 10_000}, 20},
	} {
		m := measureMock(t, Config{Statistics: Statistics{Batches: 2, BatchQueries: 5, MaxQueries: 10}}, func(s *mock, n int) time.Duration {
			s.frames = c.resident[min((n-1)/10, len(c.resident)-1)]
			return ms
		})
		expect(t, what, m.finished-m.result().Queries, c.warmUp)
	}
}

func TestLikeQueriesGetALongWarmUp(t *testing.T) {
	query := scanOf(1, ms)
	for what, c := range map[string]struct {
		workload *workload.Workload
		ncq      int
		warmUp   int64
	}{
		"256 rounds":               {workloadOf(t, nil, query), 3, 768},
		"but 2,560 at most":        {workloadOf(t, nil, query), 20, 2560},
		"or 12 million references": {workloadOf(t, nil, slices.Repeat(query, 100_000)), 3, 120},
		"four rounds alone":        {workloadOf(t, nil, query), 1, 4},
		"and in a mix":             {workloadOf(t, nil, query, scanOf(2, ms)), 3, 12},
	} {
		e := mustStart(t, Config{
			Workload: c.workload, NCQ: c.ncq, Sharing: FullSharing, Manager: "lru", Frames: 1,
			CPU: hardware.CPU{Quantum: time.Hour}, Statistics: exactly(20),
		})
		if err := e.run(t.Context()); err != nil {
			t.Fatal(err)
		}
		expect(t, what, e.measurement.finished-e.result().Queries, c.warmUp)
	}
}

func TestADriftIsNotConvergenceHoweverNarrowTheInterval(t *testing.T) {
	r := measureMock(t, Config{Statistics: Statistics{WarmUp: 1, BatchQueries: 1, MaxQueries: 200}}, func(_ *mock, n int) time.Duration {
		return time.Second + time.Duration(n)*time.Microsecond
	}).result()
	if r.Converged || r.Queries != 200 || len(r.Warnings) != 1 || !strings.Contains(r.Warnings[0], "correlated") {
		t.Errorf("after %d queries: converged %v, warnings %q", r.Queries, r.Converged, r.Warnings)
	}
}

func TestSmallSlowWavesWidenTheIntervalAndDoNotLengthenTheRun(t *testing.T) {
	measure := func(precision float64) Result {
		wanted := Statistics{WarmUp: 1, BatchQueries: 1, MaxQueries: 40, Precision: precision}
		return measureMock(t, Config{Statistics: wanted}, func(_ *mock, n int) time.Duration {
			return []time.Duration{990 * ms, 1010 * ms}[n/5%2]
		}).result()
	}
	r := measure(0.1)
	expect(t, "converged", r.Converged, true)
	expect(t, "queries", r.Queries, 20)
	const half = 1.729133 * 0.0102598 // t for 19 degrees of freedom, times the deviation of one batch
	near(t, "half the interval", r.Throughput.High-r.Throughput.Mean, half, 1e-4)
	expect(t, "queries when that is too wide", measure(0.01).Queries, 40)
}

func TestOverloadIsABacklogThatGrowsByThreeRootsOfTheQueries(t *testing.T) {
	for growth, want := range map[float64]bool{30: false, 31: true} {
		config := Config{ArrivalRate: 1, Statistics: Statistics{WarmUp: 1, BatchQueries: 5, MaxQueries: 100}}
		r := measureMock(t, config, func(s *mock, n int) time.Duration {
			if s.waiting = 500; n > 1 {
				s.waiting += growth
			}
			return ms
		}).result()
		expect(t, fmt.Sprint("overloaded by ", growth), r.Overloaded, want)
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

// The first four queries take 2, 3, 3 and 2 seconds, for a half-width of 27.2%. Later ones take 2.5.
func TestBatchesGrowWithTheSquareOfTheShortfallButAtMostFourfold(t *testing.T) {
	for precision, blocks := range map[float64]int64{0.28: 1, 0.22: 2, 0.18: 3, 0.1: 4} {
		wanted := Statistics{WarmUp: 1, Batches: 4, BatchQueries: 1, Confidence: 0.9, Precision: precision}
		m := measureMock(t, Config{Statistics: wanted}, func(_ *mock, n int) time.Duration {
			return cmp.Or(map[int]time.Duration{2: 2000, 3: 3000, 4: 3000, 5: 2000}[n], 2500) * ms
		})
		expect(t, fmt.Sprint("queries at a precision of ", precision), m.result().Queries, 4*blocks)
	}
}
