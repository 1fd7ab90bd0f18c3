package chart

import (
	"fmt"
	"image"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
)

// heatColours darken steadily, so their order survives in grey.
var heatColours = rgbs(0xb5d4ea, 0x7db5da, 0x4590c4, 0x1d68a8, 0x0b4380, 0x041c40)

// mostHoverCells bounds the size of a heat map's hover text.
const mostHoverCells = 1024

// shades sorts the counts of a figure's heat maps into classes.
type shades struct {
	unit  string
	limit []float64 // the largest count of each class
}

func newShades(panels []Panel) shades {
	var s shades
	var counts extent
	for _, panel := range panels {
		if panel.Heat != nil {
			s.unit = panel.Heat.Unit
			for _, row := range panel.Heat.Cells {
				counts.include(Axis{Log: true}, row...)
			}
		}
	}
	if !counts.seen {
		return s
	}
	for i := range heatColours {
		share := float64(i+1) / float64(len(heatColours))
		s.limit = append(s.limit, roundStep(counts.low*math.Pow(counts.high/counts.low, share)))
	}
	s.limit = slices.Compact(s.limit)
	return s
}

// colour spreads the classes over the colours, ending on the darkest.
func (s shades) colour(class int) color.NRGBA {
	return heatColours[(class+1)*len(heatColours)/len(s.limit)-1]
}

func (s shades) entries() []entry {
	entries := make([]entry, len(s.limit))
	for class, limit := range s.limit {
		entries[class] = entry{name: "up to " + digits(limit, 5), patch: style{colour: s.colour(class)}}
		if class == len(entries)-1 {
			entries[class].name += " " + s.unit
		}
	}
	return entries
}

func (f frame) drawHeat(heat *Heat) {
	rows, columns := len(heat.Cells), 0
	for _, row := range heat.Cells {
		columns = max(columns, len(row))
	}
	if columns == 0 {
		return
	}
	shades := f.legend.shades
	palette := color.Palette{paper}
	for class := range shades.limit {
		palette = append(palette, shades.colour(class))
	}
	grid := image.NewPaletted(image.Rect(0, 0, columns, rows), palette)
	cell := vg.Point{X: f.Size().X / vg.Length(columns), Y: f.Size().Y / vg.Length(rows)}
	var hotspots []func()
	for y, row := range heat.Cells {
		for x, count := range row {
			if !(Axis{Log: true}).holds(count) {
				continue
			}
			class, _ := slices.BinarySearch(shades.limit, count)
			grid.SetColorIndex(x, rows-1-y, uint8(min(class+1, len(shades.limit))))
			if rows*columns <= mostHoverCells {
				corner := f.Min.Add(vg.Point{X: vg.Length(x) * cell.X, Y: vg.Length(y) * cell.Y})
				hotspots = append(hotspots, func() {
					f.on.hotspot(vg.Rectangle{Min: corner, Max: corner.Add(cell)}, fmt.Sprint(digits(count, 5), " ", heat.Unit))
				})
			}
		}
	}
	f.on.pixels(f.Rectangle, grid)
	for _, add := range hotspots {
		add()
	}
}
