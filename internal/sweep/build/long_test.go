package build_test

import (
	"reflect"
	"strings"
	"testing"

	"github.com/dbsim/dbsim/internal/core/compiled"
	"github.com/dbsim/dbsim/internal/sweep/build"
	"github.com/dbsim/dbsim/internal/sweep/spec"
	"github.com/dbsim/dbsim/internal/sweep/sweeptest"
)

func TestALongTraceGetsOnlyTheHintsThatAreReadAndRunsTheSame(t *testing.T) {
	// Its queries are scans that are long enough for PostgreSQL's ring, and the last are measured.
	const text = `
workload: {ncq: 3, sharing: full, queries: {q: {generator: loop, pages: 5000, references: 1_100_000, length: 100, after_end: repeat}}}
buffer.frames: 200
hardware: {disk: nvme, cores: 2}
statistics: {warm_up: 10_700, max_queries: 100}`
	all := sweeptest.MustPlan(t, text, "buffer.manager=lru,postgres,foreign")
	hinted := func(plan *build.Plan) bool {
		set := compiled.Of(plan.Configs[0].Workload)
		return set.Variant(0, set.Types[0].Variants()-1).Hinted
	}
	if !hinted(all) {
		t.Error("another module's manager gets no hints")
	}
	for i, manager := range []string{"lru", "postgres"} {
		alone := sweeptest.MustPlan(t, text, "buffer.manager="+manager)
		if hinted(alone) || alone.Sweep.Runs[0].ID != all.Sweep.Runs[i].ID {
			t.Errorf("%s alone gets all hints, or has another id", manager)
		}
		if manager == "postgres" && !reflect.DeepEqual(simulate(t, alone.Configs[0]), simulate(t, all.Configs[i])) {
			t.Errorf("%s alone runs differently", manager)
		}
	}
}

func TestWhatNoTraceCouldMendIsRefusedBeforeOneIsRead(t *testing.T) {
	t.Chdir(t.TempDir())
	sweeptest.Write(t, "bad.txt", strings.Repeat("1\n", 100_000)+"what? no\n")
	e, err := spec.Parse(spec.Source{Text: []byte("workload.queries.q.trace: bad.txt\nbuffer: {frames: 9, manager: [lru, opt]}")})
	if err == nil {
		_, err = new(build.Planner).Plan(t.Context(), e)
	}
	if err == nil || !strings.Contains(err.Error(), "future") {
		t.Errorf("got %v, want the refusal of opt", err)
	}
}
