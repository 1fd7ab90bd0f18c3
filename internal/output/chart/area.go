package chart

import (
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"
)

// stacked returns the heights of a stack with one more layer on it.
func stacked(below []float64, layer []Point) []float64 {
	heights := make([]float64, max(len(below), len(layer)))
	copy(heights, below)
	for i, point := range layer {
		if (Axis{}).holds(point.Y) {
			heights[i] += max(0, point.Y)
		}
	}
	return heights
}

// drawAreas draws the stack. Each layer is filled down to the axis and then
// covered by the one below, which halves the outlines and leaves no seams.
func (f frame) drawAreas() {
	var layers []Series
	var tops [][]float64
	var stack []float64
	for _, series := range f.panel.Series {
		if series.Kind == Area {
			stack = stacked(stack, series.Points)
			layers, tops = append(layers, series), append(tops, stack)
		}
	}
	for n, layer := range slices.Backward(layers) {
		var top []vg.Point
		for i, point := range layer.Points {
			if f.panel.X.holds(point.X) {
				top = append(top, f.clamp(f.place(point.X, tops[n][i])))
			}
		}
		if len(top) == 0 {
			continue
		}
		floor := []vg.Point{{X: top[len(top)-1].X, Y: f.Min.Y}, {X: top[0].X, Y: f.Min.Y}}
		f.FillPolygon(f.legend.areas[layer.Name].colour, append(thin(stairs(top)), floor...))
	}
	if len(layers) > 0 {
		f.describeStack(layers)
	}
}

// describeStack gives each step that is wide enough to point at one hover text, for all its layers.
func (f frame) describeStack(layers []Series) {
	const narrowest = 3
	from := f.Min.X - narrowest
	for i, point := range layers[0].Points {
		if !f.panel.X.holds(point.X) {
			continue
		}
		x := f.place(point.X, f.axes.Y.Max).X
		if x < from+narrowest || !f.ContainsX(x) {
			continue
		}
		from = x
		var values []string
		for _, layer := range layers {
			if i < len(layer.Points) && f.holds(layer.Points[i]) && layer.Points[i].Y > 0 {
				values = append(values, strings.TrimPrefix(layer.Name+": ", ": ")+f.panel.Y.spell(layer.Points[i].Y))
			}
		}
		// It reaches to the right edge, and the next one covers what is not its own.
		f.on.hotspot(vg.Rectangle{Min: vg.Point{X: x, Y: f.Min.Y}, Max: f.Max},
			"at "+f.panel.X.spell(point.X)+"; "+strings.Join(values, ", "))
	}
}
