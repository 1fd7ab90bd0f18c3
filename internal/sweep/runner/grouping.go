package runner

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/dbsim/dbsim/internal/sweep/build"
	"github.com/dbsim/dbsim/internal/sweep/compare"
	"github.com/dbsim/dbsim/internal/sweep/store"
	"github.com/dbsim/dbsim/workload"
)

// cohortsOf lists the distinct runs of the plans. Those that differ only in their manager or load control
// are one cohort, and a run is in that of its baseline. The costliest cohort comes first, so that no core is
// left with a long one at the end. The order depends on the runs alone, not on how the sweep was written.
func cohortsOf(plans ...*build.Plan) []cohort {
	byID, g := map[string]*task{}, grouping{}
	for _, plan := range plans {
		tasks := make([]*task, len(plan.Configs))
		for i, config := range plan.Configs {
			run := &plan.Sweep.Runs[i]
			if byID[run.ID] == nil {
				byID[run.ID] = &task{config: config, cost: estimateCost(config)}
			}
			tasks[i] = byID[run.ID]
			tasks[i].runs = append(tasks[i].runs, run)
		}
		g.joinRivals(plan, tasks)
		g.joinBaselines(plan.Sweep, tasks)
	}
	byLeader := map[*task]cohort{}
	for _, t := range byID {
		byLeader[g.leader(t)] = append(byLeader[g.leader(t)], t)
	}
	for _, c := range byLeader {
		slices.SortFunc(c, func(a, b *task) int { return cmp.Or(b.rank()-a.rank(), cmp.Compare(a.id(), b.id())) })
		c.shareLengths()
	}
	return slices.SortedFunc(maps.Values(byLeader), func(a, b cohort) int {
		return cmp.Or(cmp.Compare(b.cost(), a.cost()), cmp.Compare(a[0].id(), b[0].id()))
	})
}

// grouping is a union-find: each task leads to another of its cohort, or to none.
type grouping map[*task]*task

func (g grouping) leader(t *task) *task {
	if g[t] == nil {
		return t
	}
	g[t] = g.leader(g[t])
	return g[t]
}

func (g grouping) join(a, b *task) {
	if a, b = g.leader(a), g.leader(b); a != b {
		g[a] = b
	}
}

func (g grouping) joinRivals(plan *build.Plan, tasks []*task) {
	type situation struct {
		workload *workload.Workload
		settings string
	}
	keys := slices.DeleteFunc(plan.Sweep.Swept(), func(key string) bool { return store.IsOfPolicy(key) || key == store.Case })
	first := map[situation]*task{}
	for i, t := range tasks {
		s := situation{plan.Configs[i].Workload, plan.Sweep.Runs[i].Settings.Describe(keys)}
		first[s] = cmp.Or(first[s], t)
		g.join(t, first[s])
	}
}

// joinBaselines puts each run in its baseline's cohort. It skips a pair whose statistics
// settings differ, since a cohort cannot measure its members differently.
func (g grouping) joinBaselines(sweep *store.Sweep, tasks []*task) {
	keys := slices.DeleteFunc(sweep.Swept(), func(key string) bool { return !strings.HasPrefix(key, "statistics.") })
	for i, partner := range compare.Partners(sweep) {
		if partner < 0 || tasks[i] == tasks[partner] || tasks[i].base != nil || sweep.Runs[i].Settings.Describe(keys) != sweep.Runs[partner].Settings.Describe(keys) {
			continue
		}
		if base := tasks[partner]; base.base == nil || base.base == base {
			base.base, tasks[i].base = base, base
			g.join(tasks[i], base)
		}
	}
}

// rank puts baselines first.
func (t *task) rank() int {
	if t.base == t {
		return 1
	}
	return 0
}

// shareLengths gives all members the same batch length and limits on queries: the greatest of
// their own, whose defaults depend on the workload and ncq.
func (c cohort) shareLengths() {
	differs := func(t *task) bool {
		return t.config.Workload != c[0].config.Workload || t.config.NCQ != c[0].config.NCQ
	}
	if !slices.ContainsFunc(c, differs) {
		return
	}
	var block, least, most int
	for _, t := range c {
		s := t.config.FullStatistics()
		block, least, most = max(block, s.BatchQueries), max(least, s.MinQueries), max(most, s.MaxQueries)
	}
	for _, t := range c {
		s := &t.config.Statistics
		s.BatchQueries, s.MinQueries, s.MaxQueries = block, least, most
	}
}

func (c cohort) cost() (sum int64) {
	for _, t := range c {
		sum += t.cost
	}
	return sum
}
