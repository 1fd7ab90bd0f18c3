package querystats

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/dbsim/dbsim/trace"
	"github.com/dbsim/dbsim/workload"
)

func TestWorkingSetFunctionsByHand(t *testing.T) {
	// Pages 1 2 2 2 1 3 at 5, 6, 8, 10, 14 and 15 seconds.
	var events []trace.Event
	for _, e := range [][2]int{{1, 5}, {2, 1}, {2, 2}, {2, 2}, {1, 4}, {3, 1}} {
		events = append(events, trace.Event{Page: uint64(e[0]), CPU: time.Duration(e[1]) * time.Second})
	}
	w, err := workload.New([]workload.Type{{Name: "q", Weight: 1, Source: (&trace.Trace{Files: []trace.File{{}}, Events: events}).Source()}})
	if err != nil {
		t.Fatal(err)
	}
	references := Of([]*workload.Workload{w})[0].Timed()
	if got := references.Intervals(); !slices.Equal(got, []time.Duration{2 * time.Second, 2 * time.Second, 9 * time.Second}) {
		t.Error(got)
	}
	// At 3 s the sets have 2, 2, 1, 1 and 2 pages, for 1, 2, 2, 4 and 1 of the 10 seconds.
	for window, want := range map[time.Duration][2]float64{3: {0.4, 1.4}, 9: {0.3, 2.1}} {
		if rate, size := references.WorkingSet(window * time.Second); math.Abs(rate-want[0])+math.Abs(size-want[1]) > 1e-9 {
			t.Errorf("window %d: rate %v and size %v, want %v", window, rate, size, want)
		}
	}
}
