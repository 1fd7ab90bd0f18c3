package live

import (
	"slices"
	"time"

	"github.com/dbsim/dbsim/internal/capture"
	"github.com/dbsim/dbsim/trace"
)

// schedulerWait names the delay for [baseline.schedulerDelay]. PostgreSQL has no wait event for it.
const schedulerWait = "OS:RunQueue"

// correction is the time that the probes cannot see or that they distort. Each part is measured, and none is fitted to a throughput.
type correction struct {
	pauseScale float64       // for short pauses; 0 leaves them alone
	delay      time.Duration // after each wake-up
	delayFile  trace.FileID
	processCPU time.Duration // for each process that a query starts
	spills     spillShares
	thinkTime  time.Duration // before a session's first query
}

// exits compares the kernel's count of the CPU time of the server's processes that have ended with what the probes saw
// of them. The difference is the postmaster's fork, and the teardown of each process's address space.
type exits struct {
	count             int
	totalCPU, seenCPU time.Duration
}

func (e *exits) add(cpu time.Duration) {
	e.count++
	e.seenCPU += cpu
}

// unseenCPU is for one process. It is 0 if there were too few for the kernel's ticks of 10 ms.
func (e *exits) unseenCPU() time.Duration {
	const fewest = 30
	if e.count < fewest {
		return 0
	}
	return max(e.totalCPU-e.seenCPU, 0) / time.Duration(e.count)
}

// endsInWakeUp reports whether the process sleeps at an event, and then needs a core again.
func endsInWakeUp(e *trace.Event) bool { return e.Op == trace.Pause || e.Op == trace.Flush }

// wakeUps is at least 1, so that every query has a place for the scheduler's delay.
func (t *transaction) wakeUps() (count int) {
	for i := range t.events {
		if endsInWakeUp(&t.events[i]) {
			count++
		}
	}
	return max(count, 1)
}

func isShortPause(e *trace.Event) bool {
	return e.Op == trace.Pause && e.PauseLength() <= longestShortPause
}

// countWakeUps is for each whole query.
func (t *tally) countWakeUps(tx *transaction) {
	t.wakeUps += tx.wakeUps()
	for i := range tx.events {
		if e := &tx.events[i]; isShortPause(e) && tx.work.References > 0 {
			t.shortPauses += e.PauseLength()
		}
	}
}

// isSameLoad is for a load whose probes cost too little to be told from noise. Its references take as long with them as without.
func (t *tally) isSameLoad(unprobed baseline) bool {
	const mostRatio = 1.5
	if !t.isComparable(unprobed) {
		return false
	}
	ratio := t.work.CPU / float64(t.counted.Hits+t.counted.Reads) / (unprobed.cpu.Seconds() / float64(unprobed.references))
	return 1/mostRatio < ratio && ratio < mostRatio
}

// correct works out the correction. The baseline is used only if it was of the same load.
func (r *recorder) correct(o *capture.Observation, unprobed baseline) {
	const negligible = 0.02 // of the transactions' time
	c := &r.correction
	c.processCPU = r.exits.unseenCPU()
	o.CPU.Process = c.processCPU.Seconds()
	c.spills = newSpillShares(o, r.fileIO)
	if a := o.Accounts; a != nil {
		a.TemporaryDriveRead = int64(c.spills.read * float64(a.TemporaryRead))
		a.TemporaryDriveWritten = int64(c.spills.written * float64(a.TemporaryWritten))
	}
	if o.Unprobed == nil || o.CPU.ProbeMethod != byComparison && !r.isSameLoad(unprobed) {
		return
	}
	toRecorded := float64(r.counted.Hits+r.counted.Reads) / float64(unprobed.references)
	if r.shortPauses > 0 && unprobed.shortPauses > 0 {
		c.pauseScale = toRecorded * float64(unprobed.shortPauses) / float64(r.shortPauses)
		o.Unprobed.PauseScale = c.pauseScale
	}
	unseenCores := float64(unprobed.exits) * c.processCPU.Seconds() / unprobed.elapsed.Seconds()
	delay := toRecorded * unprobed.schedulerDelay(o.Cores, o.Clients, unseenCores).Seconds()
	if delay > negligible*r.work.Response {
		c.delay = fromSeconds(delay / float64(r.wakeUps))
		o.Unprobed.SchedulerDelay = delay / float64(r.work.Transactions)
		c.delayFile = r.resources.named(schedulerWait)
	}
}

func (c *correction) apply(tx *transaction) {
	if c.pauseScale > 0 {
		for i := range tx.events {
			if e := &tx.events[i]; isShortPause(e) {
				e.Page = max(uint64(c.pauseScale*float64(e.Page)), 1)
			}
		}
	}
	if len(tx.events) == 0 {
		return
	}
	if c.delay > 0 {
		tx.delayWakeUps(trace.Event{Op: trace.Delay, File: c.delayFile, Page: uint64(c.delay)})
	}
	if tx.isFirst && c.thinkTime > 0 {
		tx.addThinkTime(c.thinkTime)
	}
	tx.trailingCPU += time.Duration(tx.work.Forks) * c.processCPU
}

// addThinkTime lengthens the pause with which a query begins, or gives it one. A pause after CPU time, as after BEGIN, is a round trip.
func (t *transaction) addThinkTime(length time.Duration) {
	if first := &t.events[0]; first.Op != trace.Pause || first.CPU > 0 {
		t.events = slices.Insert(t.events, 0, trace.Event{Op: trace.Pause, Time: first.Time})
	}
	t.events[0].Page += uint64(length)
}

// delayWakeUps puts a delay after each wake-up, where the query holds the same locks as it did in the run queue.
func (t *transaction) delayWakeUps(delay trace.Event) {
	events := make([]trace.Event, 0, len(t.events)+t.wakeUps())
	for _, e := range t.events {
		events = append(events, e)
		delay.Time = e.Time
		if endsInWakeUp(&e) {
			events = append(events, delay)
		}
	}
	if len(events) == len(t.events) {
		events = append(events, delay)
	}
	t.events = events
}

func fromSeconds(seconds float64) time.Duration { return time.Duration(seconds * float64(time.Second)) }
