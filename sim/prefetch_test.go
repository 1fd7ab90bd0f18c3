package sim

import (
	"fmt"
	"slices"
	"testing"

	"github.com/dbsim/dbsim/trace"
)

func TestPrefetchReadsManyPagesAtOnce(t *testing.T) {
	disk := steadyDisk(10 * ms)
	disk.TransferRate = 4.096 // a millisecond a page
	files := []trace.File{{Name: "table", Pages: 96}}
	config := Config{Workload: workloadOf(t, files, scanOf(96, ms)), NCQ: 1, Manager: "lru", Frames: 50, Disk: disk, Prefetch: Prefetch{Depth: 8}, Statistics: exactly(20)}
	r := mustRun(t, config)
	// A run is noticed at 16 pages. Then 8 are read, and 5 more whenever only 3 are left: 72/5 rounds up to 15.
	near(t, "pages prefetched", r.PrefetchedPerQuery, 80, 0)
	near(t, "reads", r.ReadsPerQuery, 16+1+15, 0)
	near(t, "disk time", r.DiskService*r.ReadsPerQuery, 32*0.010+96*0.001, 1e-9)

	config.Workload = workloadOf(t, []trace.File{{Name: "table", Pages: 200}}, scanOf(96, ms))
	near(t, "pages prefetched in a longer file", mustRun(t, config).PrefetchedPerQuery, 88, 0) // up to 8 past the last
}

// Some pages of a small table are used before and after a long scan, in 40 frames.
// The scan keeps its first 14 pages, which it left before it was long enough to be
// noticed; the one in use; and the 10 behind that, a quarter of the pool. That leaves room for 15.
func TestPrepurgeConfinesAScanToAQuarterOfThePool(t *testing.T) {
	for _, c := range []struct {
		pages    int
		prepurge bool
		again    float64
	}{{1, false, 1}, {15, true, 0}, {16, true, 1}} {
		var small []trace.Event
		for i := range c.pages {
			small = append(small, trace.Event{File: 1, Page: uint64(100 * i), CPU: ms})
		}
		r := mustRun(t, Config{
			Workload: workloadOf(t, []trace.File{{Name: "big"}, {Name: "small"}}, slices.Concat(small, scanOf(100, ms), small[:1])),
			NCQ:      1, Manager: "fifo", Frames: 40, Prefetch: Prefetch{Prepurge: c.prepurge}, Statistics: exactly(20),
		})
		near(t, fmt.Sprintf("reads of %+v", c), r.ReadsPerQuery, float64(c.pages)+100+c.again, 0)
	}
}

func TestNoQueryFindsWhatWasPrefetchedFromAnothersCopy(t *testing.T) {
	// These two take turns. The first has pages 16 to 23 read ahead, and the second wants page 20.
	begin := []trace.Event{{Op: trace.Begin}}
	events := slices.Concat(begin, scanOf(16, ms), []trace.Event{{Op: trace.End, CPU: 50 * ms}}, begin, []trace.Event{{Page: 20, CPU: ms}})
	r := mustRun(t, Config{
		Workload: workloadOf(t, nil, events), NCQ: 1, Manager: "lru", Frames: 100, Disk: steadyDisk(ms), Prefetch: Prefetch{Depth: 8}, Statistics: exactly(20),
	})
	expect(t, "misses in ten of each", r.Misses, 10*(16+1))
}

func TestAPageUsedAgainIsNotPrepurged(t *testing.T) {
	// Page 20 would go ten loads after the scan has left it.
	scan := scanOf(40, ms)
	r := mustRun(t, Config{
		Workload: workloadOf(t, nil, slices.Concat(scan[:25], scan[20:21], scan[25:], scan[20:21])),
		NCQ:      1, Manager: "lru", Frames: 40, Prefetch: Prefetch{Prepurge: true}, Statistics: exactly(20),
	})
	near(t, "reads", r.ReadsPerQuery, 40, 0)
}

func TestADeepPrefetchReachesItsWholeDepth(t *testing.T) {
	r := mustRun(t, Config{
		Workload: workloadOf(t, nil, scanOf(16, ms)), NCQ: 1, Manager: "lru", Frames: 200, Disk: steadyDisk(ms),
		Prefetch: Prefetch{Depth: 64}, Statistics: exactly(20),
	})
	near(t, "pages prefetched", r.PrefetchedPerQuery, 64, 0)
}
