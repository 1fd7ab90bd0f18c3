package analysis

import (
	"math"

	"github.com/dbsim/dbsim/internal/output/chart"
	"github.com/dbsim/dbsim/internal/output/table"
	"github.com/dbsim/dbsim/param"
	"github.com/dbsim/dbsim/trace"
)

var pointsOption = param.Spec{Name: "points", Help: "`number` of evenly spaced points along the trace", Kind: param.Count, Default: "50", Min: 1, Max: 10_000}

var growth = Measure{
	Name: "growth", Title: "Pages and runs over time", Summary: "References, distinct pages and runs along the trace",
	About: `The slope of distinct pages against references is 1 if no page is used twice,
and 0 if one is used throughout (McCabe). A run here is a stretch of successive
references to one page.`,
	Example:  "trace.csv --points 20 --table fit",
	Options:  []param.Spec{pointsOption},
	Tables:   []string{"counts", "fit", "runs"},
	ofString: measureGrowth,
}

func measureGrowth(s subject, o Options) (r Result, _ error) {
	found, timed := s.Growth(o.count(pointsOption)), s.Fields().Has(trace.HasTime)
	t := r.addTable("references", "time_s", "pages", "runs")
	pages, line := chart.Series{Name: "distinct pages"}, []chart.Series{{Name: "references"}, {Name: "runs"}, {Name: "distinct pages"}}
	for _, series := range []*chart.Series{&pages, &line[0], &line[1], &line[2]} {
		plot(series, 0, 0)
	}
	for _, point := range found.Points {
		x, seconds := float64(point.References), table.Cell{}
		if timed {
			x, seconds = point.Time.Seconds(), table.Float(point.Time.Seconds())
		}
		t.Add(table.Int(point.References), seconds, table.Int(point.Pages), table.Int(point.Runs))
		plot(&pages, point.References, point.Pages)
		for i, count := range []int{point.References, point.Runs, point.Pages} {
			plot(&line[i], x, count)
		}
	}
	runs := found.Points[len(found.Points)-1].Runs
	r.addTable("slope", "r_squared", "runs", "mean_run_length").
		Add(table.Float(found.Slope), table.Float(found.Fit), table.Int(runs), table.Float(ratio(s.Len(), runs)))
	t = r.addTable("from_length", "to_length", "runs")
	for _, bin := range s.Repeats() {
		t.Add(table.Int(bin.Low), table.Int(bin.High), table.Int(bin.Count))
	}

	if !math.IsNaN(found.Fit) {
		r.say("Distinct pages grow by %.3g for each reference (a straight line fits with R squared %.2f).", found.Slope, found.Fit)
	}
	r.say("The share of references that repeat the one before is %s.", percent(1-ratio(runs, s.Len())))
	along := chart.Axis{Label: "References so far"}
	panels := []chart.Panel{panel(along, chart.Axis{Label: "Distinct pages"}, pages), panel(along, chart.Axis{Label: "Count"}, line...)}
	if timed {
		panels[1].X.Label = "Time (s)"
	}
	r.draw("Growth along the trace", panels...)
	return r, nil
}
