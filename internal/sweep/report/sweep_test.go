package report_test

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/dbsim/dbsim/internal/output/chart"
	"github.com/dbsim/dbsim/internal/sweep/store"
	"github.com/dbsim/dbsim/sim"
)

// sweepOf makes up a finished sweep. Each case is like "buffer.manager=qls,lru workload.ncq=1,2",
// and gives every combination.
func sweepOf(cases ...string) *store.Sweep {
	sweep := &store.Sweep{Name: "made-up", Keys: []string{store.Manager}}
	for _, assignments := range cases {
		combinations := []store.Settings{{store.Manager: "qls"}}
		for assignment := range strings.FieldsSeq(assignments) {
			key, values, _ := strings.Cut(assignment, "=")
			if !slices.Contains(sweep.Keys, key) {
				sweep.Keys = append(sweep.Keys, key)
			}
			var more []store.Settings
			for _, settings := range combinations {
				for value := range strings.SplitSeq(values, ",") {
					settings[key] = value
					more = append(more, maps.Clone(settings))
				}
			}
			combinations = more
		}
		for _, settings := range combinations {
			sweep.Runs = append(sweep.Runs, store.Run{ID: fmt.Sprintf("%08x-0", len(sweep.Runs)), Settings: settings, Result: resultOf(settings)})
		}
	}
	return sweep
}

// resultOf rises to 0.4 at four queries. Beyond, qls stays level and any other manager halves.
func resultOf(settings store.Settings) *sim.Result {
	ncq, _ := strconv.Atoi(settings[store.NCQ])
	rate := 0.1 * float64(min(max(ncq, 1), 4))
	if settings[store.Manager] != "qls" {
		if rate *= 0.9; ncq > 4 {
			rate /= 2
		}
	}
	return &sim.Result{
		Throughput: sim.Estimate{Mean: rate, Low: rate - 0.01, High: rate + 0.01}, Converged: true,
		CPUUtil: rate / 0.42, DiskUtil: rate / 5, CPUBound: 0.42, DiskBound: 5,
		Types: []sim.TypeResult{{Name: "I", Queries: 10, ResponseTime: 2}, {Name: "V"}},
	}
}

// outline spells a figure's arrangement: "x axis; panel: curve(points) ...".
func outline(figure chart.Figure) string {
	axis := figure.Panels[0].X.Label
	if categories := figure.Panels[0].Y.Categories; categories != nil {
		axis = fmt.Sprint(categories)
	} else if figure.Panels[0].X.Log {
		axis = "log " + axis
	}
	for _, panel := range figure.Panels {
		axis += "; " + panel.Title + ":"
		for _, series := range panel.Series {
			if series.Kind != chart.Guide {
				axis += fmt.Sprintf(" %s(%d)", series.Name, len(series.Points))
			}
		}
	}
	return axis
}
