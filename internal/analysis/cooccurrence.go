package analysis

import (
	"math"

	"github.com/dbsim/dbsim/internal/output/chart"
	"github.com/dbsim/dbsim/internal/output/table"
	"github.com/dbsim/dbsim/locality"
	"github.com/dbsim/dbsim/param"
)

var (
	popularOption = param.Spec{Name: "popular", Help: "`number` of the most popular pages to pair up", Kind: param.Count, Default: "500", Min: 2, Max: 5000}
	blockOption   = param.Spec{Name: "block", Help: "`references` in a block", Kind: param.Count, Default: "50", Min: 2, Max: 1e9}
	reachOption   = param.Spec{Name: "window", Help: "how many `references` apart a pair may be", Kind: param.Count, Default: "10", Min: 1, Max: 1000}
)

var cooccurrence = Measure{
	Name: "cooccurrence", Title: "Pages used together", Summary: "Pairs of pages that appear in the same blocks of the trace",
	About: `The trace is cut into blocks. A pair's value is the blocks that hold both pages
over those that hold either, so 1 means that they always come together (McCabe).
Only the most popular pages are paired, and pairs that never meet are left out.`,
	Example: "trace.csv --block 100 --popular 2000 --rows 50",
	Options: []param.Spec{blockOption, popularOption, rowsOption},
	Tables:  []string{"pairs", "distribution"},
	ofString: func(s subject, o Options) (r Result, _ error) {
		const often = 0.5
		pairs := s.Cooccurrences(o.count(blockOption), o.count(popularOption))
		if r.describePairs(s, o, pairs, "Blocks with both pages, of those with either") {
			tight := 0
			for tight < len(pairs) && pairs[tight].Value >= often {
				tight++
			}
			r.say("Pairs that share at least half of their blocks of %d references, and so might be stored or fetched together: %d.", o.count(blockOption), tight)
		}
		return r, nil
	},
}

var weightedCooccurrence = Measure{
	Name: "weighted-cooccurrence", Title: "Pages used near each other", Summary: "Pairs of pages that are often a few references apart",
	About: `A pair's value is the number of times that a reference to one page lies within
the window, before or after, of a reference to the other (McCabe). Only the most
popular pages are paired, and pairs that never meet are left out.`,
	Example: "trace.csv --window 2",
	Options: []param.Spec{reachOption, popularOption, rowsOption},
	Tables:  []string{"pairs", "distribution"},
	ofString: func(s subject, o Options) (r Result, _ error) {
		pairs := s.WeightedCooccurrences(o.count(reachOption), o.count(popularOption))
		if r.describePairs(s, o, pairs, "Times within the window") {
			r.say("Pages %s and %s come within %s of each other most often: %s.", s.pageName(s.Page(pairs[0].A)), s.pageName(s.Page(pairs[0].B)),
				counted(o.count(reachOption), "reference"), counted(pairs[0].Count, "time"))
		}
		return r, nil
	},
}

// describePairs lists the best pairs and the spread of all values. It reports whether there are any.
func (r *Result) describePairs(s subject, o Options, pairs []locality.Pair, label string) bool {
	t := r.addTable("file_a", "page_a", "file_b", "page_b", "count", "value")
	for _, pair := range pairs[:min(len(pairs), o.count(rowsOption))] {
		a, b := s.Page(pair.A), s.Page(pair.B)
		t.Add(table.Text(a.File), s.idCell(a), table.Text(b.File), s.idCell(b), table.Int(pair.Count), table.Float(pair.Value))
	}
	t = r.addTable("above", "up_to", "pairs")
	if len(pairs) == 0 {
		r.say("No two pages that are used more than once ever meet.")
		return false
	}
	var counts [20]int
	bins, top := float64(len(counts)), max(1, pairs[0].Value)
	for _, pair := range pairs {
		counts[int(math.Ceil(pair.Value*bins/top))-1]++
	}
	bars := chart.Series{Kind: chart.Bars}
	for bin, count := range counts {
		from, to := float64(bin)*top/bins, float64(bin+1)*top/bins
		t.Add(table.Float(from), table.Float(to), table.Int(count))
		bars.Points = append(bars.Points, chart.Point{X: from, To: to, Y: float64(count)})
	}
	height := chart.Axis{Label: "Pairs", Log: true, Min: 0.5, Max: 2 * float64(len(pairs))} // a bar of one pair still shows
	r.draw("Pairs of popular pages", panel(chart.Axis{Label: label}, height, bars))
	r.say("Pairs that ever meet, among the %d most popular pages: %d.", min(s.Pages(), o.count(popularOption)), len(pairs))
	return true
}
