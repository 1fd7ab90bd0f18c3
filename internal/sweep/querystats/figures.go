package querystats

import (
	"math"
	"time"

	"github.com/dbsim/dbsim/internal/output"
	"github.com/dbsim/dbsim/internal/output/chart"
	"github.com/dbsim/dbsim/internal/output/table"
)

// Analysis is the working set analysis of some queries.
type Analysis struct {
	Histogram, MissRate, Size chart.Figure
	// Data has a row for each query and window. Its intervals are those longer than the previous window.
	Data *table.Table
}

// Analyze measures the queries at windows from a 5,000th of the longest query's CPU time up.
func Analyze(queries []Query) Analysis {
	var longest time.Duration
	for _, q := range queries {
		longest = max(longest, q.CPU)
	}
	windows := roundTimes(longest/5000, longest/4)
	windowAxis := chart.Axis{Label: "Window (ms of CPU time)", Log: true}
	missRate := chart.Panel{X: windowAxis, Y: chart.Axis{Label: "Missing-page rate (faults/s of CPU time)", Log: true}}
	size := chart.Panel{X: windowAxis, Y: chart.Axis{Label: "Mean working set (pages)", Log: true}}
	a := Analysis{
		Histogram: chart.Figure{Title: "Inter-reference intervals"},
		Data:      &table.Table{Columns: []string{"query", "window_ms", "intervals", "missing_page_rate", "mean_size"}},
	}
	for _, q := range queries {
		references := q.Timed()
		intervals := references.Intervals()
		bars, rates, sizes := chart.Series{Kind: chart.Bars}, chart.Series{Name: q.name}, chart.Series{Name: q.name}
		for i, window := range windows {
			ms, count := window.Seconds()*1000, 0
			for _, interval := range intervals {
				if interval <= window && (i == 0 || interval > windows[i-1]) {
					count++
				}
			}
			rate, mean := references.WorkingSet(window)
			from := ms / 1.5 // the first bar stands for everything shorter
			if i > 0 {
				from = windows[i-1].Seconds() * 1000
			}
			bars.Points = append(bars.Points, chart.Point{X: from, To: ms, Y: float64(count)})
			rates.Points, sizes.Points = append(rates.Points, chart.Point{X: ms, Y: rate}), append(sizes.Points, chart.Point{X: ms, Y: mean})
			a.Data.Add(table.Text(q.name), table.Float(ms), table.Int(count), table.Float(rate), table.Float(mean))
		}
		a.Histogram.Panels = append(a.Histogram.Panels, chart.Panel{
			Title: q.name, X: chart.Axis{Label: "Interval (ms of CPU time)", Log: true}, Y: chart.Axis{Label: "References"}, Series: []chart.Series{bars},
		})
		missRate.Series, size.Series = append(missRate.Series, rates), append(size.Series, sizes)
	}
	a.MissRate = chart.Figure{Title: "Missing-page rate", Panels: []chart.Panel{missRate}}
	a.Size = chart.Figure{Title: "Working set size", Panels: []chart.Panel{size}}
	return a
}

// roundTimes returns six round times to a decade.
func roundTimes(least, most time.Duration) (times []time.Duration) {
	for tenth := time.Duration(1); tenth < math.MaxInt64/1000; tenth *= 10 {
		for _, tenths := range []time.Duration{10, 15, 20, 30, 50, 70} {
			if t := tenths * tenth; t >= least && (t <= most || len(times) < 2) {
				times = append(times, t)
			}
		}
	}
	return times
}

// Layout has the files of [Analysis.Contents].
var Layout = output.Layout{
	Tables: []string{"working-set"}, Figures: []string{"intervals", "missing-page-rate", "working-set-size"},
	Redraw: true, Mark: output.Mark{Table: "working-set", Header: "query,window_ms,intervals,"},
}

// Contents is the three figures and their data.
func (a Analysis) Contents() output.Contents {
	return output.Contents{
		Tables:  map[string]*table.Table{"working-set": a.Data},
		Figures: map[string]chart.Figure{"intervals": a.Histogram, "missing-page-rate": a.MissRate, "working-set-size": a.Size},
	}
}
