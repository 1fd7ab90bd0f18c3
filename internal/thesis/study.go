// Package thesis runs the experiments of Chou's thesis and scores its claims.
//
// The experiments are ordinary presets. Every verdict and every figure in a
// sentence is computed from their results; only the ranges come from the thesis.
package thesis

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/dbsim/dbsim/internal/input/usererr"
	"github.com/dbsim/dbsim/internal/sweep/build"
	"github.com/dbsim/dbsim/internal/sweep/querystats"
	"github.com/dbsim/dbsim/internal/sweep/runner"
	"github.com/dbsim/dbsim/internal/sweep/store"
	"github.com/dbsim/dbsim/sim"
)

// The presets under configs/thesis.
const (
	alone       = "appendix-a"
	singles     = "figure-4.3"
	noSharing   = "figure-4.4"
	halfSharing = "figure-4.5"
	fullSharing = "figure-4.6"
	thresholds  = "figure-4.7"
	controlled  = "figure-4.8"
	sensitivity = "sensitivity"
)

var (
	figures = []string{singles, noSharing, halfSharing, fullSharing, thresholds, controlled}
	mixes   = []string{"M1", "M2", "M3"}
	simple  = []string{"clock", "fifo", "rand"}
	all     = append([]string{"qls", "hot", "ws"}, simple...)
)

// Study is the finished experiments.
type Study struct {
	sweeps  map[string]*store.Sweep // by preset, or by the name of a sensitivity scene
	queries []querystats.Query
	sets    []string
	scores  []score
}

// Run makes the runs that the runner's folder lacks. The sets are overrides of the form key=value.
func Run(ctx context.Context, local runner.Runner, sets []string) (*Study, error) {
	var planner build.Planner
	var plans []*build.Plan
	s := &Study{sweeps: map[string]*store.Sweep{}, sets: sets}
	for _, e := range experiments() {
		plan, err := planner.Load(ctx, "thesis/"+e.preset, slices.Concat(sets, e.sets)...)
		if err != nil {
			return nil, err
		}
		plans, s.sweeps[e.name] = append(plans, plan), plan.Sweep
	}
	if err := s.checkOverrides(); err != nil {
		return nil, err
	}
	s.queries = querystats.Of(plans[0].Workloads())
	if err := local.Folder.Check(); err != nil {
		return nil, err
	}
	failures := []error{local.Run(ctx, plans...)}
	for _, plan := range plans {
		failures = append(failures, plan.Sweep.Err())
	}
	if err := errors.Join(failures...); err != nil {
		return nil, err
	}
	for _, c := range claims {
		s.scores = append(s.scores, score{claim: c, findings: c.test(s)})
	}
	return s, nil
}

// variant is a preset with overrides, under a name of its own.
type variant struct {
	name, preset string
	sets         []string
}

func experiments() (list []variant) {
	for _, preset := range append([]string{alone}, figures...) {
		list = append(list, variant{name: preset, preset: preset})
	}
	return append(list, scenes...)
}

// checkOverrides refuses those that would leave a claim without its runs, or with several to choose from.
func (s *Study) checkOverrides() error {
	fixed := []string{store.Mix, store.Sharing, store.NCQ, store.Manager, store.LoadControl, store.Threshold, "workload.queries", "cases"}
	for _, set := range s.sets {
		key, _, _ := strings.Cut(strings.ToLower(set), "=")
		if key = strings.TrimSpace(key); slices.ContainsFunc(fixed, func(f string) bool { return strings.HasPrefix(f+".", key+".") || strings.HasPrefix(key, f+".") }) {
			return usererr.Errorf("--set %.60q: the claims are about the thesis's own values of this key; use dbsim run to vary it", set)
		}
	}
	for _, e := range experiments() {
		seen := map[string]bool{}
		for _, run := range s.sweeps[e.name].Runs {
			point := run.Settings.Describe(append([]string{store.Case}, fixed...))
			if seen[point] {
				return usererr.Errorf("--set can give a key only one value here; use dbsim run to sweep it")
			}
			seen[point] = true
		}
	}
	return nil
}

// where returns the results of a sweep's runs that have the given values, as key, value, key, value...
func (s *Study) where(sweep string, wanted ...string) (results []*sim.Result) {
runs:
	for _, run := range s.sweeps[sweep].Runs {
		for i := 0; i < len(wanted); i += 2 {
			if run.Settings[wanted[i]] != wanted[i+1] {
				continue runs
			}
		}
		results = append(results, run.Result)
	}
	if len(results) == 0 {
		panic(fmt.Sprintf("thesis: %s has no run with %q", sweep, wanted))
	}
	return results
}

func (s *Study) at(sweep, mix, manager string, ncq int) *sim.Result {
	return s.where(sweep, store.Mix, mix, store.Manager, manager, store.NCQ, strconv.Itoa(ncq))[0]
}

func (s *Study) across(sweep, mix string, managers []string, ncq int) (results []*sim.Result) {
	for _, manager := range managers {
		results = append(results, s.at(sweep, mix, manager, ncq))
	}
	return results
}

// curve returns a manager's runs from the given number of queries up.
func (s *Study) curve(sweep, mix, manager string, from int) (results []*sim.Result) {
	for _, value := range s.sweeps[sweep].Values(store.NCQ) { // in the same order for every manager
		if ncq, _ := strconv.Atoi(value); ncq >= from {
			results = append(results, s.at(sweep, mix, manager, ncq))
		}
	}
	return results
}
