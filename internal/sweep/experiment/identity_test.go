package experiment

import (
	"reflect"
	"strings"
	"testing"

	"github.com/google/uuid"

	"github.com/dbsim/dbsim/trace"
	"github.com/dbsim/dbsim/workload"

	"github.com/dbsim/dbsim/sim"
)

func TestIDFollowsWhatTheResultDependsOn(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "a.txt", "1\n2\n1\n")
	write(t, "elsewhere/b.txt", "# the same references\r\n1\r\n2\r\n1")
	write(t, "c.txt", "1\n2\n2\n")
	id := func(sets string) string {
		return mustPlan(t, "workload.queries.q.trace: a.txt\nbuffer.frames: 50", strings.Fields(sets)...).Sweep.Runs[0].ID
	}
	base := id("")
	if uuid.MustParse(base).Version() != 5 {
		t.Errorf("%s is no UUIDv5", base)
	}
	for _, sets := range []string{
		"name=other description=words", "workload.queries.q.trace=elsewhere/b.txt", "seed=1 statistics.confidence=0.9 buffer.manager=DBMIN",
		"load_control.threshold=87% buffer.lru-k.k=3 workload.thesis.results=tuple", `cases=[{"label":"x"}]`, "seed=1..5",
	} {
		if id(sets) != base {
			t.Errorf("%s changes the id", sets)
		}
	}
	seen := map[string]string{base: "the base"}
	for _, sets := range []string{
		"workload.queries.q.trace=c.txt", "workload.queries.q.cpu_per_reference=1ms", "workload.queries.q.length=2", "workload.mix=I",
		"workload.mix=I workload.thesis.results=tuple", `workload.mix={"I":1,"q":1}`, `workload.mix={"I":1,"q":2}`, "buffer.frames=51",
		"buffer.qls.hint_factor=2", "load_control.rule=feedback", "load_control.rule=feedback load_control.threshold=87%",
		"hardware.disk=nvme", "hardware.rpm=7200", "statistics.precision=1%", "timeline=1s", "seed=2", "seed=0",
	} {
		if other, ok := seen[id(sets)]; ok {
			t.Errorf("%s has the id of %s", sets, other)
		}
		seen[id(sets)] = sets
	}
}

// The wanted id was worked out apart from this code, from the text in runID. If
// it moves, as it would by naming keys at their default, every stored run is lost.
func TestIDIsStableAcrossReleases(t *testing.T) {
	e, err := Parse(Source{Text: []byte("workload.ncq: 16\nbuffer: {manager: clock, frames: 100}")})
	if err != nil {
		t.Fatal(err)
	}
	w := &built{digest: "abc"}
	err = e.each(func(p *point) error {
		id, err := (&Planner{otherModel: 1}).runID(p, sim.Config{}, p.settings(p.config(w), nil), w)
		if id != "ca9b4578-dde2-546f-b728-ca14a05cda18" {
			t.Errorf("the id is %s", id)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}

func TestForeignManagerIsTiedToTheProgram(t *testing.T) {
	const text = "buffer.manager: [lru, foreign]"
	before, actual := mustPlan(t, text).Sweep.Runs, programDigest
	t.Cleanup(func() { programDigest = actual })
	programDigest = func() (string, error) { return "rebuilt", nil }
	if after := mustPlan(t, text).Sweep.Runs; after[0].ID != before[0].ID || after[1].ID == before[1].ID {
		t.Errorf("a rebuild turned %s, %s into %s, %s", before[0].ID, before[1].ID, after[0].ID, after[1].ID)
	}
	for _, name := range []string{"qls", "arc", "pff", "mru", "postgres"} {
		if !isBuiltIn(name) {
			t.Errorf("%s is taken for another module's", name)
		}
	}
}

// A field that is added to these types fails here until the digest covers it.
func TestDigestCoversEveryFieldOfAnEvent(t *testing.T) {
	sample := trace.Trace{
		Files:  []trace.File{{}},
		Events: []trace.Event{{Op: trace.Begin, Query: &trace.QueryInfo{}}, {Op: trace.Open, Hint: &trace.Hint{}}, {}},
	}
	digest := func() string {
		source := newDigested(workload.Type{Source: sample.Source()})
		if _, err := trace.ReadAll(source); err != nil {
			t.Fatal(err)
		}
		return source.sum()
	}
	for _, part := range []any{&sample.Files[0], sample.Events[0].Query, sample.Events[1].Hint, &sample.Events[2]} {
		for field, value := range reflect.ValueOf(part).Elem().Fields() {
			before := digest()
			switch {
			case field.Name == "Time" || field.Name == "Txn" || value.Kind() == reflect.Pointer:
				continue
			case value.CanInt():
				value.SetInt(1)
			case value.CanUint():
				value.SetUint(1)
			case value.Kind() == reflect.Bool:
				value.SetBool(true)
			default:
				value.SetString("x")
			}
			if digest() == before {
				t.Errorf("%T.%s is not in the digest", part, field.Name)
			}
		}
	}
}
