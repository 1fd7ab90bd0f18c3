package experiment

import "testing"

// BenchmarkPlan is the cost of checking and naming runs, which every shard pays for the whole sweep.
func BenchmarkPlan(b *testing.B) {
	e, err := Load("m1", "seed=1..100")
	if err != nil {
		b.Fatal(err)
	}
	var plan *Plan
	for b.Loop() {
		if plan, err = new(Planner).Plan(b.Context(), e); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(float64(b.Elapsed().Microseconds())/float64(b.N*len(plan.Sweep.Runs)), "µs/run")
}
