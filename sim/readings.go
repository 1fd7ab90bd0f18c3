package sim

import (
	"iter"

	"github.com/dbsim/dbsim/bufmgr"
)

// This file reads the engine's parts for measurement, load control and the timeline.

// snapshot gathers the parts' counters. Measurement adds its own.
func (e *engine) snapshot() (now tally) {
	e.scheduler.chargeAll()
	now[elapsed] = float64(e.clock.now)
	now[cpuTime] = float64(e.scheduler.cpuTime)
	now[references] = float64(e.references)
	now[misses] = float64(e.misses)
	now[activeTime] = e.admission.activeTimeSoFar()
	now[suspensions] = float64(e.admission.suspensions)
	now[idleTime] = float64(e.admission.idleTimeSoFar())
	now[finished] = float64(e.measurement.finished)
	now[overheadCPU] = float64(e.scheduler.overhead)
	disks := &e.storage.disks
	now[reads] = float64(disks.reads)
	now[writes] = float64(disks.writes)
	now[serviceTime] = float64(disks.serviceTime)
	now[diskTime] = float64(disks.busyTime())
	if e.prefetcher != nil {
		now[prefetched] = float64(e.prefetcher.prefetched)
	}
	if e.dbCache != nil {
		now[safeWrites] = float64(e.dbCache.safeWrites)
		now[aborts] = float64(e.dbCache.aborts)
	}
	if log := e.storage.log; log != nil {
		now[flushes] = float64(log.begun)
		now[logTime] = float64(log.busyTime())
		now[commitWait] = float64(log.commitWait)
	}
	if e.locks != nil {
		now[lockWaits] = float64(e.locks.waits)
		now[lockWaitTime] = float64(e.locks.waitTime)
		now[deadlocks] = float64(e.locks.deadlocks)
	}
	if e.pauses != nil {
		now[pauseTime] = float64(e.pauses.total)
		now[thinkTime] = float64(e.pauses.thought)
	}
	if cache := e.storage.cache; cache != nil {
		now[cacheLookups] = float64(cache.lookups)
		now[cacheHits] = float64(cache.hits)
	}
	return now
}

// resident counts the pages in the pool, and those in the page cache if that has to fill too.
func (e *engine) resident() int {
	if cache := e.storage.cache; cache != nil && !cache.isWarm {
		return e.buffer.pool.Resident() + cache.order.Len()
	}
	return e.buffer.pool.Resident()
}

func (e *engine) backlog(class int) float64 { return e.arrivals.sources[class].backlog() }

func (e *engine) dropBacklog() bool { return e.arrivals.dropBacklog() }

func (e *engine) searching() bool { return e.loadControl.searching() }

func (e *engine) bookkeeping() bufmgr.Operations {
	if e.buffer.allocator == nil {
		return bufmgr.Operations{}
	}
	return e.buffer.allocator.Bookkeeping()
}

func (e *engine) underWay() iter.Seq[*query] {
	return func(yield func(*query) bool) {
		for slot := range e.scheduler.queries {
			if q := &e.scheduler.queries[slot]; q.underWay() && !yield(q) {
				return
			}
		}
	}
}

func (e *engine) sample() Sample {
	return Sample{
		Time: e.clock.now, Frames: e.framesHeld(), DiskQueue: e.storage.disks.queued(),
		Active: e.admission.active, Waiting: e.admission.waiting.Len(), Finished: int(e.measurement.finished),
	}
}

// framesHeld gives Sample.Frames.
func (e *engine) framesHeld() []int {
	queries := e.scheduler.queries
	held := make([]int, min(len(queries), timelineSlots))
	slots := make(map[uint32]int, len(held)) // of the queries under way, by serial number
	for slot := range held {
		if q := &queries[slot]; q.underWay() {
			slots[q.serial] = slot
		}
	}
	for f := range e.buffer.frames {
		serial := e.buffer.frames[f].loader
		if allocator := e.buffer.allocator; allocator != nil {
			serial = 0
			if holder := allocator.Holder(bufmgr.Frame(f)); holder != nil {
				serial = queries[holder.Slot].serial
			}
		}
		if slot, ok := slots[serial]; ok {
			held[slot]++
		}
	}
	return held
}
