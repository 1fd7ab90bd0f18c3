package live

import (
	"time"

	"github.com/dbsim/dbsim/internal/capture/sqltext"
)

// longestShortPause is the most that a client waits for a core. A longer pause is think time, which the probes do not change.
const longestShortPause = 20 * time.Millisecond

// pauseFilter removes outliers from the clients' round trips. A client on the server's machine may lose its core, as
// while dbsim drains events, and a few waits of milliseconds outweigh thousands of round trips of microseconds.
type pauseFilter struct {
	drainBegan, drainEnded time.Duration // dbsim's latest busy interval, on the probes' clock
	stallEnded             time.Duration // the latest
	removed                time.Duration // of the stalls that clients shared
	stats                  map[pausePlace]*pauseStats
}

// pausePlace is where a pause occurs. One statement may follow think time in one place, and a round trip in another.
type pausePlace struct {
	next          *sqltext.Form
	inTransaction bool
}

// pauseStats describes the short pauses in one place that dbsim did not disturb.
type pauseStats struct {
	sum    time.Duration
	count  int
	median float64 // a running estimate, which steps towards each pause
}

// filter returns the length to record for a pause. One that ended while dbsim was busy is replaced by the mean of the others.
// A stall that holds up several clients is kept once, or it would weigh more the more clients there were. But clients
// that work in bursts look the same, so that rule may remove only a small share of all the time recorded.
func (f *pauseFilter) filter(length, ended time.Duration, place pausePlace, recorded time.Duration) time.Duration {
	const mostRemoved = 0.02
	const catchingUp, shortestThinkTime = 500 * time.Microsecond, time.Millisecond
	if length > longestShortPause {
		return length
	}
	stats := f.stats[place]
	switch {
	case stats == nil:
		stats = &pauseStats{median: float64(length)}
		f.stats[place] = stats
	case f.drainBegan <= ended && ended <= f.drainEnded+catchingUp && stats.median < float64(shortestThinkTime):
		return stats.sum / time.Duration(stats.count)
	case !stats.record(length):
		isShared := (ended - f.stallEnded).Abs() <= catchingUp
		f.stallEnded = ended
		if isShared && float64(f.removed+length) <= mostRemoved*float64(recorded) {
			f.removed += length
			length = time.Duration(stats.median)
		}
	}
	stats.sum += length
	stats.count++
	return max(length, 1)
}

// record updates the running median, and reports false for an outlier: a pause over 20 times the median.
// Only one exponentially distributed pause in a million is that long.
func (s *pauseStats) record(length time.Duration) (isUsual bool) {
	const step, longestUsual, shortestStall = 1.05, 20, 100 * time.Microsecond
	isUsual = length < shortestStall || float64(length) <= longestUsual*s.median
	if float64(length) > s.median {
		s.median *= step
	} else {
		s.median /= step
	}
	return isUsual
}
