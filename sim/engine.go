package sim

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/dbsim/dbsim/bufmgr"
	"github.com/dbsim/dbsim/internal/core/compiled"
	"github.com/dbsim/dbsim/internal/core/indexlist"
)

// Run simulates until the throughput is known to the wanted precision, or the cap is reached.
func Run(ctx context.Context, config Config) (Result, error) {
	e, err := newEngine(config)
	if err != nil {
		return Result{}, err
	}
	if err := e.run(ctx); err != nil {
		return Result{}, err
	}
	return e.result(), nil
}

// engine is the state of one run. Its parts are in the files named after them.
type engine struct {
	now    time.Duration
	events eventQueue
	config Config
	set    *compiled.Set
	layout layout

	queries    []query // by slot
	queryLinks indexlist.Links[int32]

	processor
	paging
	disks
	admission
	arrivals
	cleaner
	accounts
	measurement
	timeline *Timeline
	// audit lets a test follow the contents of pages. It is nil otherwise.
	audit func(action auditAction, f bufmgr.Frame, q *query)
}

func newEngine(config Config) (*engine, error) {
	if err := config.Check(); err != nil {
		return nil, err
	}
	config.CPU, config.Disk = config.CPU.WithDefaults(), config.Disk.WithDefaults()
	e := &engine{
		config: config, set: compiled.Of(config.Workload),
		queries: make([]query, config.NCQ), queryLinks: indexlist.New[int32](config.NCQ),
	}
	if config.Prefetch.Depth > 0 {
		e.set = e.set.WithFollowers(config.Prefetch.Depth)
	}
	var err error
	if e.layout, err = newLayout(config, e.set); err != nil {
		return nil, err
	}
	if err := errors.Join(e.initPaging(config.Seed), e.initDisks()); err != nil {
		return nil, err
	}
	if err := e.initAdmission(); err != nil {
		return nil, err
	}
	e.initProcessor()
	e.initCleaner()
	e.initMeasurement()
	e.initTimeline()
	e.initArrivals()
	return e, nil
}

// eventsPerLook is how many events pass between looks at the context.
const eventsPerLook = 1 << 14

func (e *engine) run(ctx context.Context) error {
	for e.settle(); !e.done; e.settle() {
		if e.handled++; e.handled&(eventsPerLook-1) == 1 && ctx.Err() != nil {
			return ctx.Err()
		}
		if e.events.work == 0 {
			return fmt.Errorf("the simulation stalled at %v: %d queries wait for a frame and %d for admission, but nothing is under way",
				e.now, e.starved.Len(), e.waiting.Len())
		}
		at, kind, id, sequence := e.events.pop()
		if at < e.now {
			return errors.New("the simulated clock ran past its limit of 292 years")
		}
		e.now = at
		switch kind {
		case coreDue:
			if c := &e.cores[id]; c.planned == sequence { // else its query was suspended meanwhile
				e.compute(c)
			}
		case readDone:
			e.finishRead(bufmgr.Frame(id))
		case writeDone:
			e.finishWrite(bufmgr.Frame(id))
		case safeDone:
			e.finishCommit(&e.queries[id])
		case thinkOver:
			e.submit(&e.queries[id], e.now)
		case arrival:
			e.arrivalDue = false
			e.letArrivalsIn()
		case loadSample:
			e.sampleLoad()
		case cleanerDue:
			e.cleanOldPages()
		case lookDue:
			e.sampleTimeline()
		}
	}
	return e.pool.Check()
}

// settle hands out whatever the last event has freed. Disks start last, so that
// a delayed write never gets ahead of a read issued at the same moment.
func (e *engine) settle() {
	for {
		if e.framesFreed && e.starved.Len() > 0 {
			e.retryStarved()
		}
		if e.framesFreed = false; e.mayAdmit {
			e.admit()
		}
		if len(e.idleCores) == 0 || e.ready.Len() == 0 {
			break
		}
		e.dispatch()
	}
	if len(e.stirred) > 0 {
		e.startDrives()
	}
}
