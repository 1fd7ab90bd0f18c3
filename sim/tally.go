package sim

// counter is a quantity that accumulates over a run.
type counter int

const (
	elapsed     counter = iota // nanoseconds, as are the next five
	cpuTime                    // of all cores
	serviceTime                // of the disk operations that have started
	diskTime                   // the part of that which has passed
	activeTime                 // of all active queries
	response                   // of the queries that have finished
	finished
	references
	misses
	reads
	writes
	prefetched
	safeWrites
	aborts
	suspensions
	flushes
	logTime // nanoseconds, as are the next four
	commitWait
	pauseTime
	thinkTime
	lockWaitTime
	lockWaits
	deadlocks
	cacheLookups
	cacheHits
	idleTime    // nanoseconds with no query active
	overheadCPU // nanoseconds: on misses, wake-ups, CPU cache misses and retries, and by queries that restarted
	// The work done beyond that of as many mean queries as have finished: see adjustment.
	firstSurplus
	counters = firstSurplus + controls
)

// tally has a value for each counter. A span of the run is the difference of two
// snapshots, so that dropping the warm-up resets no state.
type tally [counters]float64

// since returns the span from an earlier snapshot to t.
func (t tally) since(start tally) tally {
	for c := range t {
		t[c] -= start[c]
	}
	return t
}

// servers is the capacity of the hardware, against which utilisation is measured.
type servers struct {
	cores, channels float64
	iops            float64 // the cap of all drives together, or 0
}

func serversOf(config Config) servers {
	return servers{cores: float64(config.CPU.Cores), channels: float64(config.Disk.Count * config.Disk.Channels), iops: float64(config.Disk.Count) * config.Disk.IOPS}
}

func (s servers) cpuUtil(span tally) float64 {
	return min(1, ratio(span[cpuTime], span[elapsed]*s.cores))
}

func (s servers) diskUtil(span tally) float64 {
	return min(1, max(ratio(span[diskTime], span[elapsed]*s.channels), ratio(1e9*(span[reads]+span[writes]), span[elapsed]*s.iops)))
}

// diskBound is the throughput at which the drives are fully used, given a query's nanoseconds of service and its operations.
func (s servers) diskBound(service, operations float64) float64 {
	bound := ratio(s.channels*1e9, service)
	if s.iops > 0 {
		return min(bound, ratio(s.iops, operations))
	}
	return bound
}

// ratio is 0 where the quotient does not exist.
func ratio(a, b float64) float64 {
	if b == 0 {
		return 0
	}
	return a / b
}
