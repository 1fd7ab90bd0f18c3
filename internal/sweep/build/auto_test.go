package build_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/dbsim/dbsim/internal/sweep/spec"
	"github.com/dbsim/dbsim/internal/sweep/store"
	"github.com/dbsim/dbsim/internal/sweep/sweeptest"
)

func TestAutoFramesFitEveryManagerAlike(t *testing.T) {
	t.Chdir(t.TempDir())
	// Many queries that need one frame, and a rare one that loops over 40 pages and writes them.
	text := "transaction,page,op\n"
	for i := range 2000 {
		text += fmt.Sprintf("%d,%d,read\n", i, i)
	}
	for i := range 120 {
		text += fmt.Sprintf("9999,%d,write\n", i%40)
	}
	sweeptest.Write(t, "t.csv", text)
	plan := sweeptest.MustPlan(t, "workload: {queries: {q: {trace: t.csv}}}\nbuffer: {manager: [qls, lru]}\nwrites: {db_cache: [false, true]}")
	if got, want := sweeptest.Points(plan, store.Manager, store.Frames), "qls 41, qls 81, lru 41, lru 81"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestAutoIntervalFollowsTheHardware(t *testing.T) {
	const text = "workload: {mix: I}\nload_control: {rule: feedback}"
	for sets, want := range map[string]string{
		"seed=1":                  "100ms",
		"hardware.cpu_speed=1000": "100ms",
		"hardware.disk=nvme hardware.cpu_speed=1000":                          "212µs",
		"hardware.disk=nvme hardware.cpu_speed=1000 workload.arrival_rate=10": "5ms",
		"hardware.disk=nvme hardware.cpu_speed=1000 workload.think_time=1h":   "100ms",
		"hardware.disk=nvme hardware.cpu_speed=1000 load_control.interval=1s": "1s",
	} {
		if got := sweeptest.MustPlan(t, text, strings.Fields(sets)...).Configs[0].LoadControlParams[spec.IntervalParam]; got != want {
			t.Errorf("%s: got %s, want %s", sets, got, want)
		}
	}
	runs := sweeptest.MustPlan(t, text, "load_control.interval=auto,100ms,50ms").Sweep.Runs
	if runs[0].ID != runs[1].ID || runs[0].ID == runs[2].ID {
		t.Errorf("auto, 100ms and 50ms have the ids %s, %s and %s", runs[0].ID, runs[1].ID, runs[2].ID)
	}
}
