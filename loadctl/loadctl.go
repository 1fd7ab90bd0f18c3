// Package loadctl holds load controllers, which limit the number of active
// queries whatever the buffer manager.
//
// A feedback controller has three parts (Chou 1985, section 4.3.4). The estimator
// turns samples of a load indicator into a confidence interval; the optimizer
// compares that with a target; the switch moves the limit. The simulator admits
// queries up to the limit and, at a page fault, suspends one that is beyond it.
package loadctl

import (
	"time"
)

// Controller sets the limit on active queries.
type Controller interface {
	// Limit is at least 1. It changes only in Observe.
	Limit() int
	// Interval is the time between samples, or 0 if none are wanted.
	Interval() time.Duration
	Observe(Sample)
}

// Sample is what the system did during one interval.
type Sample struct {
	DiskUtil float64       // from 0 to 1
	CPUTime  time.Duration // per core
	// PagingTime is the number of page reads times the disk's mean service time, per channel.
	PagingTime time.Duration
	Active     int // queries active at the interval's end
}
