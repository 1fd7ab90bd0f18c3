package thesis

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/dbsim/dbsim/internal/sweep/store"
	"github.com/dbsim/dbsim/internal/thesis/published"
	"github.com/dbsim/dbsim/sim"
)

// sweeps holds runs by the name of their experiment.
type sweeps map[string]*store.Sweep

// publishedSweeps gives Chou's points the form of runs that never vary, so that one test serves his curves and ours.
func publishedSweeps() sweeps {
	his := sweeps{noSharing: {}, halfSharing: {}, fullSharing: {}, controlled: {}}
	for _, p := range published.Points() {
		sweep := his[figurePrefix+p.Figure]
		sweep.Runs = append(sweep.Runs, store.Run{
			Settings: store.Settings{store.Mix: p.Mix, store.Manager: p.Manager, store.LoadControl: p.LoadControl, store.NCQ: strconv.Itoa(p.NCQ)},
			Result:   &sim.Result{Throughput: sim.Estimate{Mean: p.Throughput}},
		})
	}
	return his
}

// runs returns those of a sweep that have the given values, as key, value, key, value...
func (s sweeps) runs(sweep string, wanted ...string) []store.Run {
	found := slices.DeleteFunc(slices.Clone(s[sweep].Runs), func(run store.Run) bool {
		for i := 0; i < len(wanted); i += 2 {
			if run.Settings[wanted[i]] != wanted[i+1] {
				return true
			}
		}
		return false
	})
	if len(found) == 0 {
		panic(fmt.Sprintf("thesis: %s has no run with %q", sweep, wanted))
	}
	return found
}

// where returns the results of [sweeps.runs].
func (s sweeps) where(sweep string, wanted ...string) (results []*sim.Result) {
	for _, run := range s.runs(sweep, wanted...) {
		results = append(results, run.Result)
	}
	return results
}

func (s sweeps) at(sweep, mix, manager string, ncq int) *sim.Result {
	return s.where(sweep, store.Mix, mix, store.Manager, manager, store.NCQ, strconv.Itoa(ncq))[0]
}

func (s sweeps) across(sweep, mix string, managers []string, ncq int) (results []*sim.Result) {
	for _, manager := range managers {
		results = append(results, s.at(sweep, mix, manager, ncq))
	}
	return results
}

func (s sweeps) best(sweep, mix string, managers []string, ncq int) string {
	return slices.MaxFunc(managers, func(a, b string) int {
		return cmp.Compare(s.at(sweep, mix, a, ncq).Throughput.Mean, s.at(sweep, mix, b, ncq).Throughput.Mean)
	})
}

// lastSimpleLoad is where Chou stopped running the simple managers without load control.
const lastSimpleLoad = 16

func loadOf(run store.Run) int {
	ncq, _ := strconv.Atoi(run.Settings[store.NCQ]) // it was written from a number
	return ncq
}

func isBeyondThesis(run store.Run) bool {
	return slices.Contains(simple, run.Settings[store.Manager]) && run.Settings[store.LoadControl] == "none" && loadOf(run) > lastSimpleLoad
}

// curve returns a manager's runs by rising load, from the given number of queries to as many as Chou ran.
func (s sweeps) curve(sweep, mix, manager string, from int) (results []*sim.Result) {
	runs := s.runs(sweep, store.Mix, mix, store.Manager, manager)
	slices.SortFunc(runs, func(a, b store.Run) int { return loadOf(a) - loadOf(b) })
	for _, run := range runs {
		if loadOf(run) >= from && !isBeyondThesis(run) {
			results = append(results, run.Result)
		}
	}
	return results
}
