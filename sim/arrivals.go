package sim

import (
	"slices"
	"time"

	"github.com/dbsim/dbsim/internal/core/compiled"
)

// querySpec describes a query that has been drawn from the mix. It has all that is needed to start the query, or to
// restart it.
type querySpec struct {
	variant    compiled.Query
	turn       compiled.Turn
	sharedCopy int    // of the database, if there are shared ones
	serial     uint32 // counts the queries of a run, from 1
	class      int32
	arrived    time.Duration
}

// arrivals decides when the next query comes and what it is. Each class has a source, and slots of its own, so
// that one class cannot take another's connections.
type arrivals struct {
	clock  *clock
	submit func(slot int, o *querySpec)
	drawn  querySpec // the latest, which is valid until the next

	sources []*source // by class
	bySlot  []*source
	// thinking has, by slot, the sequence number of the event that ends its user's think time, or 0.
	thinking []uint64
	phase    int
	ends     []time.Duration // of the phases but the last, once they have begun

	copies      int
	fixedCopies bool
	submitted   uint32
}

// newArrivals submits nothing until its slots are refilled.
func newArrivals(clock *clock, set *compiled.Set, sharedCopies int, config Config, submit func(int, *querySpec)) *arrivals {
	a := &arrivals{clock: clock, submit: submit, copies: max(1, sharedCopies), fixedCopies: config.FixedCopies, thinking: make([]uint64, config.slots())}
	for class, p := range config.populations(set) {
		s := newSource(a, int32(class), p, config.Seed)
		a.sources = append(a.sources, s)
		a.bySlot = append(a.bySlot, slices.Repeat([]*source{s}, p.slots)...)
	}
	return a
}

// refill arranges for the next query in an empty slot.
func (a *arrivals) refill(slot int) {
	s := a.bySlot[slot]
	s.freeSlots = append(s.freeSlots, slot)
	s.fillFreeSlots()
}

// endThinking handles a thinkOver event. Events are never removed from the clock, so one that a new phase has
// cancelled is known by its sequence number, and ignored.
func (a *arrivals) endThinking(slot int, sequence uint64) {
	if a.thinking[slot] == sequence {
		a.thinking[slot] = 0
		a.submit(slot, a.bySlot[slot].draw(slot, a.phase, a.clock.now))
	}
}

// arrive handles an arrivalDue event, unless it has been cancelled.
func (a *arrivals) arrive(class int32, sequence uint64) {
	if s := a.sources[class]; s.scheduled == sequence {
		s.scheduled = 0
		s.fillFreeSlots()
	}
}

// again returns the same query for a restart. Its serial number is new, so that it does not find the private pages
// of its last try.
func (a *arrivals) again(o *querySpec) *querySpec {
	a.submitted++
	a.drawn = *o
	a.drawn.serial = a.submitted
	return &a.drawn
}

// postpone moves the first arrivals, before any slot has been refilled.
func (a *arrivals) postpone(by time.Duration) {
	for _, s := range a.sources {
		if s.nextArrival != never {
			s.nextArrival += by
		}
	}
}

// dropBacklog forgets the queries that wait for a slot, and reports whether there were any.
func (a *arrivals) dropBacklog() (dropped bool) {
	for _, s := range a.sources {
		if s.open && s.nextArrival < a.clock.now {
			s.nextArrival = a.clock.now
			dropped = true
		}
	}
	return dropped
}

// beginPhases restarts the random streams and empties the backlog. So runs with one seed meet the same arrivals in
// their phases, however long each has warmed up.
func (a *arrivals) beginPhases(phases []Phase, seed uint64) {
	end := a.clock.now
	for _, phase := range phases[:len(phases)-1] {
		end += phase.Length
		a.ends = append(a.ends, end)
	}
	for _, s := range a.sources {
		s.openStreams(seed, " in phases")
		s.scheduled = 0
		s.startArrivals()
	}
	a.enterPhase(0)
}

// enterPhase draws anew the think times under way, which are memoryless. A
// class that has shrunk loses its idle users at once, and the others as they finish.
func (a *arrivals) enterPhase(phase int) {
	a.phase = phase
	for slot, sequence := range a.thinking {
		if s := a.bySlot[slot]; sequence != 0 {
			a.thinking[slot] = 0
			s.freeSlots = append(s.freeSlots, slot)
		}
	}
	for _, s := range a.sources {
		s.fillFreeSlots()
	}
}

// endOf returns the time at which a phase ends. The last phase never ends, nor does the first during the warm-up.
func (a *arrivals) endOf(phase int) time.Duration {
	if phase < len(a.ends) {
		return a.ends[phase]
	}
	return never
}
