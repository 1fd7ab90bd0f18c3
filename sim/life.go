package sim

import (
	"time"

	"github.com/dbsim/dbsim/bufmgr"
	"github.com/dbsim/dbsim/trace"
)

// submit puts a new query in the slot and has it wait for admission, after any think time that its trace begins with.
func (e *engine) submit(slot int, o *querySpec) {
	q := &e.scheduler.queries[slot]
	q.stopwatch = stopwatch{}
	q.spent[forAdmission] = e.clock.now - o.arrived
	q.reads = 0
	e.start(q, o)
	idle, wasIdle := e.skipIdleTime(q)
	switch {
	case !wasIdle:
		e.admission.enqueue(q)
	case e.arrivals.bySlot[slot].open: // open arrivals replace think time
		e.pauses.chargeWakeUp(q, 1)
		e.admission.enqueue(q)
	default:
		e.pauses.think(q, idle)
	}
}

func (e *engine) start(q *query, o *querySpec) {
	e.prepare(q, o)
	if e.dbCache != nil {
		e.dbCache.begin(q)
	}
}

// skipIdleTime takes a new query past the pause that it begins with, if any, and returns that think time.
func (e *engine) skipIdleTime(q *query) (length time.Duration, found bool) {
	if q.cpuToStep > 0 || q.step.Op != trace.Pause {
		return 0, false
	}
	length = q.step.Gap
	e.advance(q)
	e.openAndClose(q)
	return length, true
}

// prepare puts q before the first reference of the given query.
func (e *engine) prepare(q *query, o *querySpec) {
	q.begin(o)
	e.programs.start(&q.program, &q.querySpec)
	q.bases = e.layout.bases(q.Slot, o.sharedCopy, o.serial)
	q.updateFrames = e.config.updateFrames(o.variant.Outline)
	q.slowPath = e.slowPathOnly || q.updateFrames > 0
	q.unflushed = e.storage.log != nil && !e.set.Waits.Flushes && o.variant.Logs
	e.advance(q)
	// Its first files are opened now, so that admission sees what it needs.
	e.openAndClose(q)
}

// advance has q work towards its next reference or step.
func (e *engine) advance(q *query) {
	if q.tryNextStep() {
		q.cpuToStep = e.scheduler.scale(q.step.CPU)
	} else {
		q.cpuToStep = e.scheduler.scale(q.nextStep())
	}
}

// compute runs the core's query up to its next fault, the end of its quantum or the next event.
func (e *engine) compute(c *core) {
	q := c.query
	e.scheduler.charge(c)
	if !q.slowPath && e.buffer.frameWaiters.Len() == 0 { // even a hit can release a frame that a waiter could use
		e.runHits(c)
	}
	switch {
	case e.storage.disks.canStart(): // a drive must start before time moves on
	case q.cpuToStep == 0 && q.step.Op.IsReference():
		if e.fetch(q) {
			e.use(q)
		}
	case q.cpuToStep == 0:
		e.perform(q)
	case c.quantum == 0:
		if allocator := e.buffer.allocator; allocator != nil {
			allocator.Preempt(&q.Query)
			e.noteFramesReleased()
			if e.meter != nil {
				e.scheduler.addOverhead(q, e.meter.read())
			}
		}
		e.scheduler.wake(q)
	}
	if q.core == c {
		e.scheduler.plan(c)
	}
}

// noteFramesReleased follows a call in which the manager may have taken frames from a query.
func (e *engine) noteFramesReleased() { e.buffer.framesFreed, e.admission.mayAdmit = true, true }

// perform carries out the step that is due, which must not be a reference.
func (e *engine) perform(q *query) {
	switch q.step.Op {
	case trace.Open, trace.Close:
		if e.openAndClose(q) {
			q.Opening = true
			e.admission.makeRoom(q)
			q.Opening = false
		}
	case trace.Lock:
		if e.locks.wasVictim(q) {
			e.restart(q)
		} else if e.locks.acquire(q) {
			e.advance(q)
		}
	case trace.Unlock:
		e.locks.unlock(q)
		e.advance(q)
	case trace.Delay:
		e.delays.begin(q)
		e.advance(q)
	case trace.ReadAhead:
		if e.streams != nil {
			e.streams.announce(q)
		}
		e.advance(q)
	case trace.Parallel:
		processes := q.step.Processes()
		e.advance(q)
		e.workers.share(q, processes)
	case trace.Spill:
		e.spills.begin(q)
		e.advance(q)
	case trace.Flush:
		e.storage.log.commit(q)
		e.advance(q)
	case trace.Pause:
		e.pauses.begin(q, q.step.Gap)
		e.advance(q)
	default:
		if q.unflushed {
			q.unflushed = false
			e.storage.log.commit(q)
		} else if e.dbCache == nil || e.dbCache.commit(q) {
			e.finish(q)
		}
	}
}

// openAndClose takes all Open and Close steps that are due, and reports whether any opened a file. Taking them
// together means that a query is never suspended with only some files of an operator open, holding frames that it
// cannot use (Chou, chapter 6).
func (e *engine) openAndClose(q *query) (opened bool) {
	for ; q.cpuToStep == 0; e.advance(q) {
		step := q.step
		switch step.Op {
		case trace.Open:
			q.Open[step.Instance] = &e.set.Hints[step.Page]
			opened = true
			if q.active && e.buffer.allocator != nil {
				e.buffer.allocator.Open(&q.Query, step.Instance)
			}
			if e.closer != nil {
				e.closer.opened(q, step)
			}
		case trace.Close:
			q.Open[step.Instance] = nil
			if q.active && e.buffer.follower != nil {
				e.buffer.follower.Close(&q.Query, step.Instance)
			}
			e.noteFramesReleased()
			if step.Kind == trace.Scratch {
				e.forgetFile(q, step.File)
			} else if e.closer != nil {
				e.closer.closed(q, step)
			}
		default:
			return opened
		}
	}
	return opened
}

// finish ends the query and has the slot filled again.
func (e *engine) finish(q *query) {
	e.leave(q)
	if e.governor != nil {
		e.governor.count()
	}
	if e.chooser != nil && e.measurement.isWarm() {
		e.chooser.count(q)
	}
	e.measurement.count(q, e.clock.now-q.arrived)
	if e.schedule != nil {
		e.schedule.count(q, e.clock.now-q.arrived)
	}
	e.arrivals.refill(q.Slot)
}

func (e *engine) endWarmUp() {
	// Frames that a reserved block has just left empty are no sign of a pool that has yet to fill.
	emptied := max(0, e.buffer.mostResident-e.buffer.pool.Resident())
	e.measurement.residentAtStart = max(e.measurement.residentAtStart, e.resident()+emptied)
	e.loadControl.endWarmUp(e.snapshot())
	if e.locks != nil {
		clear(e.locks.waitByFile)
	}
	if e.delays != nil {
		clear(e.delays.byFile)
	}
	if e.admission.priorities != nil {
		e.admission.priorities.overtook = false
	}
	if e.storage.volume != nil {
		e.storage.volume.endWarmUp(&e.measurement.finished)
	}
	if e.writers.checkpointer != nil {
		e.writers.checkpointer.begin()
	}
}

// restart has the victim of a deadlock begin again. Its response time includes all its tries.
func (e *engine) restart(q *query) {
	if e.dbCache != nil {
		e.dbCache.end(q, false)
	}
	e.leave(q)
	e.scheduler.overhead += q.CPU
	q.spent[onCore] += q.CPU
	e.start(q, e.arrivals.again(&q.querySpec))
	e.skipIdleTime(q)
	e.admission.enqueue(q)
}

// leave gives up all that q holds.
func (e *engine) leave(q *query) {
	e.admission.finish(q)
	if e.locks != nil {
		e.locks.release(q)
	}
	if e.streams != nil {
		e.streams.finish(q)
	}
	e.forgetPages(q, q.private)
	if e.prefetcher != nil {
		e.forgetPages(q, e.prefetcher.finish(q))
	}
}

// forgetPages makes sure that no later query finds those of the pages that only q could see.
func (e *engine) forgetPages(q *query, numbers []int32) {
	for _, number := range numbers {
		if int(number) >= e.layout.firstPrivate {
			e.forget(q, number)
		}
	}
}

func (e *engine) forgetFile(q *query, file trace.FileID) {
	for _, number := range q.private {
		if e.set.Pages[number].File == file {
			e.forget(q, number)
		}
	}
}

// forget looks only among q's private pages, where scratch files always are, so it leaves a shared page alone.
func (e *engine) forget(q *query, number int32) {
	e.buffer.forget(q.bases[trace.Scratch] + bufmgr.Page(number))
}
