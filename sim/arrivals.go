package sim

import (
	"math/rand/v2"
	"slices"
	"time"

	"github.com/dbsim/dbsim/internal/core/rng"
)

// arrivals decides when the next query comes and what it is.
type arrivals struct {
	mix, copies, aborts, pauses *rand.Rand
	cumulative                  []float64 // of the types' weights
	turns                       []int     // by type: its next variant
	submitted                   uint32

	// An open system's queue outside is implicit: nextArrival is the arrival of
	// the first query not yet in a slot, and may lie far in the past.
	nextArrival time.Duration
	arrivalDue  bool
	freeSlots   []int
}

func (e *engine) initArrivals() {
	seed := e.config.Seed
	e.mix, e.copies, e.aborts, e.pauses = rng.New(seed, "mix"), rng.New(seed, "copies"), rng.New(seed, "aborts"), rng.New(seed, "pauses")
	e.turns = make([]int, len(e.set.Types))
	sum := 0.0
	for _, t := range e.set.Types {
		sum += t.Weight
		e.cumulative = append(e.cumulative, sum)
	}
	if e.config.ArrivalRate > 0 {
		e.nextArrival = e.pause(float64(time.Second) / e.config.ArrivalRate)
	}
	for slot := range e.queries {
		e.queries[slot].Slot = slot
		e.refill(&e.queries[slot])
	}
}

func (e *engine) pause(mean float64) time.Duration {
	return time.Duration(float64(e.pauses.ExpFloat64()*mean) + 0.5)
}

// refill arranges for the next query in an empty slot.
func (e *engine) refill(q *query) {
	switch {
	case e.config.ArrivalRate > 0:
		e.freeSlots = append(e.freeSlots, q.Slot)
		e.letArrivalsIn()
	case e.config.ThinkTime > 0:
		e.events.push(e.now+e.pause(float64(e.config.ThinkTime)), thinkOver, int32(q.Slot))
	default:
		e.submit(q, e.now)
	}
}

func (e *engine) letArrivalsIn() {
	for len(e.freeSlots) > 0 && !e.arrivalDue {
		if e.nextArrival > e.now || e.nextArrival < 0 { // the main loop reports an overflow
			e.arrivalDue = true
			e.events.push(e.nextArrival, arrival, 0)
			return
		}
		slot := e.freeSlots[len(e.freeSlots)-1]
		e.freeSlots = e.freeSlots[:len(e.freeSlots)-1]
		e.submit(&e.queries[slot], e.nextArrival)
		e.nextArrival += e.pause(float64(time.Second) / e.config.ArrivalRate)
	}
}

// backlog is about the number of queries that have arrived in an open system and not finished.
func (e *engine) backlog() float64 {
	return float64(len(e.queries)-len(e.freeSlots)) + max(0, e.now-e.nextArrival).Seconds()*e.config.ArrivalRate
}

// draw picks the next query's type, variant and copy of the database.
func (e *engine) draw(q *query) {
	index, _ := slices.BinarySearch(e.cumulative[:len(e.cumulative)-1], e.mix.Float64())
	variants := e.set.Types[index].Variants
	q.typeIndex, q.program = index, &variants[e.turns[index]]
	e.turns[index] = (e.turns[index] + 1) % len(variants)
	e.submitted++
	q.serial = e.submitted
	copies := max(1, e.layout.copies)
	chosen := q.Slot % copies
	if !e.config.FixedCopies {
		chosen = e.copies.IntN(copies)
	}
	q.bases = e.layout.bases(q.Slot, chosen, q.serial)
	q.aborts = e.aborts.Float64() < e.config.Writes.AbortRate
}
