package sim

import (
	"testing"

	"github.com/dbsim/dbsim/internal/core/compiled"
	"github.com/dbsim/dbsim/trace"
)

func TestSurplusIsInMeanQueriesAndIncludesWorkUnderWay(t *testing.T) {
	// One query has 10 ms, 2 pages and 4 steps, and the other 30 ms, 14 pages and 16 steps.
	short, long := append(scanOf(2, 5*ms), trace.Event{}), append(scanOf(14, 2*ms), trace.Event{CPU: 2 * ms})
	set := compiled.Of(workloadOf(t, nil, short, long))
	small, large := set.Variant(0, 0), set.Variant(1, 0)
	// The mean query has 20 ms, 8 pages and 10 steps.
	a := newAdjustment(set, 2)
	a.weights = nil
	a.count(&query{querySpec: querySpec{variant: large}})

	e := &engine{scheduler: *oneCore(&clock{}, 2)}
	q := &e.scheduler.queries[1]
	q.begin(&querySpec{variant: small})
	q.length = small.Steps
	q.CPU, q.next = 2*ms, 3 // two steps of four are done, in what would be 4 ms at a speed of 1
	e.scheduler.wake(q)

	var now tally
	a.fillIn(&now, e.underWay())
	near(t, "CPU time", now[firstSurplus], (10+4)/20.0, 1e-12)
	near(t, "pages", now[firstSurplus+1], (6+1)/8.0, 1e-12)
	near(t, "steps", now[firstSurplus+2], (6+2)/10.0, 1e-12)

	byType := newAdjustment(set, 2)
	byType.count(&query{querySpec: querySpec{turn: compiled.Turn{Type: 1}}})
	byType.fillIn(&now, e.underWay())
	near(t, "small queries", now[firstSurplus], -0.5+(0.4+0.5)/2, 1e-12)
	near(t, "large ones", now[firstSurplus+1], 0.5, 1e-12)
}
