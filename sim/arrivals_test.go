package sim

import (
	"math/rand/v2"
	"testing"
	"time"

	"github.com/dbsim/dbsim/internal/core/compiled"
	"github.com/dbsim/dbsim/trace"
	"github.com/dbsim/dbsim/workload"
)

// arrivalsOf returns arrivals over two types, weighted 3 to 1, and the list that gets their orders.
func arrivalsOf(t *testing.T, c *clock, copies int, config Config) (*arrivals, *[]querySpec) {
	set := compiled.Of(workloadOf(t, nil, queriesOf(scanOf(1, ms), scanOf(2, ms), scanOf(3, ms)), scanOf(1, ms)))
	set.Types[0].Weight, set.Types[1].Weight = 0.75, 0.25
	orders := new([]querySpec)
	return newArrivals(c, set, copies, config, func(_ int, o *querySpec) { *orders = append(*orders, *o) }), orders
}

func TestTypesFollowTheirWeightsAndVariantsTakeTurns(t *testing.T) {
	const queries = 8000
	a, orders := arrivalsOf(t, &clock{}, 2, Config{NCQ: 1})
	var ofFirstType, onSecondCopy int
	for i := range queries {
		a.refill(0)
		o := (*orders)[i]
		expect(t, "serial number", o.serial, uint32(i+1))
		if o.turn.Type == 0 {
			expect(t, "variant", o.variant.References, int64(1+ofFirstType%3))
			ofFirstType++
		}
		onSecondCopy += o.sharedCopy
	}
	near(t, "share of the first type", float64(ofFirstType)/queries, 0.75, 0.02)
	near(t, "share of the second copy", float64(onSecondCopy)/queries, 0.5, 0.04)
}

func TestFixedCopiesGoBySlot(t *testing.T) {
	a, orders := arrivalsOf(t, &clock{}, 3, Config{NCQ: 6, FixedCopies: true})
	for slot, want := range []int{0, 1, 2, 0, 1, 2} {
		a.refill(slot)
		expect(t, "copy", (*orders)[slot].sharedCopy, want)
	}
}

func TestThinkTimeIsNoPartOfTheResponse(t *testing.T) {
	const queries = 4000
	var c clock
	a, orders := arrivalsOf(t, &c, 0, Config{NCQ: 4, ThinkTime: 10 * ms})
	for i := range queries {
		a.refill(3)
		a.endThinking(int(tick(t, &c, thinkOver)), c.pushed)
		expect(t, "arrival", (*orders)[i].arrived, c.now)
	}
	near(t, "mean pause", c.now.Seconds()/queries, 0.010, 0.05)
}

func TestOpenArrivalsWaitOutsideForASlot(t *testing.T) {
	var c clock
	a, orders := arrivalsOf(t, &c, 0, Config{NCQ: 1, ArrivalRate: 100})
	a.refill(0)
	expect(t, "backlog before the first", a.sources[0].backlog(), 0)
	tick(t, &c, arrivalDue)
	a.arrive(0, c.pushed)
	expect(t, "the first arrives", (*orders)[0].arrived, c.now)

	c.now += 10 * time.Second
	near(t, "backlog after it has taken ten seconds", a.sources[0].backlog(), 1000, 0.01)
	a.refill(0)
	if waited := c.now - (*orders)[1].arrived; waited < 9*time.Second || waited >= 10*time.Second {
		t.Errorf("the second waited %v, want nearly ten seconds", waited)
	}
}

func TestOneTraceUnderTwoNamesGivesTheSameReads(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	events := make([]trace.Event, 400)
	for i := range events {
		events[i] = trace.Event{Page: random.Uint64N(1 + random.Uint64N(60)), CPU: ms}
	}
	query := hinted(8, trace.LRU, events)
	once, twice := workloadOf(t, nil, query), workloadOf(t, nil, query, query)
	for _, manager := range timedManagers() {
		if manager == "learned" { // it learns each name apart
			continue
		}
		reads := func(w *workload.Workload) float64 {
			return mustRun(t, Config{Workload: w, NCQ: 1, Manager: manager, Frames: 16, Statistics: exactly(40)}).ReadsPerQuery
		}
		near(t, manager+": reads under two names", reads(twice), reads(once), 0)
	}
}

// Until its 500 pages have been read, at 10ms each, the server does under 100 of the 800 queries that arrive in a second.
// Warm, it is an M/D/1 queue, whose mean response time is s + sρ/(2(1 − ρ)).
func TestTheBacklogOfAColdPoolIsNotMeasured(t *testing.T) {
	var variants [][]trace.Event
	for page := range uint64(500) {
		variants = append(variants, []trace.Event{{Page: page, CPU: ms}})
	}
	config := Config{
		Workload: workloadOf(t, nil, queriesOf(variants...)), Manager: "lru", Frames: 500, NCQ: 16, Sharing: FullSharing, ArrivalRate: 800,
		Disk: steadyDisk(10 * ms), Statistics: Statistics{BatchQueries: 100, MinQueries: 30_000, MaxQueries: 30_000},
	}
	near(t, "response time", mustRun(t, config).ResponseTime.Mean, 0.001+0.0008/0.4, 0.1)
}
