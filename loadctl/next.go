package loadctl

import (
	"cmp"
	"math"
)

// This file has the search's choice of what to try. Each of its steps returns 0 if it has nothing.

// next returns the limit for the next trial.
func (s *search) next() int {
	if s.recheckBest { // the load may have changed, which would show under the best limit too
		return s.best.limit
	}
	// A first look is one trial. After that it pays to stay, since each change of limit has a transient.
	if !s.settled && s.last.trials > 1 && s.last.trials%visitTrials != 0 && !s.isHopeless(s.last) {
		return s.last.limit
	}
	if limit := cmp.Or(s.safeLimit(), s.untriedBelow(), s.untriedAbove(), s.unproven(), s.rival(), s.untriedBetween()); limit > 0 {
		return limit
	}
	s.settled = true
	return s.spotCheck()
}

// safeLimit returns the limit 1 if there are deadlocks and it is untried. Climbing from there costs far less than coming down.
func (s *search) safeLimit() int {
	if s.deadlocks && s.tried[0].limit > 1 && s.ceiling() > 1 {
		return 1
	}
	return 0
}

// untriedBelow goes down from the best limit, by halving.
func (s *search) untriedBelow() int {
	at, _ := s.find(s.best.limit)
	for ; at >= 0 && !s.endsSearch(s.tried[at]); at-- {
		level := s.effectiveLimit(s.tried[at])
		if half := max(level/2, s.lowestUseful()); half < level && (at == 0 || s.effectiveLimit(s.tried[at-1]) < level/2) {
			return half
		}
	}
	return 0
}

// untriedAbove goes up by doubling, and last to no limit at all.
func (s *search) untriedAbove() int {
	at, _ := s.find(s.best.limit)
	for ; at < len(s.tried) && s.tried[at].limit != unlimited && !s.endsSearch(s.tried[at]); at++ {
		double := 2 * s.tried[at].limit
		if double >= s.ceiling() {
			double = unlimited
		}
		if next := s.at(at + 1); next == nil || next.limit > double {
			return double
		}
	}
	return 0
}

// unproven returns the best limit if it has had too few trials, or too little time to show its deadlocks.
func (s *search) unproven() int {
	if s.best.trials < visitTrials || s.deadlocks && s.best.spent < provingTimeouts*s.deadlock {
		return s.best.limit
	}
	return 0
}

// rival returns the limit to measure further while any may be better than the best.
func (s *search) rival() int {
	var rival *evidence
	at, _ := s.find(s.best.limit)
	for _, side := range []int{-1, +1} {
		for i := at + side; s.at(i) != nil; i += side {
			e := s.tried[i]
			if s.mayBeBetter(e) {
				if rival == nil || e.trials < rival.trials {
					rival = e
				}
			} else if s.endsSearch(e) {
				break
			}
		}
	}
	switch {
	case rival == nil:
		return 0
	case s.best.trials < rival.trials:
		return s.best.limit
	}
	return rival.limit
}

// untriedBetween bisects a gap beside the best limit that may hide a better one.
func (s *search) untriedBetween() int {
	at, _ := s.find(s.best.limit)
	level := s.effectiveLimit(s.best)
	for _, side := range []int{-1, +1} {
		// A concave curve rises on one side of a point no more steeply than it falls on the other.
		near, far := s.at(at+side), s.at(at-side)
		if near == nil || s.isNearBest(far) || s.isNearBest(near) && s.isNearBest(s.at(at+2*side)) {
			continue
		}
		// Nor does it rise faster than the limit.
		low := near
		high := s.best
		if side > 0 {
			low, high = high, low
		}
		most := low.rate() * float64(s.effectiveLimit(high)-1) / float64(s.effectiveLimit(low))
		if gap := s.effectiveLimit(high) - s.effectiveLimit(low); gap > 1 && most > (1+tolerance)*s.best.rate() {
			return level + side*(gap/2)
		}
	}
	return 0
}

// spotCheck returns the best limit, or now and then a neighbour, since a change of load
// need not show under the best. A neighbour stays for as long as it wins.
func (s *search) spotCheck() int {
	if s.wins > 0 {
		return s.last.limit
	}
	due := s.best
	if at, _ := s.find(s.best.limit); s.trials%checkEvery == 0 {
		for _, e := range s.tried[max(0, at-1):min(len(s.tried), at+2)] {
			if e.nextCheck <= s.spent.Seconds() && e.latest < due.latest {
				due = e
			}
		}
	}
	return due.limit
}

// endsSearch reports whether the limits beyond e can be left alone. Stalls are no reason to stop on the way down.
func (s *search) endsSearch(e *evidence) bool {
	return s.isHopeless(e) && (e.limit > s.best.limit || e.bursts == 0)
}

// lowestUseful is the lowest limit that could be better than the best, since a query uses one core at most.
func (s *search) lowestUseful() int { return int((1+tolerance)*s.best.rate()) + 1 }

// mayBeBetter takes the margin on a logarithmic scale, since one long stall can put a rate off by a large factor.
func (s *search) mayBeBetter(e *evidence) bool {
	switch {
	case s.effectiveLimit(e) < s.lowestUseful():
		return false
	case e.trials < visitTrials && (s.deadlocks || !s.isHopeless(e)):
		return true
	}
	worthwhile := 1 + tolerance*min(1, float64(e.trials)/fullToleranceTrials)
	if e.limit == unlimited { // control that is not needed must cost less still
		worthwhile = min(worthwhile, 1+tolerance/3)
	}
	return e.rate()*math.Exp(s.margin(e)) > worthwhile*s.best.rate()
}
