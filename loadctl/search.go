package loadctl

import (
	"cmp"
	"math"
	"slices"
	"time"
)

const (
	visitTrials         = 3      // trials of a limit in a row (a visit), and the fewest that can make it the best
	tolerance           = 0.03   // the share of the rate that is not worth searching for
	fullToleranceTrials = 100    // trials of a limit before the tolerance applies in full
	standardErrors      = 2      // standard errors by which a rate may be off
	hopelessShare       = 2. / 3 // of the best rate; the search does not go past a limit that is below it
	provingTimeouts     = 10     // deadlock timeouts for which the best limit must run, if there are deadlocks
	// Once the search has settled, one trial in checkEvery may go to a neighbour of
	// the best limit. Each of the two may lose checkBudget of the time.
	checkEvery  = 8
	checkBudget = 0.005
)

// search looks for the best limit while the load stays the same. Measurements are noisy and a bad limit costs
// throughput, so it keeps the evidence for every limit tried, and spends trials only where they could change the
// answer.
type search struct {
	tried       []*evidence // by rising limit
	best, last  *evidence
	peakPresent int // the most queries present at once
	trials      int
	spent       time.Duration
	sizes       changeDetector // of the CPU time per query, which no limit changes
	slowTrials  int            // of the best limit, in a row
	behind      float64        // seconds by which the best limit has lately fallen short of half its rate
	deadlocks   bool           // some trial had one
	wins        int            // trials in a row in which another limit beat the best one's rate
	recheckBest bool           // deadlocks halved the rate of the last trial, which was not of the best limit
	settled     bool           // there has been a moment when no limit was left to try

	// These come from the searches before.
	deadlock   time.Duration // the longest
	formerRate float64       // the best
}

// record adds a trial, and reports whether it shows that the load has changed.
func (s *search) record(limit int, t trial) (changed bool) {
	at, found := s.find(limit)
	if !found {
		s.tried = slices.Insert(s.tried, at, &evidence{limit: limit})
	}
	s.last = s.tried[at]
	s.trials++
	s.spent += t.spent
	s.deadlocks = s.deadlocks || t.deadlock > 0
	s.deadlock = max(s.deadlock, t.deadlock)
	if s.last == s.best && s.best.trials >= visitTrials && s.collapses(t) {
		return true
	}
	s.last.add(t, s.trials)
	s.sizes.add(t.cpu.Seconds()/float64(t.finished), t)
	if s.last.changed(s.deadlock) || s.sizes.alarmed > s.deadlock {
		return true
	}
	s.chooseBest()
	s.recheckBest = s.last != s.best && t.deadlock > 0 && t.rate() < s.best.rate()/2
	s.wins++
	if s.last == s.best || t.rate() <= s.best.rate() {
		s.wins = 0
	}
	lost := max(0, t.spent.Seconds()*(1-t.rate()/s.best.rate()))
	if s.last.bursts > 0 { // it may have been lucky this time
		lost = max(lost, s.deadlock.Seconds())
	}
	s.last.nextCheck = s.spent.Seconds() + lost/checkBudget
	return s.wins >= 2*visitTrials && s.last.bursts == 0 && s.isHopeless(s.last) // its earlier trials were of another load
}

// collapses records a trial of the best limit, and reports whether that has fallen to under
// half its rate, for several trials or for longer than a few deadlocks explain.
func (s *search) collapses(t trial) bool {
	s.behind = max(0, s.behind+float64(t.spent.Seconds()*(0.5-t.rate()/s.best.rate())))
	s.slowTrials++
	if t.rate() > s.best.rate()/2 {
		s.slowTrials = 0
	}
	return s.behind > provingTimeouts/2*s.deadlock.Seconds() && (s.slowTrials >= visitTrials-1 || s.slowTrials > 0 && t.deadlock > 0)
}

// chooseBest takes the highest rate of the limits that have had a whole visit,
// but no limit at all if that may well be as good.
func (s *search) chooseBest() {
	s.best = slices.MaxFunc(s.tried, func(a, b *evidence) int {
		return cmp.Or(cmp.Compare(min(1, a.trials/visitTrials), min(1, b.trials/visitTrials)), cmp.Compare(a.rate(), b.rate()))
	})
	if top := s.tried[len(s.tried)-1]; top.limit == unlimited && top.trials >= visitTrials &&
		top.rate()*(1+min(s.margin(top), tolerance/2)) >= s.best.rate() {
		s.best = top
	}
}

// margin is the share by which noise may have moved e's rate against the best. A few trials
// can agree by luck, so e's are taken to vary at least as much as the best limit's usually do.
func (s *search) margin(e *evidence) float64 {
	own := max(e.relativeError(), s.best.rates.variation()/math.Sqrt(float64(e.trials)))
	return standardErrors * math.Hypot(own, s.best.relativeError())
}

func (s *search) isNearBest(e *evidence) bool {
	return e != nil && e.rate() > (1-tolerance)*s.best.rate()
}
func (s *search) isHopeless(e *evidence) bool { return e.rate() < hopelessShare*s.best.rate() }

// attainable is the rate that a trial is held against. At a limit's first, that may be the rate before the load changed.
func (s *search) attainable(limit int) (rate float64) {
	if _, found := s.find(limit); !found {
		rate = s.formerRate
	}
	if s.best != nil {
		rate = max(rate, s.best.rate())
	}
	return rate
}

// effectiveLimit is the limit as a number of queries, which for no limit is as many as were active.
func (s *search) effectiveLimit(e *evidence) int {
	if e.limit == unlimited {
		return max(1, e.mostActive)
	}
	return e.limit
}

// ceiling is the lowest limit that is as good as none.
func (s *search) ceiling() int {
	if top := s.tried[len(s.tried)-1]; top.limit == unlimited {
		return s.effectiveLimit(top)
	}
	return s.peakPresent
}

func (s *search) find(limit int) (at int, found bool) {
	return slices.BinarySearchFunc(s.tried, limit, func(e *evidence, limit int) int { return cmp.Compare(e.limit, limit) })
}

func (s *search) at(index int) *evidence {
	if index < 0 || index >= len(s.tried) {
		return nil
	}
	return s.tried[index]
}
