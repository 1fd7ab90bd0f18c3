package sim

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/dbsim/dbsim/bufmgr"
	"github.com/dbsim/dbsim/internal/core/compiled"
	"github.com/dbsim/dbsim/internal/core/pulse"
)

// engine is one run: the event loop, and the parts that it connects. Each part owns its state and is in the file
// named after it. The parts do not call the engine, so that each can be read and tested alone. The engine hands
// each event to its part, and takes queries through their steps (life.go, reference.go, hits.go).
//
// Events are plain values that a switch dispatches. Callbacks would be more general, but would allocate for every
// miss.
type engine struct {
	config   Config
	set      *compiled.Set
	layout   layout
	programs programs

	// These are held by value, because every reference reads them.
	clock     clock
	scheduler scheduler
	buffer    buffer
	storage   storage
	writers   writers

	arrivals    *arrivals
	admission   *admission
	loadControl *loadControl
	measurement *measurement
	// These are nil when their feature is off.
	dbCache    *dbCache
	prefetcher *prefetcher
	recorder   *recorder
	tap        *tap
	locks      *rowLocks
	pauses     *pauses
	delays     *delays
	streams    *streams
	workers    *parallelWorkers
	spills     *spills
	coldFrames *coldFrames
	governor   *governor
	chooser    *planChooser
	closer     *closer
	meter      *bookkeepingMeter
	schedule   *schedule // once the phases have begun

	hasOtherIO         bool // see startOtherIO
	slowPathOnly       bool
	references, misses int64
	handled            int64 // events
	reported           int64 // references, at the last poll of the context
	nextPoll           int64 // the value of work() at which the next poll is due
}

func newEngine(ctx context.Context, config Config) (*engine, error) {
	if err := config.Check(); err != nil {
		return nil, err
	}
	config.CPU = config.CPU.WithDefaults()
	config.Disk = config.Disk.WithDefaults()
	e := &engine{config: config, set: compiled.Of(config.Workload)}
	e.set = e.set.Keeping(compiled.Waits{Locks: config.Locks.Rows, Flushes: config.Writes.LogFlush > 0, Pauses: config.Pauses})
	if config.Prefetch.Depth > 0 {
		e.set = e.set.WithFollowers(config.Prefetch.Depth)
	}
	if err := e.assemble(); err != nil {
		return nil, err
	}
	if config.FillsUntimed() {
		if err := e.fillUntimed(ctx); err != nil {
			return nil, err
		}
	}
	if config.IdleSlowdown.Extra > 0 {
		e.governor = newGovernor(&e.scheduler, config.IdleSlowdown)
	}
	e.meterBookkeeping()
	e.loadControl.start()
	e.recorder.start()
	for slot := range e.scheduler.queries {
		e.arrivals.refill(slot)
	}
	return e, nil
}

// assemble makes the parts, each after those that it depends on.
func (e *engine) assemble() (err error) {
	config := e.config
	if e.layout, err = newLayout(config, e.set); err != nil {
		return err
	}
	e.scheduler = newScheduler(&e.clock, config.CPU, config.slots())
	spec, err := bufmgr.Lookup(config.Manager)
	if err != nil {
		return err
	}
	if err = e.storage.init(&e.clock, &e.scheduler, config, &e.layout); err != nil {
		return err
	}
	if err = e.buffer.init(&e.storage, &e.scheduler, spec, config, &e.layout, e.set.Files); err != nil {
		return err
	}
	e.writers.start(&e.clock, &e.buffer, config.Writes)
	if e.loadControl, err = newLoadControl(&e.clock, config); err != nil {
		return err
	}
	if config.Timeline > 0 {
		e.recorder = &recorder{clock: &e.clock, length: config.Timeline, types: e.set.Types}
	}
	e.admission = newAdmission(&e.clock, &e.scheduler, e.buffer.manager, config.Deactivation, e.buffer.releaseFrames, e.recorder.note)
	e.admission.setLimit(e.loadControl.controller.Limit())
	e.admission.priorities = newPriorities(config.Classes)
	e.offerPlans(spec)
	if config.Writes.DBCache {
		if e.dbCache, err = newDBCache(&e.clock, &e.scheduler, &e.buffer, &e.layout, config); err != nil {
			return err
		}
		need, _ := greatestDemand(e.buffer.allocator, e.set, config.Frames-e.layout.updates)
		// A manager may ask for more than a query needs to run alone, as WS does. The largest update set must still get in.
		e.admission.reservable = max(config.Frames-need, e.layout.updates)
	}
	if config.Prefetch != (Prefetch{}) {
		e.prefetcher = newPrefetcher(&e.buffer, e.set, &e.layout, config.Prefetch.Depth)
		e.slowPathOnly = true
	}
	if e.set.Waits.Locks {
		e.locks = newRowLocks(&e.clock, &e.scheduler, e.admission, config, len(e.set.Files))
	}
	if e.set.Waits.Pauses {
		e.pauses = &pauses{clock: &e.clock, scheduler: &e.scheduler, admission: e.admission, wakeCPU: config.WakeCPU, switchCPU: config.Crowding.SwitchCPU}
	}
	if e.set.Delays {
		e.delays = &delays{clock: &e.clock, scheduler: &e.scheduler, byFile: make([]time.Duration, len(e.set.Files))}
	}
	if e.set.ReadsAhead && config.Prefetch.Depth == 0 { // the experiment's own prefetch takes its place
		e.streams = newStreams(&e.buffer, e.set, config.slots())
	}
	if e.set.Parallel {
		e.workers = &parallelWorkers{clock: &e.clock, scheduler: &e.scheduler, lentFor: make([]time.Duration, config.CPU.Cores)}
	}
	if e.set.Spills {
		e.spills = &spills{storage: &e.storage, scheduler: &e.scheduler}
	}
	if config.FreeAtClose {
		e.closer = newCloser(&e.buffer, e.set, e.scheduler.queries)
	}
	if config.Crowding.ColdCPU > 0 {
		e.coldFrames = newColdFrames(config)
	}
	e.hasOtherIO = e.dbCache != nil || e.storage.log != nil || e.storage.writeBack != nil
	e.measurement = newMeasurement(e, e.set, config)
	switch cache := e.storage.cache; {
	case cache == nil:
	case cache.isWarm:
		cache.preload(&e.layout, e.set)
	default:
		e.measurement.frames += cache.capacity
	}
	e.arrivals = newArrivals(&e.clock, e.set, e.layout.copies, config, e.submit)
	e.programs, err = newPrograms(e.set, &e.layout, &e.buffer, config.Seed)
	return err
}

var errClockLimit = errors.New("the simulated clock ran past its limit of 292 years")

// A run polls its context after so many references, and counts an event as several. It needs both counts, since
// one event may take a query through a million hits, and another may wake every client.
const referencesPerPoll, referencesPerEvent = 1 << 15, 1 << 7

func (e *engine) work() int64 { return e.references + e.handled*referencesPerEvent }

func (e *engine) pollIsDue() bool { return e.work() >= e.nextPoll }

// poll reports the run's progress to the context, and returns false if that is cancelled.
func (e *engine) poll(ctx context.Context) bool {
	pulse.Add(ctx, e.references-e.reported)
	e.reported = e.references
	e.nextPoll = e.work() + referencesPerPoll
	return ctx.Err() == nil
}

// proceed handles events until the measurement pauses.
func (e *engine) proceed(ctx context.Context) error {
	if e.handled == 0 {
		pulse.FirstEvent(ctx)
	}
	e.attachObserver(ctx)
	for e.settle(); !e.measurement.paused; e.settle() {
		e.handled++
		if e.pollIsDue() && !e.poll(ctx) {
			return ctx.Err()
		}
		if e.clock.stalled() {
			return fmt.Errorf("the simulation stalled at %v: %d queries wait for a frame and %d for admission, but nothing is under way",
				e.clock.now, e.buffer.frameWaiters.Len(), e.admission.waiting.Len())
		}
		if throttling := e.admission.isThrottling(); throttling != e.loadControl.throttling {
			e.loadControl.setThrottling(throttling, e.snapshot())
		}
		at, kind, id, sequence := e.clock.pop()
		if at < e.clock.now {
			return errClockLimit
		}
		e.clock.now = at
		switch kind {
		case coreDue:
			if c := &e.scheduler.cores[id]; c.planned == sequence { // else its query was suspended meanwhile
				e.compute(c)
			}
		case transferDone:
			e.storage.finishTransfer(id)
		default:
			e.handle(kind, id, sequence)
		}
	}
	return nil
}

// handle dispatches the rarer events. They are kept out of proceed, so that the hot loop stays small.
func (e *engine) handle(kind eventKind, id int32, sequence uint64) {
	switch kind {
	case safeDone:
		q := &e.scheduler.queries[id]
		e.dbCache.finishCommit(q)
		e.finish(q)
	case thinkOver:
		e.arrivals.endThinking(int(id), sequence)
	case arrivalDue:
		e.arrivals.arrive(id, sequence)
	case flushDone:
		e.storage.finishFlush()
	case pauseOver:
		e.pauses.end(&e.scheduler.queries[id])
	case delayOver:
		e.delays.end(&e.scheduler.queries[id])
	case workerDone:
		e.workers.finish(id)
	case idleOver:
		e.pauses.endThinking(&e.scheduler.queries[id])
	case stepOver:
		e.endStep()
	case deadlockDue:
		e.locks.breakDeadlocks(int(id))
	case copyDone:
		e.buffer.finishCleaning(bufmgr.Frame(id))
	case loadSampleDue:
		e.admission.setLimit(e.loadControl.observe(e.snapshot(), e.admission.active, e.admission.waiting.Len()))
	case cleanerDue:
		e.writers.cleaner.writeOldPages()
	case writerDue:
		e.writers.background.beginRound()
	case checkpointDue:
		e.writers.checkpointer.proceed()
	case writeBackDue:
		e.storage.writeBack.wake()
	case timelineSampleDue:
		e.recorder.add(e.sample())
	case observerDue:
		e.tap.settled()
	default:
	}
}

// settle hands out whatever the last event has freed: frames, admission, cores and disks. Disks start last, so
// that a delayed write never gets ahead of a read issued at the same moment.
func (e *engine) settle() {
	for {
		if e.buffer.framesFreed && e.buffer.frameWaiters.Len() > 0 {
			e.retryFrameWaiters()
		}
		e.buffer.framesFreed = false
		if e.admission.mayAdmit {
			e.admission.admit()
		}
		if e.locks != nil {
			e.locks.suspendWaiters()
			if e.buffer.framesFreed {
				continue
			}
		}
		if !e.scheduler.canDispatch() {
			break
		}
		c := e.scheduler.dispatch()
		if c.query.pinned != bufmgr.NoFrame { // its page arrived while it was blocked
			e.use(c.query)
		}
		e.scheduler.plan(c)
	}
	if e.hasOtherIO {
		e.startOtherIO()
	}
	if e.storage.disks.canStart() {
		e.storage.disks.start()
	}
}

// startOtherIO serves the parts that begin I/O of their own. Most runs have none, and hasOtherIO skips them in one
// test.
func (e *engine) startOtherIO() {
	if e.dbCache != nil {
		e.dbCache.safe.start()
	}
	if e.storage.log != nil {
		e.storage.log.start()
	}
	if e.storage.writeBack != nil {
		e.storage.writeBack.start()
	}
}
