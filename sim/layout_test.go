package sim

import (
	"testing"

	"github.com/dbsim/dbsim/trace"
)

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

func TestEachSharedCopyIsReadOnce(t *testing.T) {
	for sharing, copies := range map[Sharing]int64{FullSharing: 1, HalfSharing: 3} {
		e := mustStart(t, Config{Workload: workloadOf(t, nil, scanOf(4, ms)), NCQ: 5, Sharing: sharing, Manager: "lru", Frames: 100, Statistics: exactly(20)})
		if err := e.run(t.Context()); err != nil {
			t.Fatal(err)
		}
		expect(t, string(sharing)+": misses from the start", e.misses, 4*copies)
	}
}
