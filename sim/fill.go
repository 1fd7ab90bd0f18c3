package sim

import (
	"context"
	"errors"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/dbsim/dbsim/bufmgr"
	"github.com/dbsim/dbsim/internal/core/compiled"
	"github.com/dbsim/dbsim/trace"
)

// FillsUntimed reports whether the run starts by filling its pool without timing: see Statistics.UntimedFrom.
func (c Config) FillsUntimed() bool {
	// The first four depend on when things happen, and a timeline or a cold start is to show the filling.
	needsTiming := c.Writes.MaxAge > 0 || c.Writes.DBCache || c.Prefetch != (Prefetch{}) || c.FreeAtClose || c.Timeline > 0 || c.ColdStart
	if needsTiming || c.Statistics.UntimedFrom == 0 || c.Statistics.WarmUp > 0 {
		return false
	}
	toFill := c.Frames
	if l, _ := newLayout(c, compiled.Of(c.Workload)); !l.fitsIn(c.OSCache.Pages) { // Check has the error
		toFill += c.OSCache.Pages
	}
	return toFill >= c.Statistics.UntimedFrom
}

// filler warms up a large pool cheaply, by taking queries through it one at a time with no events and no queues.
// Pages are dirtied, evicted and enter the page cache as usual. Storage is untimed meanwhile, and row locks and
// commits are skipped.
//
// For managers that read the clock, it moves roughly as it would with all cores and channels in use.
type filler struct {
	*engine
	perCPU, perPause float64 // the clock advances by these shares of CPU time and of pauses
	perRead          time.Duration
	perQuery         time.Duration
	hasWritten       bool
	// By class: its guessed throughput, how far it is behind its share, and its queries so far.
	rates, credits []float64
	turns          []int
}

// A pool that has only just filled is not in steady state. Its manager has yet to tell hot pages from cold ones,
// and its dirty pages have yet to reach the page cache and the disks. So the fill lasts a multiple of the time
// that the pool took to fill, or with writes, that the pool and the page cache took.
const readWarmUpFactor, writeWarmUpFactor = 2, 4

// fillUntimed runs the filler, and ends early if the pool stops filling. The usual timed warm-up follows.
func (e *engine) fillUntimed(ctx context.Context) error {
	c := e.config
	m := e.measurement
	f := e.newFiller()
	e.storage.untimed = true
	defer f.handOver()
	m.expectUntimed()
	// A delayed write on a drive's queue ends the fill, since how many of those get done depends on the drive's idle time.
	for end, poolFilled := int64(0), int64(0); !e.storage.disks.canStart() && (end == 0 || m.untimed < end); {
		if err := f.run(ctx, f.next()); err != nil {
			return err
		}
		m.untimed++
		if poolFilled == 0 && e.buffer.pool.Resident() == c.Frames {
			poolFilled = m.untimed
		}
		switch {
		case end > 0:
		case e.resident() == m.frames && f.hasWritten:
			end = max(m.untimed, min(writeWarmUpFactor*m.untimed, m.maxFillQueries))
		case e.resident() == m.frames:
			end = max(m.untimed, min(readWarmUpFactor*poolFilled, m.maxFillQueries))
		case m.untimed%int64(m.warmUpStep()) == 0 && !m.isFilling():
			return nil
		}
	}
	return nil
}

func (e *engine) newFiller() *filler {
	c := e.config
	populations := e.measurement.populations
	f := &filler{engine: e, rates: c.guessRates(populations), credits: make([]float64, len(populations)), turns: make([]int, len(populations))}
	if len(populations) > 1 || populations[0].open {
		f.perQuery = time.Duration(float64(time.Second) / floats.Sum(f.rates))
		return f
	}
	load := populations[0].loads[0]
	servers := serversOf(c)
	users := float64(load.NCQ)
	f.perCPU = 1 / min(servers.cores, users)
	f.perPause = 1 / users
	f.perQuery = load.ThinkTime / time.Duration(users)
	f.perRead = c.Disk.MeanService(false) / time.Duration(min(servers.channels, users))
	return f
}

// next starts a query of the class that is furthest behind its share.
func (f *filler) next() *query {
	floats.Add(f.credits, f.rates)
	class := slices.Index(f.credits, slices.Max(f.credits))
	f.credits[class] -= floats.Sum(f.rates)
	s := f.arrivals.sources[class]
	q := &f.scheduler.queries[s.firstSlot+f.turns[class]%s.slots]
	f.turns[class]++
	f.start(q, s.draw(q.Slot, 0, f.clock.now))
	f.admission.enqueue(q)
	return q
}

// handOver lets the timed run start at the present time, with idle drives.
func (f *filler) handOver() {
	f.storage.untimed = false
	if f.storage.disks.canStart() {
		for frame := range f.buffer.frames {
			f.buffer.withdrawDelayedWrite(bufmgr.Frame(frame))
		}
	}
	f.clock.postpone(f.clock.now)
	f.arrivals.postpone(f.clock.now)
	f.loadControl.last = f.snapshot()
	if w := f.writers.background; w != nil {
		w.passed, w.taken = w.sweeper.Sweep()
	}
}

// run takes a query that waits for admission to its end.
func (f *filler) run(ctx context.Context, q *query) error {
	f.admission.admit()
	f.clock.now += f.perQuery
	for {
		q.CPU += q.cpuToStep
		f.clock.now += time.Duration(float64(q.cpuToStep) * f.perCPU)
		q.cpuToStep = 0
		switch q.step.Op {
		case trace.Read, trace.Write:
			f.references++
			if f.pollIsDue() && !f.poll(ctx) {
				return ctx.Err()
			}
			if !f.refer(q) {
				return errors.New("the manager gave up no frame, though none was pinned")
			}
		case trace.Open, trace.Close:
			f.perform(q)
			continue
		case trace.Pause, trace.Delay:
			f.clock.now += time.Duration(float64(q.step.Gap) * f.perPause)
		case trace.End:
			f.leave(q)
			if f.clock.now < 0 {
				return errClockLimit
			}
			return nil
		default:
		}
		f.advance(q)
	}
}

// refer makes the reference that is due, and reports false if it can get no frame.
func (f *filler) refer(q *query) bool {
	frame := f.frameFor(q) // a query that runs alone is never suspended
	if frame == bufmgr.NoFrame {
		return false
	}
	if q.step.Op == trace.Write {
		f.buffer.markDirty(frame, q)
		f.hasWritten = true
	}
	q.pendingCPU = 0
	f.clock.now += time.Duration(f.storage.untimedReads) * f.perRead
	f.storage.untimedReads = 0
	return true
}
