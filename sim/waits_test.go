package sim

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/dbsim/dbsim/hardware"
	"github.com/dbsim/dbsim/trace"
)

var withResource = []trace.File{{Name: "table"}, {Name: "sleep", Kind: trace.Resource}}

func delayOf(length time.Duration) trace.Event {
	return trace.Event{Op: trace.Delay, File: 1, Page: uint64(length)}
}

func withWaits(t *testing.T, clients int, queries ...[]trace.Event) Config {
	t.Helper()
	config := inMemory(t, clients, []trace.Event{{CPU: ms}})
	config.Workload = workloadOf(t, withResource, queries...)
	config.Locks.Rows = true
	return config
}

func TestADelayIsResponseTimeAndDoesNotQueue(t *testing.T) {
	for _, first := range []trace.Event{{CPU: ms}, {Op: trace.Pause, CPU: ms}} { // the second makes a query without a page
		r := mustRun(t, withWaits(t, 3, []trace.Event{first, delayOf(9 * ms)}))
		near(t, "throughput", r.Throughput.Mean, 3/0.010, 0.005)
		near(t, "response time", r.ResponseTime.Mean, 0.010, 1e-6)
		near(t, "its part", r.TimeSpent.Delays, 0.009, 1e-6)
		near(t, "the client's part", r.TimeSpent.Client, 0, 0)
		expect(t, "a caveat", slices.Contains(r.Caveats, Caveat{Kind: LongDelays, Name: "sleep"}), true)
		expect(t, "delays", r.Delays, []TableWait{{Name: "sleep", Wait: r.TimeSpent.Delays}})
	}
}

// The lock is held for a fixed time, and the rest of a cycle is exponential: the machine repair problem.
func TestOtherLocksQueueAsRowsDo(t *testing.T) {
	const clients, held, think = 5, 4 * ms, 20 * ms
	for _, lock := range []trace.Event{{Op: trace.Lock, File: 1, Row: 7}, {Op: trace.LockTable, Mode: trace.ShareUpdateExclusive}} {
		config := withWaits(t, clients, []trace.Event{lock, {CPU: ms}, delayOf(held - ms)})
		config.ThinkTime = think
		config.Statistics = exactly(20_000)
		near(t, fmt.Sprint("throughput with ", lock), mustRun(t, config).Throughput.Mean, constantRepairs(clients, held.Seconds(), think.Seconds()), 0.015)
	}
}

func TestUnlockLetsTheNextInBeforeTheEnd(t *testing.T) {
	for _, lock := range []trace.Event{{Op: trace.Lock, File: 1, Row: 7}, {Op: trace.LockTable, Mode: trace.AccessExclusive}} {
		unlock := trace.Event{Op: trace.Unlock, File: lock.File, Row: lock.Row}
		r := mustRun(t, withWaits(t, 8, []trace.Event{lock, {CPU: 2 * ms}, unlock, unlock, delayOf(6 * ms)}))
		near(t, "throughput", r.Throughput.Mean, 1/0.002, 0.005)
	}
}

func TestWhichTableLocksConflict(t *testing.T) {
	// The table of conflicting lock modes in PostgreSQL's manual.
	manual := []string{".......X", "......XX", "....XXXX", "...XXXXX", "..XX.XXX", "..XXXXXX", ".XXXXXXX", "XXXXXXXX"}
	for held, row := range manual {
		for wanted, mark := range row {
			table := newLockTable(2)
			table.acquire(0, rowID{}, trace.AccessShare)
			table.acquire(0, rowID{}, trace.AccessShare+trace.LockMode(held))
			got := table.acquire(1, rowID{}, trace.AccessShare+trace.LockMode(wanted))
			expect(t, fmt.Sprint("mode ", wanted, " beside ", held), got, mark == '.')
		}
	}
}

func TestReadsOverlapAndJoinAsTheTraceSays(t *testing.T) {
	const pages = 960
	hardDisk := hardware.Disk{MinSeek: 5 * ms, MeanSeek: 9 * ms, RPM: 6000, TransferRate: 4.096} // 1 ms for a page
	for _, c := range []struct {
		name                  string
		depth, join, channels int
		stride                uint64
		want                  time.Duration
	}{
		{"off", 1, 1, 8, 1, pages * ms},
		{"four at once", 4, 1, 8, 1, pages / 4 * ms},
		{"more than the drive takes", 16, 1, 3, 1, pages / 3 * ms},
		{"joined", 2, 16, 8, 1, pages / 32 * ms},
		{"too far apart to join", 2, 16, 8, 2, pages / 2 * ms},
		{"one seek of a hard disk", 2, 16, 0, 1, pages*ms + 14*ms},
	} {
		scan := scanOf(pages, 10)
		for i := range scan {
			scan[i].Page *= c.stride
		}
		config := withWaits(t, 1, append([]trace.Event{{Op: trace.ReadAhead, Row: uint32(c.depth), Page: uint64(c.join)}}, scan...))
		config.Frames = 8
		config.Statistics = exactly(20)
		config.Disk = hardDisk
		if c.channels > 0 {
			config.Disk = hardware.Disk{ReadLatency: ms, WriteLatency: ms, Channels: c.channels}
		}
		r := mustRun(t, config)
		near(t, c.name, r.ResponseTime.Mean, c.want.Seconds(), 0.005)
		near(t, "hit ratio", r.HitRatio, 0, 0)
	}
}

func TestReadAheadFillsThePageCacheOnce(t *testing.T) {
	config := withWaits(t, 4, append([]trace.Event{{Op: trace.ReadAhead, Row: 2, Page: 16}}, scanOf(640, time.Microsecond)...))
	config.Frames = 16
	config.OSCache.Pages = 2000
	config.Statistics = exactly(40)
	near(t, "reads", mustRun(t, config).ReadsPerQuery, 0, 0)
}

// A query has 1 ms to do alone, and 12 ms that three processes can share. Amdahl's law gives its time.
func TestParallelWorkersUseOnlyIdleCores(t *testing.T) {
	for _, c := range []struct {
		cores, clients int
		takes          time.Duration
	}{{1, 1, 13 * ms}, {2, 1, 7 * ms}, {8, 1, 5 * ms}, {2, 2, 13 * ms}} {
		config := withWaits(t, c.clients, []trace.Event{{CPU: ms}, {Op: trace.Parallel, Row: 3}, {CPU: 12 * ms}})
		config.CPU.Cores = c.cores
		r := mustRun(t, config)
		near(t, fmt.Sprint("response time with ", c), r.ResponseTime.Mean, c.takes.Seconds(), 0.005)
		near(t, fmt.Sprint("CPU time with ", c), r.CPUPerQuery, 0.013, 0.005)
	}
}

// Each query spills two transfers. It runs at the pace of the drive if that is the slower, and otherwise does not wait.
func TestSpillsLoadTheDrive(t *testing.T) {
	spill := trace.Event{Op: trace.Spill, Row: pagesPerSpillTransfer, Page: pagesPerSpillTransfer}
	slow := mustRun(t, withWaits(t, 1, []trace.Event{{CPU: time.Microsecond}, spill}))
	near(t, "a saturated drive", slow.Throughput.Mean*2*slow.DiskService, 1, 0.02)
	fast := mustRun(t, withWaits(t, 1, []trace.Event{{CPU: 10 * time.Second}, spill}))
	near(t, "a drive that keeps up", fast.Throughput.Mean, 0.1, 0.001)
	near(t, "its writes", fast.WritesPerQuery, 1, 0.02)
}
