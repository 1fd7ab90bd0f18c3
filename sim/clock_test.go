package sim

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"
	"time"
)

func TestEventsComeByTimeAndThenInOrderOfScheduling(t *testing.T) {
	type due struct {
		at time.Duration
		id int32
	}
	var c clock
	var pending []due
	random := rand.New(rand.NewPCG(1, 1))
	for id := range int32(3000) {
		if len(pending) == 0 || random.IntN(100) < 52 {
			at := c.now + time.Duration(random.IntN(8))
			c.schedule(at, coreDue, id)
			pending = append(pending, due{at, id})
			slices.SortStableFunc(pending, func(a, b due) int { return cmp.Compare(a.at, b.at) })
		} else if got := tick(t, &c, coreDue); (due{c.now, got}) != pending[0] {
			t.Fatalf("event %d at %v, want %+v", got, c.now, pending[0])
		} else {
			pending = pending[1:]
		}
	}
}

func TestTimersAreNoSignOfProgress(t *testing.T) {
	var c clock
	for _, timer := range []eventKind{loadSampleDue, cleanerDue, timelineSampleDue} {
		c.schedule(ms, timer, 0)
	}
	expect(t, "stalled with timers alone", c.stalled(), true)
	c.schedule(2*ms, arrivalDue, 0)
	tick(t, &c, loadSampleDue)
	expect(t, "stalled with an arrival to come", c.stalled(), false)
}
