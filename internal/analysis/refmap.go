package analysis

import (
	"github.com/dbsim/dbsim/internal/output/chart"
	"github.com/dbsim/dbsim/internal/output/table"
	"github.com/dbsim/dbsim/param"
)

var modulusOption = param.Spec{
	Name: "modulus", Help: "fold page numbers modulo this `number` (the paper's is 8192); 0 ranks them instead",
	Kind: param.Count, Default: "0", Max: 1e9,
}

var referenceMap = Measure{
	Name: "map", Title: "Reference map", Summary: "Which pages are referenced when",
	About: `References are counted in a grid, with the trace running from left to right and
the referenced pages, in order of file and number, from bottom to top. Hot spots
show as level lines, scans as rising ones, and loops as rows of rising lines.`,
	Example:  "trace.csv --out map.html",
	Options:  []param.Spec{modulusOption},
	ofString: measureMap,
}

func measureMap(s subject, o Options) (r Result, _ error) {
	const rows, columns = 128, 256
	modulus := o.count(modulusOption)
	grid := s.ReferenceMap(rows, columns, modulus)
	y := chart.Axis{Label: "Page (rank by file and number)", Max: float64(s.Pages())}
	if modulus > 0 {
		y = chart.Axis{Label: words("Page number modulo %d", modulus), Max: float64(modulus)}
	}
	t := r.addTable("first_reference", "first_page", "references")
	cells := make([][]float64, len(grid))
	var busiest int64
	for row, counts := range grid {
		var total int64
		for column, count := range counts {
			cells[row], total = append(cells[row], float64(count)), total+count
			if count > 0 {
				firstPage := (int64(row)*int64(y.Max) + int64(len(grid)) - 1) / int64(len(grid))
				t.Add(table.Int(int64(column)*int64(s.Len())/int64(len(counts))), table.Int(firstPage), table.Int(count))
			}
		}
		busiest = max(busiest, total)
	}
	r.say("The busiest of the map's %s has %s of the references.", counted(len(grid), "row"), percent(ratio(busiest, s.Len())))
	r.Figures = []chart.Figure{{Title: "References by page and time", Columns: 1, Panels: []chart.Panel{
		{X: chart.Axis{Label: "References so far", Max: float64(s.Len())}, Y: y, Heat: &chart.Heat{Unit: "references", Cells: cells}},
	}}}
	return r, nil
}
