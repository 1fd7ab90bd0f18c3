package thesis

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dbsim/dbsim/internal/output/chart"
	"github.com/dbsim/dbsim/internal/sweep/report"
	"github.com/dbsim/dbsim/internal/thesis/published"
)

// figurePrefix and a figure's number name its preset and its files.
const figurePrefix = "figure-"

func (s *Study) throughputFigure(name string) chart.Figure {
	sweep := s.sweeps[name]
	number := strings.TrimPrefix(name, figurePrefix)
	figure := report.Throughput(sweep)
	figure.Title = sweep.Description
	if points := slices.DeleteFunc(published.Points(), func(p published.Point) bool { return p.Figure != number }); len(points) > 0 {
		overlay(&figure, points)
	}
	if slices.ContainsFunc(sweep.Runs, isBeyondThesis) {
		figure.Notes = append(figure.Notes, fmt.Sprintf("CLOCK, FIFO and RAND beyond %d queries are outside what Chou measured.", lastSimpleLoad))
	}
	for i := range figure.Panels {
		if len(figure.Panels) > 1 {
			figure.Panels[i].Title = fmt.Sprintf("(%c) %s", 'a'+i, figure.Panels[i].Title)
		}
	}
	return titled(number, figure)
}

// overlay adds published points to a figure that has a panel for each mix.
func overlay(figure *chart.Figure, points []published.Point) {
	figure.Notes = append(figure.Notes, "Lines: dbsim. Hollow markers: published. "+published.Credit)
	if slices.ContainsFunc(points, published.Point.Repeated) {
		figure.Notes = append(figure.Notes, "QLS, HOT and WS repeat figure 4.4, where M1 and M3 are fitted. No curve with feedback is fitted.")
	}
	for i, mix := range mixes {
		panel := &figure.Panels[i]
		panel.Series = slices.DeleteFunc(panel.Series, func(series chart.Series) bool { return series.Kind == chart.Guide }) // bounds would crowd it
		ofMix := slices.DeleteFunc(slices.Clone(points), func(p published.Point) bool { return p.Mix != mix })
		if !slices.ContainsFunc(ofMix, published.Point.Repeated) {
			panel.Title += ": " + useOf(ofMix[0])
		}
		for _, p := range ofMix {
			at := slices.IndexFunc(panel.Series, func(series chart.Series) bool { return strings.Fields(series.Name)[0] == p.Manager })
			panel.Series[at].Reference = append(panel.Series[at].Reference,
				chart.Point{X: float64(p.NCQ), Y: p.Throughput, Note: fmt.Sprintf("published, read to within %v", p.ReadingError)})
		}
	}
}

// titled says in the figure itself that it is no copy of the thesis's.
func titled(number string, figure chart.Figure) chart.Figure {
	figure.Title += " (after figure " + number + ")"
	return figure
}
