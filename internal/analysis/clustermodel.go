package analysis

import (
	"slices"

	"github.com/dbsim/dbsim/internal/input/usererr"
	"github.com/dbsim/dbsim/internal/output/table"
	"github.com/dbsim/dbsim/locality"
	"github.com/dbsim/dbsim/param"
)

// The defaults are the credit cards of Easton's table 1.
var (
	pagesOption  = param.Spec{Name: "pages", Help: "`number` of pages, all alike", Kind: param.Count, Default: "18000", Min: 1}
	periodOption = param.Spec{Name: "period", Help: "`references` from one of a page's clusters to its next", Kind: param.Count, Default: "72000", Min: 2}
	burstOption  = param.Spec{Name: "burst", Help: "`references` from the first of a cluster to its last", Kind: param.Count, Default: "4000"}
	idleOption   = param.Spec{Name: "idle", Help: "`references` without use after which a cluster has ended (tau)", Kind: param.Count, Default: "2000", Min: 1}
)

var clusterModel = Measure{
	Name: "cluster-model", Title: "Reference clusters, from a description", Summary: "Easton's model from a description of the application, with no trace",
	About: `Predicts the working-set curves from how often each page comes into use and for
how long. All times are counted in references to the whole database. The defaults
are Easton's example: 18,000 credit cards at 1,000 requests an hour, each used in
one four-hour period of a 72-hour week, and idle after two hours.`,
	Example:   "--pages 18000 --period 72000 --burst 4000 --idle 2000 --windows 2000,16000,32000",
	Options:   []param.Spec{pagesOption, periodOption, burstOption, idleOption, windowsOption},
	ofNothing: describeClusters,
}

func describeClusters(o Options) (r Result, _ error) {
	pages, period, burst, tau := o.count(pagesOption), o.count(periodOption), o.count(burstOption), o.count(idleOption)
	switch {
	case burst+tau >= period:
		return r, usererr.Errorf("--burst and --idle add up to %d, so a cluster never ends; they must be less than --period, %d", burst+tau, period)
	case pages > period:
		return r, usererr.Errorf("%d pages cannot each be used once in %d references; --period must be at least --pages", pages, period)
	case o.windows.Relative():
		return r, usererr.Errorf("--windows: there is no trace to take a percentage of; give numbers of references")
	}
	windows := slices.Compact(append([]int{tau}, roundSizes(tau, 4*period)...))
	if o.windows != nil {
		windows = o.windows.Resolve(0)
	}
	if shortest := slices.Min(windows); shortest < tau {
		return r, usererr.Errorf("--windows: %d is shorter than --idle, %d, below which the model says nothing", shortest, tau)
	}
	model := locality.DescribeClusters(pages, period, burst, tau)
	t := r.addTable("window", "miss_ratio", "mean_size")
	var sets []locality.WorkingSet
	for _, window := range windows {
		set := model.Predict(window)
		t.Add(table.Int(window), table.Float(set.MissRatio), table.Float(set.MeanSize))
		sets = append(sets, set)
	}
	r.say("An idle page is referenced next with a chance of 1 in %.0f.", 1/model.Classes[0].Rho())
	misses, sizes := workingSetLines("", sets)
	r.draw("Predicted working-set curves", panel(windowAxis, missRatioAxis, misses), panel(windowAxis, sizeAxis, sizes))
	return r, nil
}
