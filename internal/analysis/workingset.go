package analysis

import (
	"slices"

	"github.com/dbsim/dbsim/internal/output/chart"
	"github.com/dbsim/dbsim/internal/output/table"
	"github.com/dbsim/dbsim/locality"
	"github.com/dbsim/dbsim/param"
)

var workingSet = Measure{
	Name: "working-set", Title: "Working set", Summary: "Denning's working-set curves",
	About: `For a window of T references, miss_ratio is the chance that a page is not among
the T references before it, and mean_size is the distinct pages in T successive
references. These are Easton's transient-free estimators A1 and A2, which count
only windows that lie wholly within the trace.`,
	Example:  "trace.csv --windows 100,1_000,10_000",
	Options:  []param.Spec{windowsOption},
	ofString: measureWorkingSet,
}

var sizeAxis = chart.Axis{Label: "Mean size (pages)", Log: true}

func measureWorkingSet(s subject, o Options) (r Result, _ error) {
	t := r.addTable("window", "miss_ratio", "mean_size")
	sets := s.WorkingSets(o.windowSizes(s.Len()))
	for _, set := range sets {
		t.Add(table.Int(set.Window), table.Float(set.MissRatio), table.Float(set.MeanSize))
		if set.Window >= s.Len() {
			t.Notes = []string{words("A window must be shorter than the trace (%s) to have a miss ratio.", counted(s.Len(), "reference"))}
		}
	}
	sets = slices.DeleteFunc(sets, func(set locality.WorkingSet) bool { return set.Window >= s.Len() })
	if len(sets) == 0 {
		r.Findings, t.Notes = t.Notes, nil
		return r, nil
	}
	slices.SortFunc(sets, func(a, b locality.WorkingSet) int { return a.Window - b.Window })
	quoted := sets[len(sets)*2/3]
	r.say("A window of %s holds %.1f distinct pages on average, and the next reference falls outside it %s of the time.",
		counted(quoted.Window, "reference"), quoted.MeanSize, percent(quoted.MissRatio))
	misses, sizes := workingSetLines("", sets)
	r.draw("Working-set curves", panel(windowAxis, missRatioAxis, misses), panel(windowAxis, sizeAxis, sizes))
	return r, nil
}

func workingSetLines(name string, sets []locality.WorkingSet) (misses, sizes chart.Series) {
	const mostDrawn = 500
	misses.Name, sizes.Name = name, name
	for i := 0; i < len(sets); i += 1 + len(sets)/mostDrawn {
		plot(&misses, sets[i].Window, sets[i].MissRatio)
		plot(&sizes, sets[i].Window, sets[i].MeanSize)
	}
	return misses, sizes
}
