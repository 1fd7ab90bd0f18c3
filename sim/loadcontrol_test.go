package sim

import (
	"testing"
	"time"

	"github.com/dbsim/dbsim/hardware"
	"github.com/dbsim/dbsim/loadctl"
)

// sampleLog is a controller whose limit is the number of samples that it has seen.
type sampleLog []loadctl.Sample

func (l *sampleLog) Limit() int               { return len(*l) }
func (*sampleLog) Interval() time.Duration    { return 100 * ms }
func (l *sampleLog) Observe(s loadctl.Sample) { *l = append(*l, s) }

func TestEachSampleCoversOneIntervalPerCoreAndChannel(t *testing.T) {
	var c clock
	var log sampleLog
	l := loadControl{clock: &c, controller: &log, servers: servers{cores: 2, channels: 4}, readTime: 10 * ms, deadlockTimeout: time.Second}
	l.start()
	for i, now := range []tally{
		{elapsed: float64(100 * ms), cpuTime: float64(80 * ms), diskTime: float64(100 * ms), reads: 8},
		{elapsed: float64(200 * ms), cpuTime: float64(100 * ms), diskTime: float64(400 * ms), reads: 20, overheadCPU: float64(5 * ms), finished: 2, idleTime: float64(3 * ms), deadlocks: 2},
	} {
		tick(t, &c, loadSampleDue)
		expect(t, "time", float64(c.now), now[elapsed])
		expect(t, "limit", l.observe(now, 7+i, i), i+1)
	}
	expect(t, "samples", log, sampleLog{
		{DiskUtil: 0.25, CPUTime: 40 * ms, PagingTime: 20 * ms, Active: 7, Work: 80 * ms},
		{DiskUtil: 0.75, CPUTime: 10 * ms, PagingTime: 30 * ms, Active: 8, Waiting: 1, Work: 15 * ms, Finished: 2, Idle: 3 * ms, Deadlock: time.Second},
	})
}

// Three scans keep the disk busy, so every second sample lowers the limit: to 2 at
// 20 ms, and to 1 at 40 ms. Their reads end at 11, 21, 31 and 41 ms, and each is
// followed a millisecond later by that query's next fault.
func TestAQueryBeyondTheLimitIsSuspendedAtItsNextFault(t *testing.T) {
	r := mustRun(t, Config{
		Workload: workloadOf(t, nil, scanOf(10, ms)), NCQ: 3, Manager: "lru", Frames: 50, Deactivation: Faulting,
		CPU: hardware.CPU{Quantum: time.Second}, Disk: steadyDisk(10 * ms), Timeline: 60 * ms, Statistics: exactly(20),
		LoadControl: "feedback", LoadControlParams: map[string]string{"threshold": "10%", "interval": "10ms", "samples": "2", "step": "1", "confidence": "90%"},
	})
	expect(t, "changes after the admissions", r.Timeline.Changes[3:], []Change{
		{Time: 22 * ms, Kind: Suspended, Slot: 1, Type: "a"},
		{Time: 42 * ms, Kind: Suspended, Slot: 0, Type: "a"},
	})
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

func TestLifetimeControlCountsChannels(t *testing.T) {
	disk := steadyDisk(8 * ms)
	disk.Channels = 16
	r := mustRun(t, Config{Workload: workloadOf(t, nil, scanOf(20, ms)), NCQ: 12, Manager: "lru", Frames: 50, Disk: disk, LoadControl: "l=s"})
	near(t, "queries active, since 16 channels keep up with the CPU", r.MeanMPL, 12, 1e-9)
}
