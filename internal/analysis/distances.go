package analysis

import (
	"github.com/dbsim/dbsim/internal/output/chart"
	"github.com/dbsim/dbsim/internal/output/table"
	"github.com/dbsim/dbsim/locality"
	"github.com/dbsim/dbsim/param"
)

var distances = Measure{
	Name: "distances", Title: "Distances between uses", Summary: "Inter-reference distances and reuse (stack) distances",
	About: `For each reference to a page used before, the distance is the references since
that use, and the stack distance, or reuse distance, is the distinct pages since,
with its own. The
column by_chance is McCabe's expectation of distances under uniform random picks.`,
	Example:  "trace.csv",
	Options:  []param.Spec{databaseOption},
	ofString: measureDistances,
}

func measureDistances(s subject, o Options) (r Result, _ error) {
	t := r.addTable("from", "to", "distances", "by_chance", "stack_distances")
	gaps, depths := s.Distances(), s.Depths()
	reuses := gaps.Total()
	if reuses == 0 {
		r.say("No page is used twice.")
		return r, nil
	}
	database, err := databaseSize(s, s.Popularity(), o)
	if err != nil {
		return r, err
	}
	lines := []chart.Series{{Name: "distance"}, {Name: "distance by chance", Kind: chart.Guide}, {Name: "stack distance"}}
	for i, bin := range gaps {
		chance, atDepth := locality.ChanceOfDistance(bin.Low, bin.High, s.Len(), database), int64(0)
		if i < len(depths) {
			atDepth = depths[i].Count
		}
		t.Add(table.Int(bin.Low), table.Int(bin.High), table.Int(bin.Count), table.Float(chance*float64(reuses)), table.Int(atDepth))
		for j, share := range []float64{ratio(bin.Count, reuses), chance, ratio(atDepth, reuses)} {
			plot(&lines[j], bin.High, share)
		}
	}
	half, share := pastHalf(gaps)
	r.say("Of all reuses, %s come within %s of the last use; by chance, %s would.",
		percent(share), counted(half, "reference"), percent(locality.ChanceOfDistance(1, half, s.Len(), database)))
	r.draw("Distances between uses of a page",
		panel(chart.Axis{Label: "Distance (top of each doubling)", Log: true}, shareAxis("Share of reuses"), lines...))
	return r, nil
}

// pastHalf returns the top of the bin that holds the median, and the share of the values up to there.
func pastHalf(h locality.Histogram) (top int, share float64) {
	var seen int64
	for i := 0; 2*seen < h.Total(); i++ {
		top, seen = h[i].High, seen+h[i].Count
	}
	return top, ratio(seen, h.Total())
}
