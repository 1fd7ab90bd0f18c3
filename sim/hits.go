package sim

import (
	"time"

	"github.com/dbsim/dbsim/bufmgr"
	"github.com/dbsim/dbsim/trace"
)

// runHits is the fast path. It moves the clock through references that hit, and
// stops at the first step that needs more, or short of the next event.
func (e *engine) runHits(c *core) {
	q, start := c.query, e.clock.now
	end := start + min(c.quantum, max(0, e.clock.nextTime()-start-1))
	e.buffer.ref.Query, e.buffer.ref.Ahead = &q.Query, false
	at := start + q.due // of the next step
	for cpuOffset := q.CPU - start; at <= end; {
		e.clock.now, q.CPU = at, at+cpuOffset
		step := q.step
		if !step.Op.IsReference() {
			break
		}
		page := q.page(step)
		f := e.buffer.pool.Find(page)
		if f == bufmgr.NoFrame || e.buffer.loading.has(f) {
			break
		}
		e.buffer.describe(page, step, at)
		e.buffer.manager.Hit(f, &e.buffer.ref)
		e.references++
		if q.step.Op == trace.Write {
			e.buffer.markDirty(f, q)
			end = min(end, max(e.clock.now, e.clock.nextTime()-1)) // it may have set the cleaner going
		}
		if e.buffer.disks.canStart() {
			end = e.clock.now - 1
		} else if q.repeats > 0 && e.buffer.foldsRepeats {
			e.hitRepeats(q, f, end)
		}
		at = e.clock.now + e.scheduler.scale(q.moveOn())
	}
	if at > end && end == start+c.quantum {
		q.CPU += end - e.clock.now
		e.clock.now = end
	}
	q.due, c.since = at-e.clock.now, e.clock.now
	c.quantum -= e.clock.now - start
	e.scheduler.cpuTime += e.clock.now - start
}

// hitRepeats reports as one hit all repeats of the last reference up to the given time.
func (e *engine) hitRepeats(q *query, f bufmgr.Frame, end time.Duration) {
	gap, count := e.scheduler.scale(q.step.Gap), time.Duration(q.repeats)
	if count*gap > end-e.clock.now {
		count = (end - e.clock.now) / gap
	}
	if count > 0 {
		e.clock.now += count * gap
		q.CPU += count * gap
		q.repeats -= int32(count)
		e.references += int64(count)
		e.buffer.ref.Time, e.buffer.ref.Repeats = e.clock.now, int(count)-1
		e.buffer.manager.Hit(f, &e.buffer.ref)
	}
}
