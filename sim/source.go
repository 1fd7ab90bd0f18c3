package sim

import (
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/dbsim/dbsim/internal/core/compiled"
	"github.com/dbsim/dbsim/internal/core/rng"
)

const never = time.Duration(math.MaxInt64)

// source makes the queries of one class. In a closed class each slot is refilled at once or after
// a think time. In an open one queries arrive at a given rate, and wait outside for a free slot.
type source struct {
	population
	all   *arrivals
	class int32

	mixes []weights // by phase
	turns []uint64  // by type: its queries so far

	mixStream, copyStream, pauseStream, burstStream *rand.Rand

	freeSlots []int
	// The backlog is not stored, so overload takes no memory. nextArrival is the arrival time of the first query that
	// has no slot yet. It may lie far in the past, and in an earlier phase.
	nextArrival  time.Duration
	arrivalPhase int
	scheduled    uint64 // the sequence number of the arrivalDue event to come, or 0
}

// weights draws a query type, from those whose weight is above 0.
type weights struct {
	types      []int
	cumulative []float64
}

func weightsOf(mix *compiled.Set) (w weights) {
	sum := 0.0
	for i, t := range mix.Types {
		if t.Weight > 0 {
			sum += t.Weight
			w.types = append(w.types, i)
			w.cumulative = append(w.cumulative, sum)
		}
	}
	return w
}

func (w *weights) draw(stream *rand.Rand) (typeIndex int) {
	at, _ := slices.BinarySearch(w.cumulative[:len(w.cumulative)-1], stream.Float64())
	return w.types[at]
}

func newSource(all *arrivals, class int32, p population, seed uint64) *source {
	types := p.loads[0].mix.Types
	s := &source{population: p, all: all, class: class, turns: make([]uint64, len(types))}
	for _, load := range p.loads {
		s.mixes = append(s.mixes, weightsOf(load.mix))
	}
	if p.name != "" {
		// Each class starts at its own place in a trace, or two that share one would run the same queries side by side.
		const passes = 1 << 16
		for i := range types {
			s.turns[i] = rng.New(seed, streamName("turns of "+types[i].Name, p.name)).Uint64N(passes * uint64(types[i].Turns()))
		}
	}
	s.openStreams(seed, "")
	s.startArrivals()
	return s
}

func streamName(purpose, class string) string {
	if class == "" {
		return purpose
	}
	return purpose + " of class " + class
}

func (s *source) openStreams(seed uint64, suffix string) {
	open := func(purpose string) *rand.Rand { return rng.New(seed, streamName(purpose+suffix, s.name)) }
	s.mixStream = open("mix")
	s.copyStream = open("copies")
	s.pauseStream = open("pauses")
	s.burstStream = open("bursts")
}

// pause draws an exponential time whose mean is so many nanoseconds.
func (s *source) pause(mean float64) time.Duration {
	return time.Duration(float64(s.pauseStream.ExpFloat64()*mean) + 0.5)
}

func (s *source) startArrivals() {
	s.nextArrival = s.all.clock.now
	s.drawNextBurst()
}

func (s *source) drawNextArrival() {
	if burst := s.loads[s.arrivalPhase].Burst; burst == 1 || s.burstStream.Float64()*burst < 1 {
		s.drawNextBurst()
	}
}

// drawNextBurst draws again from the end of a phase if the gap reaches beyond it, which is exact for a Poisson stream.
func (s *source) drawNextBurst() {
	for ; ; s.arrivalPhase++ {
		load := &s.loads[s.arrivalPhase]
		end := s.all.endOf(s.arrivalPhase)
		next := never
		if load.ArrivalRate > 0 {
			next = s.nextArrival + s.pause(float64(time.Second)/load.ArrivalRate*load.Burst)
		}
		s.nextArrival = min(next, end)
		if next < end || end == never {
			return
		}
	}
}

func (s *source) inUse() int { return s.slots - len(s.freeSlots) }

func (s *source) takeSlot() int {
	last := len(s.freeSlots) - 1
	slot := s.freeSlots[last]
	s.freeSlots = s.freeSlots[:last]
	return slot
}

func (s *source) fillFreeSlots() {
	all := s.all
	clock := s.all.clock
	for load := &s.loads[all.phase]; s.inUse() < load.NCQ && s.scheduled == 0; {
		switch {
		case !s.open && load.ThinkTime > 0:
			slot := s.takeSlot()
			all.thinking[slot] = clock.schedule(clock.now+s.pause(float64(load.ThinkTime)), thinkOver, int32(slot))
		case !s.open:
			slot := s.takeSlot()
			all.submit(slot, s.draw(slot, all.phase, clock.now))
		case s.nextArrival == never:
			return
		case s.nextArrival > clock.now || s.nextArrival < 0: // the main loop reports an overflow
			s.scheduled = clock.schedule(s.nextArrival, arrivalDue, s.class)
		default:
			slot := s.takeSlot()
			all.submit(slot, s.draw(slot, s.arrivalPhase, s.nextArrival))
			s.drawNextArrival()
		}
	}
}

// draw picks a query's type, variant and copy of the database.
func (s *source) draw(slot, phase int, arrived time.Duration) *querySpec {
	all := s.all
	set := s.loads[phase].mix
	index := s.mixes[phase].draw(s.mixStream)
	variants := uint64(set.Types[index].Turns())
	o := &all.drawn
	o.turn = compiled.Turn{Type: index, Variant: int(s.turns[index] % variants), Pass: s.turns[index] / variants}
	o.variant = set.Variant(index, o.turn.Variant)
	s.turns[index]++
	all.submitted++
	o.serial = all.submitted
	o.class = s.class
	o.arrived = arrived
	if all.fixedCopies {
		o.sharedCopy = slot % all.copies
	} else {
		o.sharedCopy = s.copyStream.IntN(all.copies)
	}
	return o
}

// backlog is about the number of queries that have arrived and not finished. It is 0 for a closed class.
func (s *source) backlog() float64 {
	if !s.open {
		return 0
	}
	queries := float64(s.inUse())
	now := s.all.clock.now
	for phase, from := s.arrivalPhase, s.nextArrival; from < now; phase++ {
		to := min(now, s.all.endOf(phase))
		queries += (to - from).Seconds() * s.loads[phase].ArrivalRate
		from = to
	}
	return queries
}
