package sim

import (
	"testing"
	"time"

	"github.com/dbsim/dbsim/hardware"
	"github.com/dbsim/dbsim/trace"
)

// comparisonsUnderWS returns the entries of working sets that a lone query has examined, which is one for each page held at each recomputation.
func comparisonsUnderWS(t *testing.T, quantum time.Duration, events []trace.Event) float64 {
	r := mustRun(t, Config{
		Workload: workloadOf(t, nil, events), NCQ: 1, Manager: "ws", ManagerParams: map[string]string{"window": "1s"}, Frames: 10,
		CPU: hardware.CPU{Quantum: quantum}, Disk: steadyDisk(ms), Statistics: exactly(20),
	})
	return float64(r.Bookkeeping.Comparisons) / float64(r.Queries)
}

func TestWorkingSetIsRecomputedAtAFaultAndAQuantumsEndButNotAtAnOpen(t *testing.T) {
	faults := scanOf(3, ms)
	near(t, "comparisons at three faults", comparisonsUnderWS(t, time.Second, faults), 0+1+2, 0)

	open := trace.Event{Op: trace.Open, Instance: 1, CPU: ms, Hint: &trace.Hint{Size: 1, Policy: trace.LRU}}
	near(t, "with an open after them", comparisonsUnderWS(t, time.Second, append(faults, open)), 3, 0)

	hit := trace.Event{CPU: 25 * ms}
	near(t, "with two quanta that end after them", comparisonsUnderWS(t, 10*ms, append(faults, hit)), 3+2*3, 0)
}

func TestAnOpenDoesNotSuspendAQueryUnderWS(t *testing.T) {
	// Two queries hold one page each, which is the whole pool.
	open := trace.Event{Op: trace.Open, Instance: 1, CPU: 10 * ms, Hint: &trace.Hint{Size: 1, Policy: trace.LRU}}
	r := mustRun(t, Config{
		Workload: workloadOf(t, nil, append(scanOf(1, ms), open)), NCQ: 2, Manager: "ws", ManagerParams: map[string]string{"window": "1s"},
		Frames: 2, CPU: hardware.CPU{Quantum: time.Second}, Disk: steadyDisk(ms), Statistics: exactly(20),
	})
	near(t, "suspensions", r.SuspensionsPerQuery, 0, 0)
}
