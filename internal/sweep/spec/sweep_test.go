package spec_test

import (
	"reflect"
	"strings"
	"testing"

	"github.com/dbsim/dbsim/configs"
	"github.com/dbsim/dbsim/hardware"
	"github.com/dbsim/dbsim/internal/sweep/build"
	"github.com/dbsim/dbsim/internal/sweep/store"
	"github.com/dbsim/dbsim/internal/sweep/sweeptest"
	"github.com/dbsim/dbsim/sim"
)

func TestSweeps(t *testing.T) {
	for _, c := range []struct{ text, sets, want string }{
		{"workload: {ncq: [1..3, 8, 16..64 step x2]}", "", "1, 2, 3, 8, 16, 32, 64"},
		{"workload: {ncq: 1..10 step 4}", "", "1, 5, 9"},
		{"load_control: {rule: feedback, threshold: 10%..70% step 0.2}", "", "0.1, 0.3, 0.5, 0.7"},
		{"hardware: {quantum: 1ms..1s step x10}", "", "1ms, 10ms, 100ms, 1s"},
		{"seed: [2, 1]\nbuffer: {manager: [lru, fifo]}", "", "lru 2, lru 1, fifo 2, fifo 1"},
		{"workload: {mix: [II..IV, m2]}\nbuffer: {frames: 99}", "", "II, III, IV, M2"},
		{"workload: {mix: [{V: 1, I: [0, 3]}, {II: 25%, I: 75%}]}\nbuffer: {frames: 99}", "", "V:1, I:3 V:1, I:0.75 II:0.25"},
		{"workload: {mix: [I, V]}", "", "I 24, V 136"},
		{"workload: {mix: I}\nbuffer: {frames: [auto, 24, 25]}", "", "24, 25"},

		// A key that does not apply multiplies nothing.
		{"load_control: {rule: [none, static, feedback], threshold: [50%, 87%], limit: 1..2}", "", "none, static 1, static 2, feedback 0.5, feedback 0.87"},
		{"buffer: {manager: [lru, lru-k, foreign], lru-k: {k: 2..3}, foreign.depth: [1, 5]}", "", "lru, lru-k 2, lru-k 3, foreign 1, foreign 5"},
		{"buffer: {manager: [lru, ws], deactivation: [faulting, least-cpu]}", "", "lru, ws faulting, ws least-cpu"},
		{"writes: {db_cache: [no, yes], abort_rate: [0, 5%]}", "", "false, true 0, true 0.05"},

		{"seed: 1..2\ncases:\n- buffer.manager: qls\n- {buffer: {manager: lru}, load_control.rule: feedback}", "", "qls none 1, qls none 2, lru feedback 1, lru feedback 2"},
		{"seed: 1..2\ncases: [{label: a}, {seed: 3}]", "", "a 1, a 2, case 2 3"},
		{"cases: [{seed: 1..2}, {seed: 2..3}]", "", "1, 2, 3"},
		{"workload.mix: {I: 1}\nbuffer.frames: 99\ncases: [{}, {workload.mix: {V: 2}}]", "", "I:1, V:2"},

		{"seed: 1..9", "seed=4,5", "4, 5"},
		{"seed: 1..9", "seed=1 SEED=[4,5..6]", "4, 5, 6"},
		{"cases: [{seed: 1, workload.ncq: 1}, {seed: 2, workload.ncq: 2}]", "seed=7", "1, 2"},
		{"workload.mix: {I: 1, V: 1}\nbuffer.frames: 99", "workload.mix.I=2,3", "I:2 V:1, I:3 V:1"},
	} {
		if got := sweeptest.Points(sweeptest.MustPlan(t, c.text, strings.Fields(c.sets)...)); got != c.want {
			t.Errorf("%q %s gave %s, want %s", c.text, c.sets, got, c.want)
		}
	}
}

func TestNothingIsLeftOutSilently(t *testing.T) {
	for text, want := range map[string]string{
		"buffer.manager: all":                                     "manager all leaves out a0, opt, vmin",
		"load_control.threshold: 87%":                             "e.yaml:1: load_control.threshold: has no effect, since it needs load_control.rule feedback",
		"seed: 1\nhardware:":                                      "e.yaml:2: hardware: is empty",
		"load_control.threshold: 50%\n":                           "",
		"workload: {mix: I, queries: {q: {trace: x, length: 3}}}": "workload.queries.q: has no effect, since no mix has it",
	} {
		if got := sweeptest.Explanation(sweeptest.MustPlan(t, text)); !strings.Contains(got, want) || strings.Count(got, "\n") != min(1, len(want)) {
			t.Errorf("%q gave %q, want %q", text, got, want)
		}
	}
}

// A field that is added to sim.Config fails here until a key sets it.
func TestEveryFieldOfAConfigHasAKey(t *testing.T) {
	plan, err := new(build.Planner).Load(t.Context(), "testdata/v1.yaml")
	if err != nil {
		t.Fatal(err)
	}
	set := map[string]bool{}
	var walk func(name string, value reflect.Value)
	walk = func(name string, value reflect.Value) {
		if value.Kind() != reflect.Struct {
			set[name] = set[name] || !value.IsZero()
			return
		}
		for i := range value.NumField() {
			walk(name+"."+value.Type().Field(i).Name, value.Field(i))
		}
	}
	later := sweeptest.MustPlan(t, `
hardware: {disk: hdd, idle_slowdown: 1}
statistics: {fill_references: 7}
workload: {classes: {a: {}}, phases: [{for: 1s}], start: cold, free_at_close: true}
writes: {wal_change_bytes: 1, wal_image_bytes: 2, log_bandwidth: 3MB, max_wal_size: 4GB,
  os_dirty_expire: 5s, os_dirty_background: 6%, checkpoint_flush: true, checkpoint_sync: true}`) // for the fields that came after that file
	for _, config := range append(plan.Configs, later.Configs...) {
		walk("Config", reflect.ValueOf(config))
	}
	for name, isSet := range set {
		if !isSet {
			t.Errorf("no key of testdata/v1.yaml sets %s", name)
		}
	}
}

func TestKeysReachTheirOwnFields(t *testing.T) {
	got := sweeptest.MustPlan(t, `
workload: {ncq: 3, sharing: half, think_time: 4ns}
buffer: {manager: lru-k, lru-k.k: 5, frames: 60, prefetch: 7, os_cache: 1KiB, copy_cpu: 15ns, miss_cpu: 16ns, cold_cpu: 18ns, warm_frames: 19}
load_control: {rule: static, limit: 2}
hardware: {disk: nvme, cores: 2, cpu_speed: 1.5, quantum: 3us, disks: 4, channels: 5, min_seek: 10ns, mean_seek: 20ns, max_seek: 30ns,
  cylinders: 9, rpm: 10, read_latency: 11ns, write_latency: 12ns, transfer_rate: 13, page_size: 14B, min_write_seek: 11ns, mean_write_seek: 21ns,
  idle_slowdown: 2.5, traced_cpu_util: 24%, busy_cpu_util: 25%}
statistics: {batches: 3, confidence: 95%, precision: 5%, warm_up: 6, batch_queries: 7, max_queries: 80}
writes: {max_age: 9ns, log_flush: 17ns, checkpoint_interval: 18s, wal_change_bytes: 20, wal_image_bytes: 21, log_bandwidth: 22MB, max_wal_size: 23MB, wal_segment_size: 1MB}
timeline: 10ns
seed: 11`).Configs[0]
	want := sim.Config{
		Seed: 11, Workload: got.Workload, NCQ: 3, Sharing: sim.HalfSharing, ThinkTime: 4, Manager: "lru-k", ManagerParams: got.ManagerParams, Frames: 60,
		Deactivation: sim.Faulting, Prefetch: sim.Prefetch{Depth: 7},
		Writes: sim.Writes{
			MaxAge: 9, LogFlush: 17, WAL: sim.WAL{ChangeBytes: 20, ImageBytes: 21, Bandwidth: 22 << 20},
			Checkpoints: sim.Checkpoints{Interval: 18e9, Spread: 0.9, MaxWALBytes: 23 << 20, SegmentBytes: 1 << 20},
		},
		OSCache: sim.OSCache{Pages: 1024 / 14, CopyCPU: 15}, MissCPU: 16, Crowding: sim.Crowding{ColdCPU: 18, WarmFrames: 19},
		LoadControl: "static", LoadControlParams: map[string]string{"limit": "2"}, Timeline: 10,
		CPU: hardware.CPU{Cores: 2, Speed: 1.5, Quantum: 3000}, IdleSlowdown: sim.IdleSlowdown{Extra: 2.5, TracedUtil: 0.24, BusyUtil: 0.25},
		Disk: hardware.Disk{
			Count: 4, Channels: 5, MinSeek: 10, MeanSeek: 20, MaxSeek: 30, Cylinders: 9, RPM: 10, ReadLatency: 11, WriteLatency: 12, TransferRate: 13, PageSize: 14,
			MinWriteSeek: 11, MeanWriteSeek: 21,
		},
		Statistics: sim.Statistics{Batches: 3, Confidence: 0.95, Precision: 0.05, PrecisionOf: "throughput", WarmUp: 6, UntimedFrom: 50000, BatchQueries: 7, MaxQueries: 80},
	}
	if !reflect.DeepEqual(got, want) || got.ManagerParams["k"] != "5" {
		t.Errorf("got %+v\nwant %+v", got, want)
	}
}

func TestPresetsCanRun(t *testing.T) {
	var planner build.Planner
	for _, name := range configs.Names() {
		plan, err := planner.Load(t.Context(), name)
		if err != nil {
			t.Fatal(err)
		}
		if plan.Sweep.Description == "" {
			t.Errorf("%s has no description for dbsim list", name)
		}
		if name == "m1" && (len(plan.Sweep.Runs) != 6*12 || strings.Join(plan.Sweep.Values(store.Frames), "") != "100") {
			t.Errorf("m1 has the runs %s", sweeptest.Points(plan))
		}
	}
}
