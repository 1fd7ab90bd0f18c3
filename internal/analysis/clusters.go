package analysis

import (
	"cmp"
	"math"
	"slices"

	"github.com/dbsim/dbsim/internal/input/usererr"
	"github.com/dbsim/dbsim/internal/output/chart"
	"github.com/dbsim/dbsim/internal/output/table"
	"github.com/dbsim/dbsim/locality"
	"github.com/dbsim/dbsim/param"
)

var tauOption = param.Spec{
	Name: "tau", Help: "`references` without use after which a page's cluster has ended",
	Kind: param.Count, Default: "auto", Choices: []string{"auto"}, Min: 1,
}

var clusters = Measure{
	Name: "clusters", Title: "Reference clusters", Summary: "Easton's model, fitted to the trace and compared with it",
	About: `Easton's model says that a page idle for tau references is referenced next with
a fixed chance, rho. If so G(T), the sum of all pages' rho, is level from tau on,
and measurements at tau predict the working set at every longer window. Tau is
taken as the shortest window from which G falls by no more than a tenth. A rare
page, seen in one cluster only, is taken to add to the working set at a steady rate.
On independent references with a strong skew that tau is too long; --tau sets it.`,
	Example:  "trace.csv --tau 4096 --table pages",
	Options:  []param.Spec{tauOption, windowsOption, rowsOption},
	Tables:   []string{"prediction", "g", "pages"},
	ofString: measureClusters,
}

func measureClusters(s subject, o Options) (r Result, _ error) {
	rates, tau := s.WakeRates(), o.count(tauOption)
	if tau >= s.Len() {
		return r, usererr.At(s.name, 0, "--tau %d is not shorter than the trace, which has %s", tau, counted(s.Len(), "reference"))
	}
	if len(rates) == 0 {
		return Result{LeftOut: "the trace has a single reference"}, nil
	}
	if tau == 0 {
		tau = locality.ChooseTau(rates)
	}
	model := s.FitClusters(tau)
	windows := slices.DeleteFunc(append(o.windowSizes(s.Len()), tau), func(window int) bool { return window >= s.Len() })
	measured := s.WorkingSets(slices.Compact(slices.Sorted(slices.Values(windows))))

	t := r.addTable("tau", "window", "miss_ratio", "predicted_miss_ratio", "mean_size", "predicted_mean_size")
	var predicted []locality.WorkingSet
	var missError, sizeError float64
	for _, set := range measured {
		guess := model.Predict(set.Window)
		if set.Window >= tau {
			predicted = append(predicted, guess)
			missError, sizeError = max(missError, math.Abs(guess.MissRatio-set.MissRatio)), max(sizeError, math.Abs(guess.MeanSize/set.MeanSize-1))
		}
		t.Add(table.Int(tau), table.Int(set.Window), table.Float(set.MissRatio), table.Float(guess.MissRatio), table.Float(set.MeanSize), table.Float(guess.MeanSize))
	}
	if longest := predicted[len(predicted)-1].Window; longest > tau {
		r.say("With tau = %d, Easton's model predicts the working set up to a window of %d: its miss ratio to within %s, and its size to within %.1f%%.",
			tau, longest, points(missError), 100*sizeError)
	} else {
		r.say("With tau = %d, there is no longer window on which to test Easton's model.", tau)
	}

	var g chart.Series
	t = r.addTable("window", "g")
	for doublings, rate := range rates {
		t.Add(table.Int(1<<doublings), table.Float(rate))
		plot(&g, 1<<doublings, rate)
	}
	r.listRho(s, model, o.count(rowsOption))

	choice := panel(windowAxis, chart.Axis{Label: "G(T)"}, g)
	choice.Rules = []chart.Rule{{Name: "tau", At: float64(tau), Vertical: true}}
	r.draw("The choice of tau", choice)
	misses, sizes := workingSetLines("measured", measured)
	modelMisses, modelSizes := workingSetLines("predicted", predicted)
	r.draw("Easton's prediction", panel(windowAxis, missRatioAxis, misses, modelMisses), panel(windowAxis, sizeAxis, sizes, modelSizes))
	return r, nil
}

// listRho lists the pages that start clusters most often.
func (r *Result) listRho(s subject, model locality.ClusterModel, rows int) {
	pages, rare := make([]int32, len(model.Classes)), 0
	for page, class := range model.Classes {
		if pages[page] = int32(page); class.Rare {
			rare++
		}
	}
	r.say("The share of pages that appear in one cluster only is %s.", percent(ratio(rare, s.Pages())))
	slices.SortFunc(pages, func(a, b int32) int {
		return cmp.Or(cmp.Compare(model.Classes[b].Primary, model.Classes[a].Primary), cmp.Compare(a, b))
	})
	t := r.addTable("file", "page", "m_tau", "s_tau", "rho", "rare")
	for _, i := range pages[:min(rows, len(pages))] {
		page, class := s.Page(int(i)), model.Classes[i]
		t.Add(table.Text(page.File), s.idCell(page), table.Float(class.Primary), table.Float(class.Resident), table.Float(class.Rho()), table.Bool(class.Rare))
	}
}
