package live

import (
	"time"

	"github.com/dbsim/dbsim/internal/capture/sqltext"
)

// pauses keeps other work out of the clients' pauses. Clients on the same machine may lose their core, as while
// dbsim sorts events, and a few waits of milliseconds outweigh thousands of pauses of microseconds.
type pauses struct {
	from, to   time.Duration // dbsim's latest spell of work, on the probes' clock
	stallEnded time.Duration // the latest
	before     map[*sqltext.Form]*habit
}

// habit is what the short pauses before one form of statement are like.
type habit struct {
	latest time.Duration // of those that were undisturbed
	median float64       // which steps towards each
}

// mend replaces a disturbed pause by one that was not. In dbsim's spell it replaces all the short ones and
// not only the longer of them, so the mean stays where the client was not in dbsim's way.
// A stall that holds up several clients is kept once, or it would weigh more the more clients there were.
func (p *pauses) mend(length, ended time.Duration, next *sqltext.Form) time.Duration {
	const longestDelay, catchingUp = 20 * time.Millisecond, 500 * time.Microsecond
	if length > longestDelay {
		return length
	}
	h := p.before[next]
	switch {
	case h == nil:
		p.before[next] = &habit{length, float64(length)}
	case p.from <= ended && ended <= p.to+catchingUp:
		return h.latest
	case !h.note(length):
		isShared := (ended - p.stallEnded).Abs() <= catchingUp
		if p.stallEnded = ended; isShared {
			return h.latest
		}
	}
	return length
}

// note reports false for a stall. An exponential pause is as long once in a million.
func (h *habit) note(length time.Duration) (isUsual bool) {
	const step, longestUsual, shortestStall = 1.05, 20, 100 * time.Microsecond
	if isUsual = length < shortestStall || float64(length) <= longestUsual*h.median; isUsual {
		h.latest = length
	}
	if float64(length) > h.median {
		h.median *= step
	} else {
		h.median /= step
	}
	return isUsual
}
