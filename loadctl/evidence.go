package loadctl

import (
	"math"
	"time"
)

// evidence sums up the trials of one limit: its rate, the standard error of that, and whether deadlocks have
// stalled it.
type evidence struct {
	limit      int
	trials     int
	latest     int // the number of its last trial, among those of all limits
	mostActive int
	spent      time.Duration
	nextCheck  float64 // seconds into the search

	work, time                   float64
	workWork, workTime, timeTime float64 // sums of products

	bursts    int // runs of stalled trials
	lastStall int // the number of that trial, among its own
	rates     changeDetector
}

// add records a trial, given its number among those of all limits.
func (e *evidence) add(t trial, number int) {
	e.trials++
	if t.stalled() {
		if e.bursts == 0 || e.lastStall < e.trials-1 {
			e.bursts++
		}
		e.lastStall = e.trials
	}
	e.rates.add(t.rate(), t)
	e.latest = number
	e.mostActive = max(e.mostActive, t.mostActive)
	e.spent += t.spent
	e.work += t.work
	e.time += t.time
	e.workWork += float64(t.work * t.work)
	e.workTime += float64(t.work * t.time)
	e.timeTime += float64(t.time * t.time)
}

// rate is total work over total time, so that a rare, long stall counts in full.
// It is above 0 even if more work was undone than done.
func (e *evidence) rate() float64 { return max(e.work/e.time, 1e-18) }

// relativeError is the rate's standard error as a share of it, or 0 if that is unknown.
func (e *evidence) relativeError() float64 {
	if e.trials < visitTrials {
		return 0
	}
	rate := e.rate()
	n := float64(e.trials)
	squares := max(0, e.workWork-float64(2*rate*e.workTime)+float64(rate*rate*e.timeTime))
	// Dividing by n-2, not n-1, allows for how little a few trials say about their spread.
	return math.Sqrt(squares*n/(n-2)) / (rate * e.time)
}

// changed reports whether the latest trials differ from the earlier ones, or its stalls have
// ceased. One deadlock can spoil many trials in a row, so a change must outlast it.
func (e *evidence) changed(deadlock time.Duration) bool {
	const longQuiet = 16 // usual gaps between bursts
	return e.rates.alarmed > deadlock || e.bursts >= visitTrials && (e.trials-e.lastStall)*e.bursts > longQuiet*e.lastStall
}
