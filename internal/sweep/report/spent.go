package report

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/dbsim/dbsim/internal/output/chart"
	"github.com/dbsim/dbsim/internal/output/html"
	"github.com/dbsim/dbsim/internal/output/table"
	"github.com/dbsim/dbsim/internal/sweep/store"
	"github.com/dbsim/dbsim/sim"
)

const (
	spentFile = "time-spent"
	mostBars  = 24
)

// part is a part of the response time, as it is drawn. A chart has colours for eight.
type part struct {
	name string
	of   func(sim.TimeSpent) float64
}

var parts = []part{
	{"CPU", func(t sim.TimeSpent) float64 { return t.CPU }},
	{"waiting for a core", func(t sim.TimeSpent) float64 { return t.CoreWait }},
	{"reads", func(t sim.TimeSpent) float64 { return t.Reads }},
	{"writes and free frames", func(t sim.TimeSpent) float64 { return t.Writes + t.FrameWait }},
	{"locks", func(t sim.TimeSpent) float64 { return t.Locks }},
	{"waiting for admission", func(t sim.TimeSpent) float64 { return t.Admission }},
	{"the WAL", func(t sim.TimeSpent) float64 { return t.WAL }},
	{"the client and recorded delays", func(t sim.TimeSpent) float64 { return t.Client + t.Delays }},
}

// largestPart is a sentence about a class that has a response time.
func largestPart(c *sim.ClassResult) string {
	largest := slices.MaxFunc(parts, func(a, b part) int { return cmp.Compare(a.of(c.TimeSpent), b.of(c.TimeSpent)) })
	return fmt.Sprintf("Of that, %s goes to %s.", table.Percent(largest.of(c.TimeSpent)/c.ResponseTime), largest.name)
}

// bar is the response time of one class at one point, or in one of its phases.
type bar struct {
	label      string
	overloaded bool
	seconds    []float64 // by part
}

// barOf averages a class over replications. It reports false if they have no queries of it, or are of an earlier model.
func barOf(label string, replications ...*sim.ClassResult) (bar, bool) {
	replications = slices.DeleteFunc(replications, func(c *sim.ClassResult) bool { return c == nil || c.TimeSpent == sim.TimeSpent{} })
	b := bar{label: label, seconds: make([]float64, len(parts))}
	for _, c := range replications {
		b.overloaded = b.overloaded || c.Overloaded
		for i, p := range parts {
			b.seconds[i] += p.of(c.TimeSpent) / float64(len(replications))
		}
	}
	return b, len(replications) > 0
}

// barsOf lists those of a class, or for the empty name of all queries.
func (s sweep) barsOf(class string, points []*store.Run) (bars []bar) {
	add := func(label string, replications ...*sim.ClassResult) {
		if b, exists := barOf(label, replications...); exists {
			bars = append(bars, b)
		}
	}
	for _, point := range points {
		for i, phase := range point.Result.Phases {
			label := phaseLabel(phase, i)
			if len(points) > 1 {
				label = s.shortName(point) + ", " + label
			}
			add(label, classInPeriods(phasesOf(point, i), class)...)
		}
		switch {
		case point.Result.Phases != nil:
		case class == "":
			add(s.shortName(point), allQueries(point.Result))
		default:
			add(s.shortName(point), findClass(point.Result.Classes, class))
		}
	}
	return bars
}

// shortName has only what tells a point from the others. It starts with the manager if there are several.
func (s sweep) shortName(point *store.Run) string {
	if len(s.keys) == 0 || slices.Contains(s.keys, store.Manager) || slices.Contains(s.keys, store.LoadControl) {
		return s.name(point)
	}
	return describe(point, s.keys)
}

// spentFigure has no panel if no run has the parts. Of many points it shows the last of each curve.
func (s sweep) spentFigure() chart.Figure {
	figure, points := chart.Figure{Title: "Where the time goes", Columns: 1}, s.finished
	if len(points) > mostBars {
		points = nil
		for _, f := range s.facets {
			for _, c := range f.curves {
				points = append(points, c.points[len(c.points)-1].run)
			}
		}
		figure.Notes = []string{"Only the last point of each curve is shown. results.csv has them all."}
	}
	classes := s.classes()
	if classes == nil {
		classes = []string{""}
	}
	for _, class := range classes[:min(len(classes), mostClassesDrawn)] {
		bars := s.barsOf(class, points)
		if len(bars) > mostBars {
			bars = bars[:mostBars]
			figure.Notes = []string{fmt.Sprintf("Only %d bars are shown. The CSV files have all the figures.", mostBars)}
		}
		if bars != nil {
			figure.Panels = append(figure.Panels, spentPanel(class, bars))
		}
	}
	dropEmptyParts(figure.Panels)
	return figure
}

// dropEmptyParts keeps out of the legend the parts that are 0 in every panel.
func dropEmptyParts(panels []chart.Panel) {
	drawn := map[string]bool{}
	for _, panel := range panels {
		for _, series := range panel.Series {
			drawn[series.Name] = drawn[series.Name] || slices.ContainsFunc(series.Points, func(p chart.Point) bool { return p.X > 0 })
		}
	}
	for i := range panels {
		panels[i].Series = slices.DeleteFunc(panels[i].Series, func(s chart.Series) bool { return !drawn[s.Name] })
	}
}

// spentPanel draws shares, since the times of a sweep may differ a thousandfold. Each label has the time itself.
func spentPanel(class string, bars []bar) chart.Panel {
	panel := chart.Panel{X: chart.Axis{Label: "Share of the mean response time", Percent: true, Max: 1}}
	if class != "" {
		panel.Title = "Class " + class
	}
	for _, p := range parts {
		panel.Series = append(panel.Series, chart.Series{Name: p.name, Kind: chart.Area})
	}
	for row, b := range bars {
		whole := 0.0
		for _, seconds := range b.seconds {
			whole += seconds
		}
		total := duration(whole)
		if b.overloaded {
			total = overloaded
		}
		panel.Y.Categories = append(panel.Y.Categories, b.label+": "+total)
		for i, seconds := range b.seconds {
			panel.Series[i].Points = append(panel.Series[i].Points, chart.Point{X: seconds / whole, Y: float64(row), Note: duration(seconds)})
		}
	}
	panel.Series = fitDelays(panel.Series)
	return panel
}

// spentSections is empty if no run has the parts.
func (s sweep) spentSections() []html.Section {
	figure := s.spentFigure()
	if len(figure.Panels) == 0 {
		return nil
	}
	title := figure.Title
	figure.Title = ""
	return []html.Section{{Title: title, Blocks: []html.Block{html.Figure{Chart: figure, Caption: "The parts add up to the mean response time, which follows each bar's name. " +
		"Admission includes the wait for a connection. Writes count only where a query waits for one, to get its frame."}}}}
}

// fitDelays keeps to the eight colours. The last part, which only captures have, takes the place of one that is empty.
func fitDelays(series []chart.Series) []chart.Series {
	isEmpty := func(s chart.Series) bool {
		return !slices.ContainsFunc(s.Points, func(p chart.Point) bool { return p.X > 0 })
	}
	last := len(series) - 1
	if !isEmpty(series[last]) {
		free := slices.IndexFunc(series, isEmpty)
		if free < 0 {
			return series
		}
		series[free] = series[last]
	}
	return series[:last]
}
