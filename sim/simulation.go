package sim

import (
	"context"
	"fmt"
)

// Run simulates until the wanted precision or the cap is reached, or else to the end of the last phase.
func Run(ctx context.Context, config Config) (Result, error) {
	e, err := newEngine(ctx, config)
	if err != nil {
		return Result{}, err
	}
	if err := e.run(ctx); err != nil {
		return Result{}, err
	}
	return e.result(), nil
}

// run takes a run that is compared with no other to its end.
func (e *engine) run(ctx context.Context) error {
	s := Simulation{engine: e}
	window, err := s.warmUp(ctx)
	if err == nil && e.measurement.phased {
		return s.Measure(ctx, window)
	}
	for err == nil && window.Queries > e.measurement.measured() {
		if err = s.Measure(ctx, window); err == nil {
			window.Queries = e.measurement.judge(Goal{}, nil)
		}
	}
	return err
}

// Simulation is a run whose caller decides which queries it measures, so that several runs can measure
// the same ones. Package experiment does that for a sweep. [Run] is enough for a run by itself.
// One with phases measures those, whatever the window.
type Simulation struct {
	engine *engine
	asked  Window // by the last call of Measure
}

// Window is the queries that a run measures, counted in the order in which they finish.
type Window struct {
	From    int64 `json:"from"` // those before it
	Queries int64 `json:"queries"`
}

// Goal says when a run has been long enough. The zero Goal is that of [Run].
type Goal struct {
	// Baseline is a result over the same window. The precision is then that of the ratio to it.
	Baseline *Result
	// Settled waives the test for correlated batches, for a run that had converged and went on only to keep up with others.
	Settled bool
}

// Start warms a run up, and returns the window that it would measure first.
func Start(ctx context.Context, config Config) (*Simulation, Window, error) {
	e, err := newEngine(ctx, config)
	if err != nil {
		return nil, Window{}, err
	}
	s := &Simulation{engine: e}
	window, err := s.warmUp(ctx)
	return s, window, err
}

func (s *Simulation) warmUp(ctx context.Context) (Window, error) {
	err := s.engine.proceed(ctx)
	return s.engine.measurement.firstWindow(), err
}

// Measure simulates to the end of a window, which may start later than Start has said. Further
// calls may only lengthen it. Its length must be one that Start or Result has asked for, in
// this run or in another with the same [Config.FullStatistics].
func (s *Simulation) Measure(ctx context.Context, w Window) error {
	e := s.engine
	m := s.engine.measurement
	s.asked = w
	if m.phased {
		return e.runPhases(ctx)
	}
	if !m.canMeasure(w) {
		return fmt.Errorf("a run that has finished %d queries cannot measure %d from query %d on", m.position(), w.Queries, w.From)
	}
	if !m.isWarm() {
		m.prolongWarmUp(w.From)
		if err := e.proceed(ctx); err != nil {
			return err
		}
		m.begin()
		e.endWarmUp()
	}
	m.lengthen(w.Queries)
	if err := e.proceed(ctx); err != nil {
		return err
	}
	return e.buffer.pool.Check()
}

// Result sums up the window that was measured last. It also returns the length that the
// run would measure next, which is the present one if it has reached the goal or its cap.
func (s *Simulation) Result(goal Goal) (result Result, next int64) {
	m := s.engine.measurement
	if m.phased {
		return s.engine.result(), s.asked.Queries
	}
	next = m.judge(goal, m.series())
	return s.engine.result(), next
}
