package live

import (
	"math"
	"slices"
	"time"

	"github.com/dbsim/dbsim/internal/capture"
)

// histogram holds times from 1 us to 8 minutes, in steps of 1%.
type histogram struct {
	weights [2000]float64
	total   float64
}

const histogramStep = 1.01

func (s *histogram) add(d time.Duration, weight float64) {
	at := math.Round(math.Log(max(d.Seconds()*microseconds, 1)) / math.Log(histogramStep))
	s.weights[min(int(at), len(s.weights)-1)] += weight
	s.total += weight
}

// quantile is in seconds, and 0 if nothing has been added.
func (s *histogram) quantile(share float64) float64 {
	below := 0.0
	for at, weight := range s.weights {
		if below += weight; below > share*s.total {
			return math.Pow(histogramStep, float64(at)) / microseconds
		}
	}
	return 0
}

func (s *histogram) merge(more *histogram, weight float64) {
	for at := range s.weights {
		s.weights[at] += weight * more.weights[at]
	}
	s.total += weight * more.total
}

// mean is that of the lowest share of the times, in seconds, and 0 if nothing has been added.
func (s *histogram) mean(share float64) float64 {
	sum, left := 0.0, share*s.total
	for at, weight := range s.weights {
		if weight = min(weight, left); weight > 0 {
			sum += weight / (share * s.total) * math.Pow(histogramStep, float64(at)) / microseconds
			left -= weight
		}
	}
	return sum
}

// waits works out the times of the drives from how long processes slept.
type waits struct {
	misses, commits   int
	sleptOnMiss       int
	operations        []operation // the latest that slept
	flushes           histogram   // of those that slept
	sleptOnFlush      int
	latestFlushEnding time.Duration
}

// leastSleep is above the error of the clocks, and below any drive's time.
const leastSleep = 10 * time.Microsecond

// miss is for an interval with one miss in it.
func (w *waits) miss(i interval) {
	w.misses++
	if i.pause() >= leastSleep {
		w.sleptOnMiss++
	}
}

// operation is for an interval with one read or write of a relation's file in it, by any process.
func (w *waits) operation(i interval, now time.Duration, isWrite bool) {
	const mostKept = 1 << 18
	if i.pause() < leastSleep {
		return
	}
	if len(w.operations) == mostKept {
		w.operations = slices.Delete(w.operations, 0, mostKept/2)
	}
	woken := now - i.queued
	w.operations = append(w.operations, operation{began: woken - i.pause(), ended: woken, isWrite: isWrite})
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
	d := &capture.Drives{SleptOnMiss: float64(w.sleptOnMiss) / float64(max(w.misses, 1))}
	timeDrive(d, w.operations)
	if 2*w.sleptOnFlush > w.commits {
		d.Flush = w.flushes.quantile(0.5)
	}
	return d
}
