// Package thesis runs the experiments of Chou's thesis, compares them with his
// published curves, and scores his claims.
//
// The experiments are ordinary presets. Every verdict and every figure in a
// sentence is computed from their results and from package published.
package thesis

import (
	"context"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/dbsim/dbsim/internal/input/usererr"
	"github.com/dbsim/dbsim/internal/output/progress"
	"github.com/dbsim/dbsim/internal/sweep/build"
	"github.com/dbsim/dbsim/internal/sweep/querystats"
	"github.com/dbsim/dbsim/internal/sweep/runner"
	"github.com/dbsim/dbsim/internal/sweep/store"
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
	sweeps
	queries  []querystats.Query
	sets     []string
	scores   []score
	compared []comparison
}

// Run makes the runs that the runner's folder lacks. The sets are overrides of the form key=value.
func Run(ctx context.Context, local runner.Runner, sets []string) (*Study, error) {
	s := &Study{sweeps: sweeps{}, sets: sets}
	plans, err := s.plan(ctx, local.Log)
	if err != nil {
		return nil, err
	}
	if err := s.checkOverrides(); err != nil {
		return nil, err
	}
	s.queries = querystats.Of(plans[0].Workloads())
	failures := []error{local.Run(ctx, plans...)}
	for _, plan := range plans {
		failures = append(failures, plan.Sweep.Err())
	}
	if err := errors.Join(failures...); err != nil {
		return nil, err
	}
	s.compared = s.compare()
	his := publishedSweeps()
	for _, c := range claims {
		s.scores = append(s.scores, c.score(s, his))
	}
	return s, nil
}

func (s *Study) plan(ctx context.Context, log io.Writer) (plans []*build.Plan, err error) {
	defer progress.Show(log, "Checking the runs").Stop()
	var planner build.Planner
	for _, e := range experiments() {
		plan, err := planner.Load(ctx, "thesis/"+e.preset, slices.Concat(e.unlessSet, s.sets, e.sets)...)
		if err != nil {
			return nil, err
		}
		plans = append(plans, plan)
		s.sweeps[e.name] = plan.Sweep
	}
	return plans, nil
}

// variant is a preset with overrides, under a name of its own.
type variant struct {
	name, preset string
	sets         []string
	unlessSet    []string // these give way to the user's
}

func experiments() (list []variant) {
	for _, preset := range append([]string{alone}, figures...) {
		list = append(list, variant{name: preset, preset: preset})
	}
	return slices.Concat(list, []variant{simulatedAlone()}, scenes)
}

// checkOverrides refuses those that would leave a claim without its runs, or with several to choose from.
func (s *Study) checkOverrides() error {
	fixed := []string{store.Mix, store.Sharing, store.NCQ, store.Manager, store.LoadControl, store.Threshold, "workload.queries", "cases"}
	for _, set := range s.sets {
		key, _, _ := strings.Cut(strings.ToLower(set), "=")
		key = strings.TrimSpace(key)
		if slices.ContainsFunc(fixed, func(f string) bool { return strings.HasPrefix(f+".", key+".") || strings.HasPrefix(key, f+".") }) {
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
