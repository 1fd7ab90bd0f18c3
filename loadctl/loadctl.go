// Package loadctl holds load controllers, which do admission control by number: they limit the multiprogramming
// level (MPL), the number of active queries, whatever the buffer manager. Beyond some MPL, queries take each
// other's frames or wait for each other's locks, and throughput falls.
//
// A controller only reads samples and names a limit. The simulator admits queries up to that limit and, at a page
// fault, suspends one that is beyond it. So a controller knows nothing of queries or managers, and can be tested
// on made-up samples.
//
// A feedback controller (loop.go) steers an indicator towards a target, and has three parts (Chou 1985, section
// 4.3.4). The estimator turns samples of the indicator into a confidence interval; the optimizer compares that
// with the target; the switch moves the limit.
//
// The adaptive controller (adaptive.go) needs no target. It tries limits, and compares the work done under them.
package loadctl

import (
	"time"
)

// Controller sets the limit on active queries. Each run has its own, so it needs no locks.
type Controller interface {
	// Limit is at least 1. It changes only in Observe.
	Limit() int
	// Interval is the time until the next sample, or 0 if none is wanted. It is asked at the start and after each Observe.
	Interval() time.Duration
	Observe(Sample)
}

// Searcher is a controller that needs time to find its limit. Unless a run's
// warm-up has a given length, it lasts until the search is over.
type Searcher interface {
	Controller
	Searching() bool
}

// Sample is what the system did during one interval.
type Sample struct {
	DiskUtil float64       // from 0 to 1
	CPUTime  time.Duration // per core
	// PagingTime is the number of page reads times the disk's mean service time, per channel.
	PagingTime time.Duration
	Active     int           // queries active at the interval's end
	Waiting    int           // queries waiting for admission then, or suspended
	Idle       time.Duration // with no query active
	Finished   int           // queries
	// Work is the CPU time of all cores, less what went on misses, wake-ups and retries, or was lost with
	// the victims of deadlocks. That is taken off when they start again, so Work can be negative.
	Work time.Duration
	// Deadlock is how long a deadlock had lasted that was broken in the interval, or 0.
	Deadlock time.Duration
}
