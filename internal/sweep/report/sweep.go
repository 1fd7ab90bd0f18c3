package report

import (
	"slices"

	"github.com/dbsim/dbsim/internal/sweep/compare"
	"github.com/dbsim/dbsim/internal/sweep/store"
)

// sweep is a stored sweep with its seeds pooled, arranged for drawing.
type sweep struct {
	*store.Sweep
	layout
	all, finished []*store.Run
	// keys tell the runs apart, and none follows from those before it.
	keys []string
	// tied are the other swept keys, such as a pool size that follows from the mix.
	tied []string
	// each has the runs as they were made, and no layout.
	each       *sweep
	comparison *compare.Comparison // nil without a baseline
}

func newSweep(stored *store.Sweep) sweep {
	s := listRuns(compare.Pool(stored))
	s.each = new(listRuns(stored))
	s.layout = s.layOut()
	s.comparison = compare.New(s.Sweep)
	return s
}

func listRuns(stored *store.Sweep) sweep {
	s := sweep{Sweep: stored}
	for i := range stored.Runs {
		run := &stored.Runs[i]
		s.all = append(s.all, run)
		if run.Result != nil {
			s.finished = append(s.finished, run)
		}
	}
	swept := stored.Swept()
	first := slices.DeleteFunc([]string{store.Manager, store.NCQ, store.LoadControl}, func(key string) bool { return !slices.Contains(swept, key) })
	s.keys = s.Independent(slices.Concat(first, without(swept, store.Case), swept))
	// The label of a case is the better key where it stands for several.
	if byCase := s.Independent(slices.Concat(first, []string{store.Case}, swept)); len(byCase) < len(s.keys) {
		s.keys = byCase
	}
	s.tied = without(swept, s.keys...)
	return s
}

// partial reports whether a key applies to some runs only.
func (s sweep) partial(key string) bool {
	return slices.ContainsFunc(s.all, func(run *store.Run) bool { _, applies := run.Settings[key]; return !applies })
}

// name tells a run from the others: "clock + feedback with ncq 16, mix M1".
func (s sweep) name(run *store.Run) string {
	if rest := describe(run, without(s.keys, store.Manager, store.LoadControl)); rest != "" {
		return managerAndRule(run) + " with " + rest
	}
	return managerAndRule(run)
}

// managerAndRule starts with the manager, from which package chart takes a curve's style.
func managerAndRule(run *store.Run) string {
	if rule := run.Settings[store.LoadControl]; rule != "" && rule != "none" {
		return run.Settings[store.Manager] + " + " + rule
	}
	return run.Settings[store.Manager]
}

// groupBy keeps the order in which groups and their members are met.
func groupBy(runs []*store.Run, label func(*store.Run) string) [][]*store.Run {
	var groups [][]*store.Run
	index := map[string]int{}
	for _, run := range runs {
		name := label(run)
		if _, seen := index[name]; !seen {
			index[name], groups = len(groups), append(groups, nil)
		}
		groups[index[name]] = append(groups[index[name]], run)
	}
	return groups
}

// by labels runs with some of their settings.
func by(keys ...string) func(*store.Run) string {
	return func(run *store.Run) string { return describe(run, keys) }
}
