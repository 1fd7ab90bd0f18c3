package sim

import (
	"testing"
	"time"

	"github.com/dbsim/dbsim/hardware"
	"github.com/dbsim/dbsim/trace"
)

// Each query computes for 10 ms, reads for 10 ms, and does both again; two are let in at a time.
func TestTimelineByHand(t *testing.T) {
	for _, manager := range []string{"lru", "hot"} {
		r := mustRun(t, Config{
			Workload: workloadOf(t, nil, hinted(2, trace.LRU, scanOf(2, 10*ms))), NCQ: 3, Manager: manager, Frames: 10,
			CPU: hardware.CPU{Cores: 2, Quantum: time.Second}, Disk: steadyDisk(10 * ms), Timeline: 40 * ms, Statistics: exactly(20),
			LoadControl: "static", LoadControlParams: map[string]string{"limit": "2"},
		})
		expect(t, "changes", r.Timeline.Changes, []Change{
			{Kind: Admitted, Slot: 0, Type: "a"}, {Kind: Admitted, Slot: 1, Type: "a"},
			{Time: 40 * ms, Kind: Finished, Slot: 0, Type: "a"}, {Time: 40 * ms, Kind: Admitted, Slot: 2, Type: "a"},
		})
		expect(t, "at 15 ms", r.Timeline.Samples[150], Sample{Time: 15 * ms, Frames: []int{1, 1, 0}, DiskQueue: 2, Active: 2, Waiting: 1})
		expect(t, "at 35 ms", r.Timeline.Samples[350], Sample{Time: 35 * ms, Frames: []int{2, 1, 0}, DiskQueue: 1, Active: 2, Waiting: 1})
	}
}
