package live

import (
	"time"

	"github.com/dbsim/dbsim/internal/capture/sqltext"
)

// pauses keeps dbsim's own work out of the clients' pauses. A client on the same machine may lose its core
// while dbsim sorts events, and a few waits of milliseconds outweigh thousands of pauses of microseconds.
type pauses struct {
	from, to time.Duration // dbsim's latest spell of work, on the probes' clock
	// undisturbed is the latest short pause before each form of statement.
	undisturbed map[*sqltext.Form]time.Duration
}

// mend replaces a short pause that ended in that spell by one that did not. It replaces
// them all and not only the long ones, so the mean stays where the client was not in dbsim's way.
func (p *pauses) mend(length, ended time.Duration, next *sqltext.Form) time.Duration {
	const longestDelay, catchingUp = 20 * time.Millisecond, 500 * time.Microsecond
	if length > longestDelay {
		return length
	}
	if other, known := p.undisturbed[next]; known && p.from <= ended && ended <= p.to+catchingUp {
		return other
	}
	p.undisturbed[next] = length
	return length
}
