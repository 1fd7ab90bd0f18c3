package build_test

import (
	"strings"
	"testing"

	"github.com/google/uuid"

	"github.com/dbsim/dbsim/internal/sweep/build"
	"github.com/dbsim/dbsim/internal/sweep/spec"
	"github.com/dbsim/dbsim/internal/sweep/sweeptest"
)

func TestIDFollowsWhatTheResultDependsOn(t *testing.T) {
	t.Chdir(t.TempDir())
	sweeptest.Write(t, "a.txt", "1\n2\n1\n")
	sweeptest.Write(t, "elsewhere/b.txt", "# the same references\r\n1\r\n2\r\n1")
	sweeptest.Write(t, "c.txt", "1\n2\n2\n")
	id := func(sets string) string {
		return sweeptest.MustPlan(t, "workload.queries.q.trace: a.txt\nbuffer.frames: 50", strings.Fields(sets)...).Sweep.Runs[0].ID
	}
	base := id("")
	if uuid.MustParse(base).Version() != 5 {
		t.Errorf("%s is no UUIDv5", base)
	}
	for _, sets := range []string{
		"name=other description=words", "workload.queries.q.trace=elsewhere/b.txt", "seed=1 statistics.confidence=0.9 buffer.manager=DBMIN",
		"load_control.threshold=87% buffer.lru-k.k=3 workload.thesis.results=page", `cases=[{"label":"x"}]`, "seed=1..5",
	} {
		if id(sets) != base {
			t.Errorf("%s changes the id", sets)
		}
	}
	seen := map[string]string{base: "the base"}
	for _, sets := range []string{
		"workload.queries.q.trace=c.txt", "workload.queries.q.cpu_per_reference=1ms", "workload.queries.q.length=2", "workload.mix=I",
		"workload.mix=I workload.thesis.results=page", `workload.mix={"I":1,"q":1}`, `workload.mix={"I":1,"q":2}`, "buffer.frames=51",
		"buffer.qls.hint_factor=2", "load_control.rule=feedback", "load_control.rule=feedback load_control.threshold=87%",
		"hardware.disk=nvme", "hardware.rpm=7200", "statistics.precision=1%", "timeline=1s", "seed=2", "seed=0",
	} {
		if other, ok := seen[id(sets)]; ok {
			t.Errorf("%s has the id of %s", sets, other)
		}
		seen[id(sets)] = sets
	}
}

func TestOnlyARunThatFillsUntimedHasAnotherID(t *testing.T) {
	runs := sweeptest.MustPlan(t, "buffer.frames: [100, 60000]\nstatistics.untimed_from: [never, 50000, 200]").Sweep.Runs
	small, large := runs[:3], runs[3:]
	if small[0].ID != small[1].ID || small[0].ID != small[2].ID || large[0].ID == large[1].ID || large[1].ID != large[2].ID {
		t.Errorf("the runs are %v", runs)
	}
}

func TestForeignCodeIsTiedToTheProgram(t *testing.T) {
	const text = "cases: [{buffer.manager: lru}, {buffer.manager: foreign}, {load_control.rule: outside}]"
	before, actual := sweeptest.MustPlan(t, text).Sweep.Runs, build.ProgramDigest
	t.Cleanup(func() { build.ProgramDigest = actual })
	build.ProgramDigest = func() (string, error) { return "rebuilt", nil }
	if after := sweeptest.MustPlan(t, text).Sweep.Runs; after[0].ID != before[0].ID || after[1].ID == before[1].ID || after[2].ID == before[2].ID {
		t.Errorf("a rebuild turned %v into %v", before, after)
	}
	for _, name := range []string{"qls", "arc", "pff", "mru", "postgres"} {
		if !spec.IsBuiltInManager(name) {
			t.Errorf("%s is taken for another module's", name)
		}
	}
}
