package report

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/dbsim/dbsim/internal/core/paired"
	"github.com/dbsim/dbsim/internal/output/html"
	"github.com/dbsim/dbsim/internal/output/table"
	"github.com/dbsim/dbsim/internal/sweep/compare"
	"github.com/dbsim/dbsim/internal/sweep/store"
)

// This file has the sentences about leads. Each rests on the interval of a compare.Ratio.

func lead(of, over *store.Run) compare.Ratio {
	ratio, _ := compare.Of(paired.Throughput, compare.Pair{Point: of, Base: over}) // without a seed in common it is no lead
	return ratio
}

// findLead holds the best point against its nearest rival: another manager in its place if there is one, and else the next best point.
func (s sweep) findLead(best *store.Run) html.List {
	others := slices.DeleteFunc(slices.Clone(s.finished), func(run *store.Run) bool { return run == best })
	place := slices.DeleteFunc(slices.Clone(s.keys), store.IsOfPolicy)
	isElsewhere := func(run *store.Run) bool { return describe(run, place) != describe(best, place) }
	rivals := slices.DeleteFunc(slices.Clone(others), isElsewhere)
	if len(rivals) == 0 {
		rivals = others
	}
	next := slices.MaxFunc(rivals, byThroughput)
	var found html.List
	switch ratio := lead(best, next); {
	case ratio.Value == 0:
	case ratio.IsAbove():
		found = append(found, fmt.Sprintf("It leads %s by %s.", s.name(next), s.change(ratio)))
	case ratio.Low == ratio.High:
		found = append(found, fmt.Sprintf("It is level with %s.", s.name(next)))
	default:
		found = append(found, fmt.Sprintf("It cannot be told from %s: its lead of %s may be sampling error.", s.name(next), s.change(ratio)))
	}
	var level []string
	for _, run := range others {
		if run != next && !lead(best, run).IsAbove() {
			level = append(level, s.name(run))
		}
	}
	if len(level) > 0 {
		found = append(found, fmt.Sprintf("Within sampling error of it: %s.", enumerateWith("; ", level)))
	}
	return found
}

// change spells a ratio in a sentence: "5.7% (90% paired interval 4.9% to 6.6%)".
func (s sweep) change(r compare.Ratio) string {
	places := 1
	if half := 100 * (r.High - r.Low) / 2; half > 0 && half < 0.1 {
		places = 2
	}
	percent := func(ratio float64) string { return fmt.Sprintf("%.*f%%", places, 100*(ratio-1)) }
	kind := map[bool]string{true: "paired", false: "unpaired"}[r.Paired]
	return fmt.Sprintf("%s (%s%s interval %s to %s)", percent(r.Value), s.confidence(), kind, percent(r.Low), percent(r.High))
}

// findGains has a sentence for each thing that is compared with the baseline.
func (s sweep) findGains() (found html.List) {
	if s.comparison == nil {
		return nil
	}
	keys := slices.Sorted(maps.Keys(s.Baseline))
	if slices.ContainsFunc(keys, store.IsOfPolicy) {
		keys = slices.DeleteFunc(slices.Clone(s.keys), func(key string) bool { return !store.IsOfPolicy(key) && s.Baseline[key] == "" })
	}
	var names []string
	points, means := map[string][]compare.Ratio{}, map[string][]compare.Ratio{}
	for _, row := range s.comparison.Rows {
		name := heading(row.Settings, keys)
		switch ratio, ok := row.Ratio(paired.Throughput); {
		case !ok:
		case len(row.Pairs) > 1:
			means[name] = append(means[name], ratio)
		default:
			if points[name] == nil {
				names = append(names, name)
			}
			points[name] = append(points[name], ratio)
		}
	}
	const most = 12
	for _, name := range names[:min(len(names), most)] {
		sentence := fmt.Sprintf("Against %s, %s %s.", s.baselineName(), name, s.gain(points[name]))
		if len(means[name]) == 1 {
			sentence += fmt.Sprintf(" The geometric mean over the workloads changes by %s.", s.change(means[name][0]))
		}
		found = append(found, sentence)
	}
	return found
}

func (s sweep) gain(ratios []compare.Ratio) string {
	var above, below int
	least, most := math.Inf(1), math.Inf(-1)
	for _, r := range ratios {
		least, most = min(least, r.Value), max(most, r.Value)
		if r.IsAbove() {
			above++
		} else if r.IsBelow() {
			below++
		}
	}
	switch {
	case len(ratios) > 1:
		var verdicts []string
		for i, n := range []int{above, below, len(ratios) - above - below} {
			if n > 0 {
				verdicts = append(verdicts, fmt.Sprint([]string{"ahead", "behind", "within sampling error"}[i], " at ", n))
			}
		}
		return fmt.Sprintf("changes throughput by between %s and %s. Of %d points, it is %s", table.Change(least, 0, 0), table.Change(most, 0, 0), len(ratios), enumerate(verdicts))
	case above+below == 0:
		return "cannot be told apart in throughput, which changes by " + s.change(ratios[0])
	}
	return "changes throughput by " + s.change(ratios[0])
}

func (s sweep) baselineName() string {
	return heading(s.Baseline, s.Keys)
}
