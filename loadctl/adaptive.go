package loadctl

import (
	"math"
	"time"

	"github.com/dbsim/dbsim/param"
)

var adaptive = Spec{
	Name: "adaptive", Summary: "tries limits, and keeps the one under which most work gets done",
	New: func(param.Values) Controller { return &adaptiveLimit{limit: unlimited, every: time.Microsecond} },
}

const unlimited = math.MaxInt

// A round is as many finished queries as are active. Lengths are counted in rounds
// and queries, so that no constant depends on the speed of the machine.
const (
	trialRounds       = 4
	leastTrialQueries = 16
	deadlockStretch   = 16 // times as long, at most, so as to outlast a deadlock
)

// adaptiveLimit cuts the samples into trials, and has a search say which limit to try next.
// docs/load-control.md explains the method.
type adaptiveLimit struct {
	search   search
	limit    int
	every    time.Duration
	present  int // queries, active or waiting, when the interval began
	unsteady int // queries that must finish before the last change of limit has worked through
	trial    trial
}

// trial is a stretch of time under one limit.
type trial struct {
	// In these seconds each sample counts once for every query present, so a lull counts for little, and idle time not at all.
	work, time float64
	cpu        time.Duration // the work, counted once
	spent      time.Duration // the time, counted once and with the unsteady start
	deadlock   time.Duration // the longest
	finished   int
	mostActive int
}

// rate is the number of cores that did useful work.
func (t trial) rate() float64 { return t.work / t.time }

// stalled reports whether a deadlock lasted for a telling part of the trial.
func (t trial) stalled() bool { return t.deadlock > t.spent/16 }

func (a *adaptiveLimit) Limit() int              { return a.limit }
func (a *adaptiveLimit) Interval() time.Duration { return a.every }
func (a *adaptiveLimit) Searching() bool         { return !a.search.settled }

func (a *adaptiveLimit) Observe(s Sample) {
	weight, t := float64(max(1, a.present)), &a.trial
	a.present = s.Active + s.Waiting
	a.search.crowd = max(a.search.crowd, a.present)
	t.spent, t.deadlock = t.spent+a.every, max(t.deadlock, s.Deadlock)
	if a.unsteady > 0 {
		a.unsteady -= s.Finished
	} else {
		work := s.Work + time.Duration(s.Finished) // a nanosecond each, so that queries without CPU time count too
		t.work += float64(weight * work.Seconds())
		t.time += float64(weight * (a.every - s.Idle).Seconds())
		t.cpu, t.finished, t.mostActive = t.cpu+work, t.finished+s.Finished, max(t.mostActive, s.Active)
		if s.Finished > 0 && a.trialIsOver() {
			a.endTrial(s.Active)
		}
	}
	a.pace(s)
}

// pace aims at a sample for each finished query, or eight in a round if that is fewer.
func (a *adaptiveLimit) pace(s Sample) {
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
		a.search = search{crowd: a.present, deadlock: a.search.deadlock, formerRate: a.search.best.rate()}
		a.search.record(a.limit, a.trial) // it is of the new load
	}
	if next := a.search.next(); next != a.limit {
		a.limit, a.unsteady = next, max(active, min(next, a.present))
	}
	a.trial = trial{}
}
