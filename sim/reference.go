package sim

import (
	"github.com/dbsim/dbsim/bufmgr"
	"github.com/dbsim/dbsim/trace"
)

// fetch pins the page of the reference that is due, and reports whether it can be
// used at once. If not, the query is left waiting for whatever it lacks.
func (e *engine) fetch(q *query) bool {
	if e.usesOwnCopy(q) {
		if own, ok := e.dbCache.fetchOwnCopy(q); own || !ok {
			return ok
		}
	}
	f := e.frameFor(q)
	if e.meter != nil {
		q.pendingCPU += e.meter.read()
	}
	if f == bufmgr.NoFrame {
		return false
	}
	e.buffer.pinFor(q, f)
	if e.prefetcher != nil {
		e.prefetcher.follow(q)
	}
	if e.buffer.loading.has(f) {
		e.buffer.awaitPage(q, f)
		return false
	}
	return true
}

// frameFor looks up the page of the reference that is due, and handles the hit or the miss. It returns NoFrame
// where fault does.
func (e *engine) frameFor(q *query) bufmgr.Frame {
	b := &e.buffer
	page := q.page(q.step)
	f := b.pool.Find(page)
	if f == bufmgr.NoFrame {
		return e.fault(q, page)
	}
	b.manager.Hit(f, b.refer(q, page, q.step, false))
	return f
}

// fault starts to bring in the page that q has missed. It returns NoFrame if q
// was suspended instead, or has to wait for a frame.
func (e *engine) fault(q *query, page bufmgr.Page) bufmgr.Frame {
	if !e.admission.hasRoom() && !e.admission.makeRoom(q) {
		return bufmgr.NoFrame
	}
	if e.streams != nil {
		e.streams.lookAhead(q)
	}
	b := &e.buffer
	step := q.step
	f := b.takeFrame(q, b.refer(q, page, step, false), bufmgr.NoFrame)
	if f == bufmgr.NoFrame {
		b.awaitFrame(q)
		return f
	}
	e.misses++
	q.misses++
	if q.createsPage() {
		b.load(f, 0)
	} else {
		q.pendingCPU += e.config.MissCPU + b.copyCPU
		if e.streams == nil || !e.streams.fill(f, page) {
			b.noteReader(q, f)
			b.load(f, 1)
		}
	}
	return f
}

// use completes the reference to the page that q has pinned.
func (e *engine) use(q *query) {
	if e.coldFrames != nil {
		e.coldFrames.refer(q, q.pinned)
	}
	if e.usesOwnCopy(q) {
		e.dbCache.useOwnCopy(q)
	} else if q.step.Op == trace.Write {
		e.buffer.markDirty(q.pinned, q)
	}
	e.references++
	e.buffer.unpinFor(q)
	e.advance(q)
	e.scheduler.applyPendingCPU(q)
}

// usesOwnCopy reports whether the reference that is due goes to q's update set under the DB-cache.
func (e *engine) usesOwnCopy(q *query) bool { return q.updateFrames > 0 && e.dbCache.inUpdateSet(q) }

// retryFrameWaiters serves the queries that wait for a frame, in order.
func (e *engine) retryFrameWaiters() {
	for queue := &e.buffer.frameWaiters; queue.Len() > 0; {
		q := e.scheduler.first(queue)
		if e.fetch(q) {
			e.scheduler.wake(q)
		} else if q.queue == queue {
			return
		}
	}
}
