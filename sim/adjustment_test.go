package sim

import (
	"testing"

	"github.com/dbsim/dbsim/internal/core/compiled"
)

func TestSurplusIsInMeanQueriesAndIncludesWorkUnderWay(t *testing.T) {
	small := compiled.Query{CPU: 10 * ms, Pages: make([]int32, 2), Steps: make([]compiled.Step, 4)}
	large := compiled.Query{CPU: 30 * ms, Pages: make([]int32, 14), Steps: make([]compiled.Step, 16)}
	// The mean query has 20 ms, 8 pages and 10 steps.
	a := newAdjustment(&compiled.Set{Types: []compiled.Type{{Weight: 1, Variants: []compiled.Query{small, large}}}}, 2)
	a.count(&large)

	e := &engine{scheduler: *oneCore(&clock{}, 2)}
	q := &e.scheduler.queries[1]
	q.begin(order{program: &small, variant: &small})
	q.CPU, q.next = 2*ms, 3 // two steps of four are done, in what would be 4 ms at a speed of 1
	e.scheduler.wake(q)

	var now tally
	a.fillIn(&now, e.underWay())
	near(t, "CPU time", now[surplusCPU], (10+4)/20.0, 1e-12)
	near(t, "pages", now[surplusPages], (6+1)/8.0, 1e-12)
	near(t, "steps", now[surplusSteps], (6+2)/10.0, 1e-12)
}
