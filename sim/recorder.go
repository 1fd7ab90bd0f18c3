package sim

import (
	"time"

	"github.com/dbsim/dbsim/internal/core/compiled"
)

const (
	timelineSamples = 400
	timelineSlots   = 64
	timelineChanges = 20_000
)

// recorder keeps the Timeline of the start of a run. A nil recorder does nothing.
type recorder struct {
	clock   *clock
	length  time.Duration
	types   []compiled.Type
	samples []Sample
	changes []Change
}

func (r *recorder) start() {
	if r != nil {
		r.clock.schedule(0, timelineSampleDue, 0)
	}
}

// note records a change in a query's life.
func (r *recorder) note(kind ChangeKind, q *query) {
	if r != nil && r.clock.now <= r.length && len(r.changes) < timelineChanges {
		r.changes = append(r.changes, Change{Time: r.clock.now, Kind: kind, Slot: q.Slot, Type: r.types[q.turn.Type].Name})
	}
}

// add handles a timelineSampleDue event.
func (r *recorder) add(sample Sample) {
	r.samples = append(r.samples, sample)
	if next := r.clock.now + max(1, r.length/timelineSamples); next <= r.length {
		r.clock.schedule(next, timelineSampleDue, 0)
	}
}
