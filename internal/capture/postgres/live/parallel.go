package live

import (
	"math"
	"slices"
	"time"

	"github.com/dbsim/dbsim/trace"
)

// parallelStretch is the CPU time that a query spreads over cores at once. A simulated worker cannot be preempted, so it is short.
const parallelStretch = time.Millisecond

// Until a query is saved, each event has the number of its parallel workers in Height, which PostgreSQL's traces do not use.

func setWorkers(e *trace.Event, workers int) { e.Height = uint8(min(max(workers, 0), math.MaxUint8)) }

func takeWorkers(e *trace.Event) int {
	workers := int(e.Height)
	e.Height = 0
	return workers
}

// markParallel gathers the CPU time of references that several processes made into stretches, each after a [trace.Parallel].
func (t *transaction) markParallel() {
	if !slices.ContainsFunc(t.events, func(e trace.Event) bool { return e.Height > 0 }) {
		return
	}
	var events []trace.Event
	stretch, itsWorkers := -1, 0 // the event that has the CPU time of the latest
	for _, e := range t.events {
		workers := takeWorkers(&e)
		switch {
		case workers == 0 || e.CPU == 0:
		case stretch >= 0 && workers == itsWorkers && events[stretch].CPU+e.CPU <= parallelStretch:
			events[stretch].CPU += e.CPU
			e.CPU = 0
		default:
			mark := trace.Event{Op: trace.Parallel, Row: uint32(workers + 1), Time: e.Time}
			events = append(events, mark)
			mark.CPU = parallelStretch
			for ; e.CPU > parallelStretch; e.CPU -= parallelStretch {
				events = append(events, mark)
			}
			stretch = len(events)
			itsWorkers = workers
		}
		events = append(events, e)
	}
	t.events = events
}
