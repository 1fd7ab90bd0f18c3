package build_test

import (
	"testing"

	"github.com/dbsim/dbsim/internal/sweep/build"
	"github.com/dbsim/dbsim/internal/sweep/spec"
)

// BenchmarkPlan is the cost of checking and naming runs, which every shard pays for the whole sweep.
func BenchmarkPlan(b *testing.B) {
	e, err := spec.Load("m1", "seed=1..100")
	if err != nil {
		b.Fatal(err)
	}
	var plan *build.Plan
	for b.Loop() {
		if plan, err = new(build.Planner).Plan(b.Context(), e); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(float64(b.Elapsed().Microseconds())/float64(b.N*len(plan.Sweep.Runs)), "µs/run")
}
