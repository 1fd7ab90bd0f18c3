package sim

import (
	"context"
	"math"
	"testing"
	"time"

	"github.com/dbsim/dbsim/hardware"
	"github.com/dbsim/dbsim/trace"
	"github.com/dbsim/dbsim/workload"
)

const ms = time.Millisecond

// steadyDisk takes exactly so long for every operation.
func steadyDisk(service time.Duration) hardware.Disk {
	return hardware.Disk{ReadLatency: service, WriteLatency: service}
}

// scanOf reads so many pages of one file once each, with the same CPU time before each.
func scanOf(pages int, cpu time.Duration) []trace.Event {
	events := make([]trace.Event, pages)
	for i := range events {
		events[i] = trace.Event{Page: uint64(i), CPU: cpu}
	}
	return events
}

// workloadOf makes one type, of equal weight, from each list of events.
func workloadOf(t testing.TB, files []trace.File, queries ...[]trace.Event) *workload.Workload {
	t.Helper()
	if files == nil {
		files = []trace.File{{Name: "table"}}
	}
	var types []workload.Type
	for i, events := range queries {
		types = append(types, workload.Type{Name: string(rune('a' + i)), Weight: 1, Source: (&trace.Trace{Files: files, Events: events}).Source()})
	}
	w, err := workload.New(types)
	if err != nil {
		t.Fatal(err)
	}
	return w
}

func thesisMix(t testing.TB, weights []float64) *workload.Workload {
	t.Helper()
	var types []workload.Type
	for i, weight := range weights {
		name := workload.ThesisNames()[i]
		query, err := workload.Thesis(name, nil)
		if err != nil {
			t.Fatal(err)
		}
		types = append(types, workload.Type{Name: name, Weight: weight, Source: query.Source()})
	}
	w, err := workload.New(types)
	if err != nil {
		t.Fatal(err)
	}
	return w
}

func m1(t testing.TB) *workload.Workload { return thesisMix(t, workload.Mixes()[0].Weights) }

// exactly measures so many queries, in 20 batches.
func exactly(queries int) Statistics {
	return Statistics{BatchQueries: queries / 20, MaxQueries: queries}
}

func mustStart(t testing.TB, config Config) *engine {
	t.Helper()
	e, err := newEngine(config)
	if err != nil {
		t.Fatal(err)
	}
	return e
}

func mustRun(t testing.TB, config Config) Result {
	t.Helper()
	result, err := Run(context.Background(), config)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// near checks a value to within a share of the wanted one.
func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*math.Abs(want)+1e-9) {
		t.Errorf("%s = %.6g, want %.6g within %g%%", what, got, want, 100*tolerance)
	}
}
