//go:build integration && linux

package main

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"

	"github.com/dbsim/dbsim/internal/output/chart"
)

// spread is how far values lie apart, as a share of their median.
func spread(values []float64) float64 {
	return (slices.Max(values) - slices.Min(values)) / median(values)
}

// Medians, so that a round in which the machine did other work does not count.
func (p point) measured() float64  { return median(p.Rounds) }
func (p point) predicted() float64 { return median(p.predictions) }

// miss is the prediction's error, as a share of what was measured.
func (p point) miss() float64 { return p.predicted()/p.measured() - 1 }

func (p point) scatter() float64 { return spread(p.Rounds) }

func printPoints(w io.Writer, t trial) {
	for _, p := range t.points {
		_, _ = fmt.Fprintf(w, "%-20s %-6s %5d frames %3d clients: measured %7.0f, scatter %3.0f%%, predicted %7.0f, scatter %3.0f%%, error %+4.0f%%\n",
			t.name, t.drive, p.Frames, p.Clients, p.measured(), 100*p.scatter(), p.predicted(), 100*spread(p.predictions), 100*p.miss())
	}
}

// printSummary never puts the loads that were studied together with the others.
func printSummary(w io.Writer, trials []trial) {
	for _, drive := range []string{slow, cached} {
		for _, group := range []string{"held out", "studied"} {
			var misses, singles, scatters []float64
			for _, t := range trials {
				if t.drive != drive || t.group() != group {
					continue
				}
				for _, p := range t.points {
					misses, scatters = append(misses, math.Abs(p.miss())), append(scatters, p.scatter())
					for _, prediction := range p.predictions {
						singles = append(singles, math.Abs(prediction/p.measured()-1))
					}
				}
			}
			if len(misses) > 0 {
				_, _ = fmt.Fprintf(w, "%s, %s, %d points: error median %.1f%%, worst %.1f%%; of a single capture median %.1f%%, worst %.1f%%; the server's scatter median %.1f%%, worst %.1f%%\n",
					drive, group, len(misses), 100*median(misses), 100*slices.Max(misses), 100*median(singles), 100*slices.Max(singles),
					100*median(scatters), 100*slices.Max(scatters))
			}
		}
	}
}

func (l load) group() string {
	if l.isStudied {
		return "studied"
	}
	return "held out"
}

func median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}

// save writes validation.csv and validation.svg.
func save(folder string, trials []trial) error {
	rows := bytes.NewBufferString("load,group,drive,frames,clients,measured,scatter,predicted,error,predicted_scatter\n")
	var figure chart.Figure
	for _, t := range trials {
		series := chart.Series{Name: t.name, Kind: chart.Dots}
		for _, p := range t.points {
			fmt.Fprintf(rows, "%s,%s,%s,%d,%d,%.1f,%.3f,%.1f,%.3f,%.3f\n", t.name, t.group(), t.drive, p.Frames, p.Clients, p.measured(), p.scatter(), p.predicted(), p.miss(), spread(p.predictions))
			series.Points = append(series.Points, chart.Point{X: p.measured(), Y: p.predicted(), Note: fmt.Sprintf("%d frames, %d clients", p.Frames, p.Clients)})
		}
		title := fmt.Sprintf("Drive: %s. Loads: %s", t.drive, t.group())
		at := slices.IndexFunc(figure.Panels, func(p chart.Panel) bool { return p.Title == title })
		if at < 0 {
			at = len(figure.Panels)
			figure.Panels = append(figure.Panels, chart.Panel{
				Title: title, X: chart.Axis{Label: "Measured (transactions/s)", Log: true}, Y: chart.Axis{Label: "Predicted (transactions/s)", Log: true},
			})
		}
		figure.Panels[at].Series = append(figure.Panels[at].Series, series)
	}
	for i := range figure.Panels {
		addDiagonal(&figure.Panels[i])
	}
	figure.Columns = 2
	if _, err := figure.Save(folder, "validation", nil); err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(folder, "validation.csv"), rows.Bytes(), 0o644)
}

func addDiagonal(panel *chart.Panel) {
	low, high := math.Inf(1), 0.0
	for _, series := range panel.Series {
		for _, p := range series.Points {
			low, high = min(low, p.X, p.Y), max(high, p.X, p.Y)
		}
	}
	panel.Series = append(panel.Series, chart.Series{Name: "no error", Kind: chart.Guide, Points: []chart.Point{{X: low, Y: low}, {X: high, Y: high}}})
}
