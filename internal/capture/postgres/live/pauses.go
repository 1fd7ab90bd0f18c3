package live

import (
	"time"

	"github.com/dbsim/dbsim/internal/capture/sqltext"
)

// longestShortPause is the most that a client waits for a core. A longer pause is think time, which the probes do not change.
const longestShortPause = 20 * time.Millisecond

// pauses keeps other work out of the clients' pauses. Clients on the same machine may lose their core, as while
// dbsim sorts events, and a few waits of milliseconds outweigh thousands of pauses of microseconds.
type pauses struct {
	from, to   time.Duration // dbsim's latest spell of work, on the probes' clock
	stallEnded time.Duration // the latest
	removed    time.Duration // of the stalls that were shared
	before     map[*sqltext.Form]*habit
}

// habit is what the short pauses before one form of statement are like.
type habit struct {
	// These are of the pauses that were undisturbed.
	sum    time.Duration
	count  int
	median float64 // which steps towards each
}

// mend replaces a short pause that ended while dbsim was at work by the mean of those that did not.
// A stall that holds up several clients is kept once, or it would weigh more the more clients there were. But clients
// that work in bursts look the same, so that may take only a small share of all the time that has been recorded.
func (p *pauses) mend(length, ended time.Duration, next *sqltext.Form, recorded time.Duration) time.Duration {
	const mostRemoved = 0.02
	const catchingUp = 500 * time.Microsecond
	if length > longestShortPause {
		return length
	}
	h := p.before[next]
	switch {
	case h == nil:
		h = &habit{median: float64(length)}
		p.before[next] = h
	case p.from <= ended && ended <= p.to+catchingUp:
		return h.sum / time.Duration(h.count)
	case !h.note(length):
		isShared := (ended - p.stallEnded).Abs() <= catchingUp
		p.stallEnded = ended
		if isShared && float64(p.removed+length) <= mostRemoved*float64(recorded) {
			p.removed += length
			length = time.Duration(h.median)
		}
	}
	h.sum += length
	h.count++
	return max(length, 1)
}

// note reports false for a stall. An exponential pause is as long once in a million.
func (h *habit) note(length time.Duration) (isUsual bool) {
	const step, longestUsual, shortestStall = 1.05, 20, 100 * time.Microsecond
	isUsual = length < shortestStall || float64(length) <= longestUsual*h.median
	if float64(length) > h.median {
		h.median *= step
	} else {
		h.median /= step
	}
	return isUsual
}
