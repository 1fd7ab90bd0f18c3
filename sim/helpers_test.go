package sim

import (
	"context"
	"math"
	"reflect"
	"testing"
	"time"

	"github.com/dbsim/dbsim/hardware"
	"github.com/dbsim/dbsim/internal/core/indexlist"
	"github.com/dbsim/dbsim/param"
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

// queriesOf makes the variants of one type.
func queriesOf(variants ...[]trace.Event) (events []trace.Event) {
	for _, variant := range variants {
		events = append(append(events, variant...), trace.Event{Op: trace.End})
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

// thesisMix has exactly the CPU times of table 4.2.
func thesisMix(t testing.TB, weights []float64) *workload.Workload {
	t.Helper()
	settings, err := param.Resolve(workload.ThesisSettings(), map[string]string{"reference_cpu": "0s"})
	if err != nil {
		t.Fatal(err)
	}
	var types []workload.Type
	for i, weight := range weights {
		name := workload.ThesisNames()[i]
		query, err := workload.Thesis(name, settings)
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
	e, err := newEngine(t.Context(), config)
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

// hinted wraps references to file 0 in a query with one locality set.
func hinted(size int, policy trace.Policy, references []trace.Event) []trace.Event {
	return append([]trace.Event{
		{Op: trace.Begin, Query: &trace.QueryInfo{HotSet: size}}, {Op: trace.Open, Hint: &trace.Hint{Size: size, Policy: policy}},
	}, references...)
}

func writesOf(pages int, cpu time.Duration, fresh bool) []trace.Event {
	events := scanOf(pages, cpu)
	for i := range events {
		events[i].Op, events[i].Fresh = trace.Write, fresh
	}
	return events
}

func expect[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s: got %+v, want %+v", what, got, want)
	}
}

// tick moves the clock to its next event, and returns that event's id.
func tick(t *testing.T, c *clock, want eventKind) int32 {
	t.Helper()
	if c.nextTime() == math.MaxInt64 {
		t.Fatalf("no event is to come at %v", c.now)
	}
	at, kind, id, _ := c.pop()
	if kind != want {
		t.Fatalf("an event of kind %d at %v, want kind %d", kind, at, want)
	}
	c.now = at
	return id
}

// oneCore is a scheduler whose queries are nowhere yet.
func oneCore(c *clock, slots int) *scheduler {
	s := newScheduler(c, hardware.CPU{Cores: 1, Speed: 1, Quantum: 10 * ms}, slots)
	return &s
}

// slotsIn lists a line from its front.
func slotsIn(s *scheduler, queue *queryList) (slots []int32) {
	for slot := queue.Front(); slot != indexlist.None; slot = s.links.Next(slot) {
		slots = append(slots, slot)
	}
	return slots
}
