package reuse

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/dbsim/dbsim/trace"
)

func TestBandsCoverAllAgesInOrder(t *testing.T) {
	start := int64(0)
	for band := range bands {
		end := start + int64(width(band))
		if bandOf(start) != band || bandOf(end-1) != band || middle(band) != float64(start+end)/2 {
			t.Fatalf("ages %d and %d are in bands %d and %d, want %d", start, end-1, bandOf(start), bandOf(end-1), band)
		}
		start = end
	}
	if got := bandOf(math.MaxInt64); got != bands-1 {
		t.Errorf("the greatest age is in band %d", got)
	}
}

func TestTheScaleOfWorth(t *testing.T) {
	for reads := 1e-12; reads < 1; reads *= 1.07 {
		w := WorthOf(reads)
		if ratio := w.readsPerTick() / reads; ratio < 0.88 || ratio > 1.13 || WorthOf(2*reads) != w+Double {
			t.Fatalf("%g has worth %d, which stands for %g; twice that has %d", reads, w, w.readsPerTick(), WorthOf(2*reads))
		}
	}
	if top := WorthOf(math.Inf(1)); WorthOf(0) != 0 || top+Double < top {
		t.Errorf("the scale goes from %d to %d", WorthOf(0), top)
	}
}

func TestWorthIsThatOfTheBestAgeToGiveUp(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 100 {
		var c curve
		var chance chances
		for band := range chance {
			chance[band].own, chance[band].other = math.Pow(random.Float64(), 8)/2, math.Pow(random.Float64(), 20)/2
		}
		c.computeWorth(bands, &chance)
		for from := range bands {
			for state, own := range []float64{over: 0, stillRuns: 1} {
				best, uses, ticks, left := 0.0, 0.0, 0.0, 1.0
				for band := from; band < bands; band++ {
					used := left * (chance[band].other + own*chance[band].own)
					uses, ticks, left = uses+used, ticks+width(band)*(left-used/2), left-used
					best = max(best, uses/ticks)
				}
				if got := c.worth[from][state]; got != WorthOf(best) {
					t.Fatalf("band %d, state %d: worth %d, want %d", from, state, got, WorthOf(best))
				}
			}
		}
	}
}

func expectWorth(t *testing.T, what string, got Worth, readsPerTick float64) {
	t.Helper()
	if want := WorthOf(readsPerTick); got < want-1 || got > want+1 {
		t.Errorf("%s: worth %.3g reads a tick, want %.3g", what, got.readsPerTick(), readsPerTick)
	}
}

// Waits that end at random save one read in their mean time, whatever their age. That
// must come out even while most of them are still under way.
func TestMemorylessWaitsHaveOneWorth(t *testing.T) {
	const mean = 20_000
	for _, watched := range []int64{mean / 4, 10 * mean} {
		m, random := NewModel(), rand.New(rand.NewPCG(2, 2))
		class := m.OfFile(0).Left(1)
		for range 50_000 {
			if age, elapsed := int64(mean*random.ExpFloat64()), random.Int64N(watched); age < elapsed {
				m.Ended(class, age, Other)
			} else {
				m.Waiting(class, elapsed)
			}
		}
		m.Update(watched)
		for _, age := range []int64{500, 2000} {
			expectWorth(t, fmt.Sprint("age ", age, " after ", watched), m.Worth(class, age, false), 1.0/mean)
		}
	}
}

func TestALoopIsWorthMoreAsItComesDueAndNothingAfterItsQuery(t *testing.T) {
	const period = 894 // the middle of a band
	m := NewModel()
	class := m.OfType("join", 3).Left(1)
	for range 1000 {
		m.Ended(class, period, Own)
	}
	m.Update(period)
	expectWorth(t, "just used", m.Worth(class, 0, true), 1.0/period)
	expectWorth(t, "later", m.Worth(class, 510, true), 1.0/(period-510))
	if cost := m.Cost(class, period); math.Abs(cost/period-1) > 0.13 {
		t.Errorf("a hit costs %.0f ticks, want %d", cost, period)
	}
	if after := m.Worth(class, 0, false); after > WorthOf(0.001/period) {
		t.Errorf("worth %g after its query", after.readsPerTick())
	}
	expectWorth(t, "under a new type", m.Worth(m.OfType("new", 3).Left(1), 0, true), 1.0/period)
}

func TestIdleProfilesMakeRoomForNewTypes(t *testing.T) {
	m := NewModel()
	for i := range 3 * typeProfiles {
		m.OfType(fmt.Sprint(i), trace.FileID(i))
	}
	if m.Classes() != (fileProfiles+typeProfiles)*stages || m.OfType("late", 0) != m.OfFile(0) {
		t.Fatalf("%d classes, and a late type does not share its file's", m.Classes())
	}
	busy := m.OfType("7", 7)
	m.Waiting(busy.Current(), 1)
	m.Update(1)
	if m.OfType("late", 0) == m.OfFile(0) || m.OfType("7", 7) != busy || len(m.ofType) != 2 || len(m.profiles) != fileProfiles+typeProfiles {
		t.Errorf("%d of %d profiles are the types'", len(m.ofType), len(m.profiles))
	}
}

// loopLedger is that of a query that reads 100 pages once, keeps to two files, and goes round a loop.
func loopLedger(pages, returns int) (ledger *Ledger, duration int64) {
	ledger, duration = &Ledger{}, 1_000_000
	ledger.KeptUsing(2 * duration)
	for range 100 {
		ledger.Read()
	}
	for range returns {
		ledger.Returned(1000, float64(pages)*float64(duration)/float64(returns))
	}
	return ledger, duration
}

func TestALoopGetsFramesIfItRepaysTheLostConcurrency(t *testing.T) {
	for _, c := range []struct{ pages, returns, want int }{
		{pages: 20, returns: 200, want: 22},
		{pages: 51, returns: 52, want: 53}, // 51 frames add half to 100 + 2, so they must save a third of the reads
		{pages: 51, returns: 49, want: 2},
		{pages: 150, returns: 1500, want: 100}, // two thirds of it fit
		{pages: 1000, returns: 10_000, want: 2},
	} {
		needs := NewNeeds(100)
		ledger, duration := loopLedger(c.pages, c.returns)
		if needs.Learn("loop", ledger, duration); needs.Of("loop") != c.want {
			t.Errorf("%+v: it needs %d", c, needs.Of("loop"))
		}
	}
}

func TestNewTypesStartSlowlyAndOldOnesAreForgotten(t *testing.T) {
	needs := NewNeeds(100)
	ledger, duration := loopLedger(3, 300)
	for finished := range 3 * typesPerGeneration {
		if want := max(100/(2+finished), 5); needs.Of("new") != want {
			t.Fatalf("after %d queries a new type needs %d, want %d", finished, needs.Of("new"), want)
		}
		name := fmt.Sprint(finished)
		if finished%1000 == 0 {
			name = "regular"
		}
		needs.Learn(name, ledger, duration)
	}
	if needs.Knows("1") || !needs.Knows("regular") || len(needs.recent)+len(needs.older) >= 2*typesPerGeneration {
		t.Errorf("it knows %d and %d types", len(needs.recent), len(needs.older))
	}
}

func TestACrowdOfAnUnknownTypeSoonCountsForThePool(t *testing.T) {
	needs := NewNeeds(100)
	ledger, duration := loopLedger(3, 300)
	for range 50 {
		needs.Learn("short", ledger, duration)
	}
	for before := range 2000 {
		if got, want := needs.Admit("long"), min(5<<min(before, 9), 100); got != want || needs.Admit("short") != 5 {
			t.Fatalf("after %d of its type it counts for %d, want %d", before, got, want)
		}
	}
	if needs.Learn("long", ledger, duration); needs.Admit("long") != 5 || len(needs.admitted) > 0 {
		t.Errorf("once one has ended it counts for %d, and %v are still counted", needs.Admit("long"), needs.admitted)
	}
}
