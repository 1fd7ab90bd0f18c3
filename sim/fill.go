package sim

import (
	"context"
	"errors"
	"time"

	"github.com/dbsim/dbsim/bufmgr"
	"github.com/dbsim/dbsim/internal/core/compiled"
	"github.com/dbsim/dbsim/trace"
)

// FillsUntimed reports whether the run starts by filling its pool without timing: see Statistics.UntimedFrom.
func (c Config) FillsUntimed() bool {
	// The first three depend on when things happen, and a timeline is to show the filling.
	needsTiming := c.Writes.MaxAge > 0 || c.Writes.DBCache || c.Prefetch != (Prefetch{}) || c.Timeline > 0
	if needsTiming || c.Statistics.UntimedFrom == 0 || c.Statistics.WarmUp > 0 {
		return false
	}
	toFill := c.Frames
	if l, _ := newLayout(c, compiled.Of(c.Workload)); !l.fitsIn(c.OSCache.Pages) { // Check has the error
		toFill += c.OSCache.Pages
	}
	return toFill >= c.Statistics.UntimedFrom
}

// filler takes queries through the pool and the operating system's cache one at a time, with no
// events and no queues. Reads and writes are over at once, and locks and the log are passed by.
//
// The clock moves roughly as it would with all cores and channels in use, for managers that read it.
type filler struct {
	*engine
	perCPU, perPause float64 // the shares of those that pass
	perRead          time.Duration
	perQuery         time.Duration

	hasWritten bool
	// needsDisks is set by a delayed write. How many of those get done depends on the disks' idle time.
	needsDisks bool
	job        cacheJob // what the cache would have the disks do
}

// A pool that has only just filled has yet to be sorted by its manager, and to pass its dirty pages on to the
// cache and the disks. So the untimed part lasts so many times as long as the pool, or both, took to fill.
const toSort, toPassOn = 2, 4

// fillUntimed ends early if the pool stops filling. The usual warm-up follows.
func (e *engine) fillUntimed(ctx context.Context) error {
	c, m, servers := e.config, e.measurement, serversOf(e.config)
	f := &filler{
		engine: e, perCPU: 1 / min(servers.cores, float64(c.NCQ)), perPause: 1 / float64(c.NCQ), perQuery: c.ThinkTime / time.Duration(c.NCQ),
		perRead: c.Disk.MeanService(false) / time.Duration(min(servers.channels, float64(c.NCQ))),
	}
	if c.ArrivalRate > 0 {
		f.perCPU, f.perPause, f.perRead, f.perQuery = 0, 0, 0, time.Duration(float64(time.Second)/c.ArrivalRate)
	}
	e.buffer.cleanAtOnce = f.clean
	defer f.handOver()
	m.expectUntimed(e.set)
	for end, poolFilled := int64(0), int64(0); !f.needsDisks && (end == 0 || m.untimed < end); {
		slot := int(m.untimed % int64(c.NCQ))
		e.submit(slot, e.arrivals.draw(slot, e.clock.now))
		if err := f.run(ctx, &e.scheduler.queries[slot]); err != nil {
			return err
		}
		if m.untimed++; poolFilled == 0 && e.buffer.pool.Resident() == c.Frames {
			poolFilled = m.untimed
		}
		switch {
		case end > 0:
		case e.resident() == m.frames && f.hasWritten:
			end = max(m.untimed, min(toPassOn*m.untimed, m.patience))
		case e.resident() == m.frames:
			end = max(m.untimed, min(toSort*poolFilled, m.patience))
		case m.untimed%int64(m.warmUpStep()) == 0 && !m.isFilling():
			return nil
		}
	}
	return nil
}

// handOver lets the timed run start at the present time.
func (f *filler) handOver() {
	f.buffer.cleanAtOnce = nil
	f.clock.postpone(f.clock.now)
	f.arrivals.nextArrival += f.clock.now
	f.loadControl.last = f.snapshot()
	if w := f.buffer.writer; w != nil {
		w.passed, w.taken = w.sweeper.Sweep()
	}
}

// run takes a query that has been submitted to its end.
func (f *filler) run(ctx context.Context, q *query) error {
	f.admission.admit()
	f.clock.now += f.perQuery
	f.buffer.ref.Query, f.buffer.ref.Ahead = &q.Query, false
	for {
		q.CPU, f.clock.now, q.due = q.CPU+q.due, f.clock.now+time.Duration(float64(q.due)*f.perCPU), 0
		switch q.step.Op {
		case trace.Read, trace.Write:
			if f.references++; f.references%eventsPerLook == 0 && !f.look(ctx) {
				return ctx.Err()
			}
			if !f.refer(q) {
				return errors.New("the manager gave up no frame, though none was pinned")
			}
		case trace.Open, trace.Close:
			f.perform(q)
			continue
		case trace.Pause:
			f.clock.now += time.Duration(float64(q.step.Gap) * f.perPause)
		case trace.End:
			if f.leave(q); f.clock.now < 0 {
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
	b, step := &f.buffer, q.step
	page := q.page(step)
	b.describe(page, step, f.clock.now)
	frame := b.pool.Find(page)
	if frame != bufmgr.NoFrame {
		b.manager.Hit(frame, &b.ref)
	} else if frame = f.load(q); frame == bufmgr.NoFrame {
		return false
	}
	if step.Op == trace.Write {
		b.pool.SetDirty(frame, true)
		f.hasWritten = true
	}
	return true
}

func (f *filler) load(q *query) bufmgr.Frame {
	b := &f.buffer
	f.admission.makeRoom(q) // a query that runs alone is never suspended
	frame, evicted := b.pool.Fault(&b.ref)
	if frame == bufmgr.NoFrame {
		return frame
	}
	b.frames[frame].transient = b.transient[q.step.Kind%8]
	if evicted.Dirty {
		f.write(evicted.Page)
	}
	if !q.createsPage() && (b.osCache == nil || !b.osCache.use(b.ref.Page, &f.job)) {
		f.clock.now += f.perRead
	}
	return frame
}

// clean stands in for buffer.clean.
func (f *filler) clean(frame bufmgr.Frame, urgent bool) {
	switch b := &f.buffer; {
	case b.frames[frame].transient && !urgent:
	case urgent || b.osCache != nil:
		f.write(b.pool.Page(frame))
		b.pool.SetDirty(frame, false)
	default:
		f.needsDisks = true
	}
}

func (f *filler) write(page bufmgr.Page) {
	if cache := f.buffer.osCache; cache != nil {
		cache.write(page, &f.job)
	}
}
