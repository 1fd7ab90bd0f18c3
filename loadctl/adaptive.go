package loadctl

import (
	"math"
	"time"

	"github.com/dbsim/dbsim/param"
)

var adaptive = Spec{
	Name: "adaptive", Summary: "searches for the limit with the highest throughput; needs no settings",
	New: func(param.Values) Controller { return &adaptiveLimit{limit: unlimited, every: time.Microsecond} },
}

const unlimited = math.MaxInt

// A round is as many finished queries as are active. Lengths are counted in rounds
// and queries, so that no constant depends on the speed of the machine.
const (
	trialRounds       = 4
	leastTrialQueries = 16
	deadlockStretch   = 16 // a trial may be so many times as long, to outlast a deadlock
)

// adaptiveLimit searches for the MPL limit with the highest throughput, using only what a server could count. It
// cuts the samples into trials, and has a search say which limit to try next.
//
// It compares rates of useful work: CPU time a second, less that spent on misses, wake-ups and retries, or lost in
// deadlocks. For a given mix that is proportional to throughput, and has far less sampling variance. Idle time is
// left out, and a moment counts once for each query present, so that the limit suits the bursts of an open system.
//
//  1. A trial holds one limit for four rounds, and 16 queries at least. After a change of limit, one round is
//     discarded first. A trial at under half the best rate is cut short.
//  2. The search starts without a limit, and halves and doubles until the rate falls below two thirds of the best.
//     Then it bisects the gaps beside the best.
//  3. It goes on trying any limit that may, within two standard errors, beat the best by enough. That is up to 3%,
//     the more the longer the limit has been tried. It prefers no limit to one that is under 1.5% better.
//  4. When none is left the search has settled. It then checks the two neighbours of the best now and then.
//  5. If a limit's rate or the size of queries shifts (a CUSUM test), it forgets its measurements and starts
//     again.
//
// Where deadlocks last for a timeout, it climbs from a limit of 1, makes trials longer, and trusts no limit that
// has run for less than ten timeouts.
type adaptiveLimit struct {
	search    search
	limit     int
	every     time.Duration
	present   int // queries, active or waiting, when the interval began
	transient int // queries that must finish before the transient after a change of limit is over
	trial     trial
}

// trial is a stretch of time under one limit.
type trial struct {
	// In these seconds each sample counts once for every query present, so a lull counts for little, and idle time not at all.
	work, time float64
	cpu        time.Duration // the work, counted once
	spent      time.Duration // the time, counted once and including the transient
	deadlock   time.Duration // the longest
	finished   int
	mostActive int
}

// rate is the number of cores that did useful work.
func (t trial) rate() float64 { return t.work / t.time }

// stalled reports whether a deadlock lasted for a significant part of the trial.
func (t trial) stalled() bool { return t.deadlock > t.spent/16 }

func (a *adaptiveLimit) Limit() int              { return a.limit }
func (a *adaptiveLimit) Interval() time.Duration { return a.every }
func (a *adaptiveLimit) Searching() bool         { return !a.search.settled }

func (a *adaptiveLimit) Observe(s Sample) {
	weight := float64(max(1, a.present))
	t := &a.trial
	a.present = s.Active + s.Waiting
	a.search.peakPresent = max(a.search.peakPresent, a.present)
	t.spent += a.every
	t.deadlock = max(t.deadlock, s.Deadlock)
	if a.transient > 0 {
		a.transient -= s.Finished
	} else {
		work := s.Work + time.Duration(s.Finished) // a nanosecond each, so that queries without CPU time count too
		t.work += float64(weight * work.Seconds())
		t.time += float64(weight * (a.every - s.Idle).Seconds())
		t.cpu += work
		t.finished += s.Finished
		t.mostActive = max(t.mostActive, s.Active)
		if s.Finished > 0 && a.trialIsOver() {
			a.endTrial(s.Active)
		}
	}
	a.adjustInterval(s)
}

// adjustInterval aims at a sample for each finished query, or eight in a round if that is fewer.
func (a *adaptiveLimit) adjustInterval(s Sample) {
	if wanted := max(1, s.Active/8); s.Finished > wanted {
		a.every = max(1, a.every/time.Duration(s.Finished)*time.Duration(wanted))
	} else if s.Finished < wanted {
		a.every += a.every/8 + 1
	}
}

// trialIsOver cuts short a trial that goes very badly, since that is where the time is lost.
func (a *adaptiveLimit) trialIsOver() bool {
	t := &a.trial
	length := max(leastTrialQueries, trialRounds*t.mostActive)
	if t.time > 0 && t.rate() < a.search.attainable(a.limit)/2 {
		length = max(leastTrialQueries/2, length/8)
	}
	if a.search.deadlocks && t.spent < 2*a.search.deadlock { // or one trial would pay for the deadlocks of another
		length *= deadlockStretch
	}
	return t.time > 0 && t.finished >= length
}

func (a *adaptiveLimit) endTrial(active int) {
	if changed := a.search.record(a.limit, a.trial); changed {
		a.search = search{peakPresent: a.present, deadlock: a.search.deadlock, formerRate: a.search.best.rate()}
		a.search.record(a.limit, a.trial) // it is of the new load
	}
	if next := a.search.next(); next != a.limit {
		a.limit = next
		a.transient = max(active, min(next, a.present))
	}
	a.trial = trial{}
}
