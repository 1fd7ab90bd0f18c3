package sim

import (
	"math/rand/v2"
	"testing"

	"github.com/dbsim/dbsim/trace"
	"github.com/dbsim/dbsim/workload"
)

func TestOneTraceUnderTwoNamesGivesTheSameReads(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	events := make([]trace.Event, 400)
	for i := range events {
		events[i] = trace.Event{Page: random.Uint64N(1 + random.Uint64N(60)), CPU: ms}
	}
	query := hinted(8, trace.LRU, events)
	once, twice := workloadOf(t, nil, query), workloadOf(t, nil, query, query)
	for _, manager := range timedManagers() {
		reads := func(w *workload.Workload) float64 {
			return mustRun(t, Config{Workload: w, NCQ: 1, Manager: manager, Frames: 16, Statistics: exactly(40)}).ReadsPerQuery
		}
		near(t, manager+": reads under two names", reads(twice), reads(once), 0)
	}
}
