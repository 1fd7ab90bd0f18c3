package runner

import (
	"context"
	"errors"
	"slices"

	"github.com/dbsim/dbsim/internal/sweep/store"
	"github.com/dbsim/dbsim/sim"
)

// cohort is runs that are compared, and so measure the same queries. They start when the
// last has warmed up, and go on in rounds until none asks for more. Baselines come first.
//
// The rounds depend on the members alone, so the results do not depend on the jobs, the shards or
// what was stored before. A stored run keeps what it asked for in each round. It need not be made
// again for as long as the cohort takes the same rounds, as it mostly does when a manager is added.
//
// Designs that were turned down:
//
//   - Cutting all runs to the shortest afterwards throws away the precision that the longest needed.
//   - Running each alone and then the short ones again costs up to twice the time, and cannot stop on a ratio.
//   - Putting the cohort into a run's id would make every run again whenever a manager is added.
type cohort []*task

// simulation is what a cohort needs of a sim.Simulation.
type simulation interface {
	Measure(ctx context.Context, window sim.Window) error
	Result(goal sim.Goal) (result sim.Result, next int64)
}

// member is a task in the course of its cohort's rounds.
type member struct {
	*task
	pacing store.Pacing // so far
	result *sim.Result  // of the last round, or the stored one
	// storedRounds are those of the run that an earlier command stored. While they match the
	// cohort's, they stand in for simulating. It becomes nil at the first that does not.
	storedRounds *store.Pacing
	simulation   simulation // nil until it is needed, and between rounds unless all fit in memory
	failure      string
	base         *member // nil unless it is judged by a ratio
}

// rounds takes a cohort through its rounds of measurement.
type rounds struct {
	members []*member // those that have not failed
	window  sim.Window
	// each calls step for the members in parallel, and records a member's error as its failure.
	// It is nil when the caller only asks whether the stored runs suffice.
	each func(members []*member, step func(*member) error) error
	// start is sim.Start.
	start func(sim.Config) (simulation, sim.Window, error)
	// allFitInMemory lets each simulation be kept between rounds. Otherwise it starts anew in every round.
	allFitInMemory bool
}

var errNotStored = errors.New("the stored runs do not suffice")

func newMembers(c cohort) []*member {
	members := make([]*member, len(c))
	byTask := map[*task]*member{}
	for i, t := range c {
		s := t.config.FullStatistics()
		m := &member{task: t, pacing: store.Pacing{Block: s.BatchQueries, Least: s.MinQueries, Most: s.MaxQueries}}
		if p := t.runs[0].Pacing; p != nil && t.runs[0].Result != nil && p.Block == m.pacing.Block && p.Least == m.pacing.Least && p.Most == m.pacing.Most {
			m.storedRounds = p
			m.result = t.runs[0].Result
			m.pacing.Asked = p.Asked
		}
		byTask[t] = m
		m.base = byTask[t.base]
		members[i] = m
	}
	return members
}

// run leaves each member with its result or its failure.
func (r *rounds) run(ctx context.Context) error {
	if err := r.step(r.where((*member).mustSimulate), r.warmUp); err != nil {
		return err
	}
	for _, m := range r.members {
		r.window = sim.Window{From: max(r.window.From, m.pacing.Asked.From), Queries: max(r.window.Queries, m.pacing.Asked.Queries)}
	}
	for round := 0; len(r.members) > 0; {
		next, err := r.take(ctx, round)
		if err != nil {
			return err
		}
		longer := r.where(func(m *member) bool { return m.storedRounds != nil && len(m.storedRounds.Rounds) > round+1 })
		switch {
		case next > r.window.Queries:
			r.window.Queries = next
			round++
		case len(longer) == 0:
			return nil
		default: // their stored results are of more queries, so they take this round again
			for _, m := range longer {
				m.storedRounds = nil
			}
		}
	}
	return nil
}

func (r *rounds) where(wanted func(*member) bool) []*member {
	return slices.DeleteFunc(slices.Clone(r.members), func(m *member) bool { return !wanted(m) })
}

func (r *rounds) step(members []*member, step func(*member) error) error {
	if len(members) == 0 {
		return nil
	}
	if r.each == nil {
		return errNotStored
	}
	err := r.each(members, step)
	r.members = r.where(func(m *member) bool { return m.failure == "" })
	return err
}

func (r *rounds) warmUp(m *member) error {
	started, asked, err := r.start(m.config)
	m.pacing.Asked = asked
	if r.allFitInMemory {
		m.simulation = started
	}
	return err
}

// take has every member measure the window, or recall that it did. It returns the greatest length that any asks for next.
func (r *rounds) take(ctx context.Context, round int) (next int64, err error) {
	for _, m := range r.members {
		m.pacing.Rounds = m.pacing.Rounds[:round]
		if !r.recalls(m, round) {
			m.storedRounds = nil
		}
	}
	for _, m := range r.members {
		// A longer run's blocks may have been joined, and would then pair otherwise.
		if base := m.baseline(); m.mustSimulate() && base != nil && base.storedRounds != nil && base.result.BlockQueries != base.pacing.Block {
			base.storedRounds = nil
		}
	}
	if err := r.measure(ctx, r.where((*member).mustSimulate)); err != nil {
		return 0, err
	}
	for _, m := range r.members {
		if m.storedRounds != nil {
			m.pacing.Rounds = append(m.pacing.Rounds, m.storedRounds.Rounds[round])
		}
		next = max(next, m.pacing.Rounds[round].Next)
	}
	return next, nil
}

// recalls reports whether the member's stored run took the round as the cohort is to take it.
func (r *rounds) recalls(m *member, round int) bool {
	if m.mustSimulate() || round >= len(m.storedRounds.Rounds) {
		return false
	}
	then := m.storedRounds.Rounds[round]
	return then.Window == r.window && then.Baseline == m.baseline().idOrNone()
}

// measure simulates side by side and judges afterwards, since a member's verdict needs its baseline's result.
func (r *rounds) measure(ctx context.Context, members []*member) error {
	err := r.step(members, func(m *member) (err error) {
		if m.simulation == nil {
			if m.simulation, _, err = r.start(m.config); err != nil {
				return err
			}
		}
		if err := m.simulation.Measure(ctx, r.window); err != nil || r.allFitInMemory {
			return err
		}
		m.judge(r.window)
		m.simulation = nil
		return nil
	})
	for _, m := range members {
		if err == nil && r.allFitInMemory && m.failure == "" {
			err = r.step([]*member{m}, func(m *member) error {
				m.judge(r.window)
				return nil
			})
		}
	}
	return err
}

// mustSimulate reports whether the member has no stored run that still fits the cohort.
func (m *member) mustSimulate() bool { return m.storedRounds == nil }

func (m *member) judge(window sim.Window) {
	goal := sim.Goal{Settled: slices.ContainsFunc(m.pacing.Rounds, func(r store.Round) bool { return r.Next == r.Queries })}
	if base := m.baseline(); base == m { // its own interval does not matter, and its ratio to itself is exact
		own, _ := m.simulation.Result(goal)
		goal.Baseline = &own
	} else if base != nil {
		goal.Baseline = base.result
	}
	result, next := m.simulation.Result(goal)
	m.result = &result
	m.pacing.Rounds = append(m.pacing.Rounds, store.Round{Window: window, Next: next, Baseline: m.baseline().idOrNone()})
}

// baseline is nil also if that run has failed.
func (m *member) baseline() *member {
	if m.base == nil || m.base.failure != "" {
		return nil
	}
	return m.base
}

func (m *member) idOrNone() string {
	if m == nil {
		return ""
	}
	return m.id()
}
