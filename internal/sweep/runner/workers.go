package runner

import (
	"context"
	"fmt"
	"io"
	"runtime/debug"
	"slices"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/semaphore"

	"github.com/dbsim/dbsim/internal/output/progress"
	"github.com/dbsim/dbsim/sim"
)

// workers make the cohorts of one call of the runner.
type workers struct {
	Runner
	meter     *progress.Meter
	jobs      *semaphore.Weighted
	panicked  sync.Once
	madeAgain atomic.Int64
}

// make takes a cohort through its rounds, and stores the runs that were simulated.
func (w *workers) make(ctx context.Context, c cohort, allFit bool) error {
	wasMissing := map[*task]bool{}
	for _, t := range c {
		wasMissing[t] = t.runs[0].Result == nil
	}
	w.load(c, io.Discard) // another process may have made some meanwhile
	members := newMembers(c)
	r := rounds{
		members: slices.Clone(members), allFitInMemory: allFit,
		each:  func(members []*member, step func(*member) error) error { return w.each(ctx, members, allFit, step) },
		start: func(config sim.Config) (simulation, sim.Window, error) { return w.startOne(ctx, config) },
	}
	if err := r.run(ctx); err != nil {
		return err
	}
	for _, m := range members {
		if err := w.keep(m); err != nil {
			return fmt.Errorf("%w; the runs stored so far are kept, and the same command carries on from them", err)
		}
		if wasMissing[m.task] {
			w.meter.Step()
		} else if m.mustSimulate() {
			w.madeAgain.Add(1)
		}
	}
	return nil
}

func (w *workers) startOne(ctx context.Context, config sim.Config) (simulation, sim.Window, error) {
	if w.start != nil {
		return w.start(ctx, config)
	}
	return sim.Start(ctx, config)
}

// each takes the members' steps side by side, or else in order. Only the context's end is an error.
func (w *workers) each(ctx context.Context, members []*member, sideBySide bool, step func(*member) error) error {
	var running sync.WaitGroup
	for _, m := range members {
		if w.jobs.Acquire(ctx, 1) != nil {
			break
		}
		running.Go(func() {
			defer w.jobs.Release(1)
			if err := w.attempt(m, step); err != nil {
				m.failure, m.simulation = err.Error(), nil
			}
		})
		if !sideBySide {
			running.Wait()
		}
	}
	running.Wait()
	return ctx.Err()
}

func (w *workers) attempt(m *member, step func(*member) error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v", cause)
			w.panicked.Do(func() { w.meter.Say("A run panicked. The stack of the first to do so:\n" + string(debug.Stack())) })
		}
	}()
	return step(m)
}

func (w *workers) keep(m *member) error {
	switch {
	case !m.mustSimulate():
		return nil
	case m.failure != "":
		m.finish(nil, nil, m.failure)
	default:
		m.finish(m.result, new(m.pacing), "")
	}
	err := w.Folder.Save(*m.runs[0])
	if err != nil {
		m.finish(nil, nil, "")
	}
	return err
}
