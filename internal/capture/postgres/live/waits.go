package live

import (
	"math"
	"time"

	"github.com/dbsim/dbsim/internal/capture"
)

// spread is a histogram of times from 1 us to 8 minutes, in steps of 1%.
type spread struct {
	weights [2000]float64
	total   float64
}

const spreadStep = 1.01

func (s *spread) add(d time.Duration, weight float64) {
	at := math.Round(math.Log(max(d.Seconds()*microseconds, 1)) / math.Log(spreadStep))
	s.weights[min(int(at), len(s.weights)-1)] += weight
	s.total += weight
}

// quantile is in seconds, and 0 if nothing has been added.
func (s *spread) quantile(share float64) float64 {
	below := 0.0
	for at, weight := range s.weights {
		if below += weight; below > share*s.total {
			return math.Pow(spreadStep, float64(at)) / microseconds
		}
	}
	return 0
}

// waits works out the times of the drives from how long processes slept.
type waits struct {
	misses, commits   int
	reads, flushes    spread // of those that slept
	sleptOnFlush      int
	latestFlushEnding time.Duration
}

// leastSleep is above the error of the clocks, and below any drive's time.
const leastSleep = 10 * time.Microsecond

// miss is for an interval with one miss in it.
func (w *waits) miss(i interval) {
	if w.misses++; i.pause() >= leastSleep {
		w.reads.add(i.pause(), 1)
	}
}

// commit is for the interval in which a commit waited for the log. It may have waited for the flush
// before its own too, so only the time since that one's end counts. That leaves next to nothing
// for all but the first of those who share a flush, and so each time is weighed by its length.
func (w *waits) commit(i interval, now time.Duration) {
	if w.commits++; i.pause() < leastSleep {
		return
	}
	w.sleptOnFlush++
	if woken := now - i.queued; woken > w.latestFlushEnding {
		own := min(i.pause(), woken-w.latestFlushEnding)
		w.flushes.add(own, own.Seconds())
		w.latestFlushEnding = woken
	}
}

func (w *waits) drives() *capture.Drives {
	// The slower reads have also waited in the drive's queue, or for a victim to be written.
	const unqueued = 0.25
	d := &capture.Drives{Read: w.reads.quantile(unqueued), SleptOnMiss: w.reads.total / float64(max(w.misses, 1))}
	if 2*w.sleptOnFlush > w.commits {
		d.Flush = w.flushes.quantile(0.5)
	}
	return d
}
