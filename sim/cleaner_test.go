package sim

import (
	"math"
	"testing"
	"time"

	"github.com/dbsim/dbsim/bufmgr"
	"github.com/dbsim/dbsim/trace"
)

func TestCleanerAloneWritesOldestFirst(t *testing.T) {
	var c clock
	written := map[bufmgr.Frame]time.Duration{}
	cleaner := newCleaner(&c, 4, 50*ms, func(f bufmgr.Frame) { written[f] = c.now })
	for f, at := range []time.Duration{0, 10 * ms, 20 * ms, 20 * ms} {
		c.now = at
		cleaner.add(bufmgr.Frame(f))
	}
	cleaner.remove(1)
	cleaner.remove(1)
	for range 2 {
		tick(t, &c, cleanerDue)
		cleaner.writeOldPages()
	}
	expect(t, "written", written, map[bufmgr.Frame]time.Duration{0: 50 * ms, 2: 70 * ms, 3: 70 * ms})
	expect(t, "the next event", c.nextTime(), math.MaxInt64)
}

func TestCleanerWritesAtTheAgeLimit(t *testing.T) {
	// One page is dirtied every 10 ms and never evicted.
	config := Config{Workload: workloadOf(t, nil, writesOf(1, 10*ms, false)), NCQ: 1, Sharing: FullSharing, Manager: "lru", Frames: 4, Disk: steadyDisk(ms)}
	near(t, "writes without a cleaner", mustRun(t, config).WritesPerQuery, 0, 0)
	config.Writes.MaxAge = 95 * ms
	near(t, "writes", mustRun(t, config).WritesPerQuery, 0.1, 0.002)
}

func TestCleanerLeavesTemporariesThatWillBeDropped(t *testing.T) {
	temp := []trace.File{{Name: "temp", Kind: trace.Temporary}}
	config := Config{
		Workload: workloadOf(t, temp, writesOf(3, 10*ms, true)), NCQ: 1, Manager: "lru", Frames: 8, Disk: steadyDisk(ms),
		Writes: Writes{MaxAge: ms}, Statistics: exactly(20),
	}
	near(t, "writes", mustRun(t, config).WritesPerQuery, 3, 0)
	config.Writes.DropTemporaries = true
	near(t, "writes when they are dropped", mustRun(t, config).WritesPerQuery, 0, 0)
}
