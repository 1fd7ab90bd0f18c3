// Package sweeptest has what the tests of spec, build and runner share. It registers two managers and a load controller.
package sweeptest

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/dbsim/dbsim/bufmgr"
	"github.com/dbsim/dbsim/internal/sweep/build"
	"github.com/dbsim/dbsim/internal/sweep/spec"
	"github.com/dbsim/dbsim/loadctl"
	"github.com/dbsim/dbsim/param"
)

// The schema and the keys as they are before init registers more managers.
var (
	BuiltInSchema = spec.Schema()
	BuiltInKeys   = spec.KeysBySection()
)

// These stand for those of another module.
func init() {
	lru, _ := bufmgr.Lookup("lru")
	bufmgr.Register(bufmgr.Spec{
		Name: "foreign", Params: []param.Spec{{Name: "depth", Help: "unused", Default: "2"}},
		New: func(pool *bufmgr.Pool, params param.Values) bufmgr.Manager { return lru.New(pool, params) },
	})
	bufmgr.Register(bufmgr.Spec{Name: "panicky", New: func(*bufmgr.Pool, param.Values) bufmgr.Manager { panic("out of order") }})

	// Its limit and its interval have the names of built-in parameters, and nothing else in common with them.
	none, _ := loadctl.Lookup("none")
	loadctl.Register(loadctl.Spec{Name: "outside", New: none.New, Params: []param.Spec{
		{Name: "limit", Help: "unused", Kind: param.Number, Default: "2.5"},
		{Name: "interval", Help: "unused", Kind: param.Choice, Default: "auto", Choices: []string{"auto", "never"}},
	}})
}

// Write makes a file and its folder, and returns the path.
func Write(t *testing.T, path, contents string) string {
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
var thesisPlanner build.Planner

// TryPlan plans a file named e.yaml in the working folder.
func TryPlan(t *testing.T, text string, sets ...string) (*build.Plan, error) {
	t.Helper()
	e, err := spec.Read(strings.NewReader(text), "e.yaml", sets...)
	if err != nil {
		return nil, err
	}
	if strings.Contains(text, "queries") {
		return new(build.Planner).Plan(t.Context(), e)
	}
	return thesisPlanner.Plan(t.Context(), e)
}

// MustPlan is [TryPlan] for a file that is valid.
func MustPlan(t *testing.T, text string, sets ...string) *build.Plan {
	t.Helper()
	plan, err := TryPlan(t, text, sets...)
	if err != nil {
		t.Fatalf("%q %q: %v", text, sets, err)
	}
	return plan
}

// Points spells the runs by the given keys, or else by the swept ones.
func Points(plan *build.Plan, keys ...string) string {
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

// Explanation is all that the plan has to say.
func Explanation(plan *build.Plan) string {
	var log strings.Builder
	plan.Explain(&log, 100)
	return log.String()
}
