package experiment

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/dbsim/dbsim/bufmgr"
	"github.com/dbsim/dbsim/param"
)

// These are taken before init registers more managers.
var BuiltInSchema, BuiltInKeys = Schema(), KeysBySection()

// Two managers stand for those of another module.
func init() {
	lru, _ := bufmgr.Lookup("lru")
	bufmgr.Register(bufmgr.Spec{
		Name: "foreign", Params: []param.Spec{{Name: "depth", Help: "unused", Default: "2"}},
		New: func(pool *bufmgr.Pool, params param.Values) bufmgr.Manager { return lru.New(pool, params) },
	})
	bufmgr.Register(bufmgr.Spec{Name: "panicky", New: func(*bufmgr.Pool, param.Values) bufmgr.Manager { panic("out of order") }})
}

func write(t *testing.T, path, contents string) string {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(contents), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

// thesisPlanner spares most tests the building of the same workloads.
var thesisPlanner Planner

// tryPlan plans a file named e.yaml in the working folder.
func tryPlan(t *testing.T, text string, sets ...string) (*Plan, error) {
	t.Helper()
	e, err := Read(strings.NewReader(text), "e.yaml", sets...)
	if err != nil {
		return nil, err
	}
	if strings.Contains(text, "queries") {
		return new(Planner).Plan(t.Context(), e)
	}
	return thesisPlanner.Plan(t.Context(), e)
}

func mustPlan(t *testing.T, text string, sets ...string) *Plan {
	t.Helper()
	plan, err := tryPlan(t, text, sets...)
	if err != nil {
		t.Fatalf("%q %q: %v", text, sets, err)
	}
	return plan
}

// points spells the runs by the given keys, or else by the swept ones.
func points(plan *Plan, keys ...string) string {
	if len(keys) == 0 {
		keys = plan.Sweep.Swept()
	}
	var runs []string
	for _, run := range plan.Sweep.Runs {
		var values []string
		for _, key := range keys {
			if value, ok := run.Settings[key]; ok {
				values = append(values, value)
			}
		}
		runs = append(runs, strings.Join(values, " "))
	}
	return strings.Join(runs, ", ")
}

func explanation(plan *Plan) string {
	var log strings.Builder
	plan.Explain(&log, 100)
	return log.String()
}
