package sim

import (
	"time"

	"github.com/dbsim/dbsim/bufmgr"
	"github.com/dbsim/dbsim/trace"
)

// runHits is the fast path. No other event can happen before the next one on the clock, so a query's hits up to
// then need no events of their own. It stops at the first step that is not a plain hit, or just before that event.
// A test checks that the results are exactly those of the slow path.
func (e *engine) runHits(c *core) {
	q := c.query
	b := &e.buffer
	start := e.clock.now
	end := start + min(c.quantum, max(0, e.clock.nextTime()-start-1))
	b.ref.Query = &q.Query
	b.ref.Ahead = false
	at := start + q.cpuToStep // of the next step
	for step, cpuOffset := q.step, q.CPU-start; at <= end; {
		e.clock.now = at
		q.CPU = at + cpuOffset
		if !step.Op.IsReference() {
			break
		}
		page := q.page(step)
		f := b.pool.Find(page)
		if f == bufmgr.NoFrame || b.loading.has(f) || e.coldFrames != nil && e.coldFrames.isCold(q, f) {
			break
		}
		e.references++
		if !b.ignoresHits {
			b.describe(page, step, at)
			b.manager.Hit(f, &b.ref)
		}
		if step.Op == trace.Write {
			b.markDirty(f, q)
			if e.writers.cleaner != nil { // it may have just scheduled an event
				end = min(end, max(at, e.clock.nextTime()-1))
			}
		}
		if e.storage.disks.canStart() {
			end = at - 1
		} else if q.repeats > 0 && b.foldsRepeats {
			e.hitRepeats(q, f, end)
		}
		if q.tryNextStep() {
			step = q.step
			at = e.clock.now + e.scheduler.scale(step.CPU)
		} else {
			at = e.clock.now + e.scheduler.scale(q.nextStep())
			step = q.step
		}
	}
	if at > end && end == start+c.quantum {
		q.CPU += end - e.clock.now
		e.clock.now = end
	}
	q.cpuToStep = at - e.clock.now
	c.since = e.clock.now
	c.quantum -= e.clock.now - start
	e.scheduler.cpuTime += e.clock.now - start
}

// hitRepeats reports as one hit all repeats of the last reference up to the given time.
func (e *engine) hitRepeats(q *query, f bufmgr.Frame, end time.Duration) {
	gap := e.scheduler.scale(q.step.Gap)
	count := time.Duration(q.repeats)
	if count*gap > end-e.clock.now {
		count = (end - e.clock.now) / gap
	}
	if count > 0 {
		e.clock.now += count * gap
		q.CPU += count * gap
		q.repeats -= int32(count)
		e.references += int64(count)
		if b := &e.buffer; !b.ignoresHits {
			b.ref.Time = e.clock.now
			b.ref.Repeats = int(count) - 1
			b.manager.Hit(f, &b.ref)
		}
	}
}
