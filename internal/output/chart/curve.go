package chart

import (
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// drawCurve draws a series of lines, steps or dots.
func (f frame) drawCurve(series Series, place slot) {
	look := f.legend.series[series.Name]
	if series.Kind == Guide {
		look = f.legend.guides[series.Name]
	}
	f.on.beginSeries(series.Name)
	if series.Kind == Dots {
		for _, point := range series.Points {
			f.drawErrorBar(point, f.dodge(place, 0.5), look.line())
		}
		f.drawMarkers(series, look, place)
		return
	}
	for _, run := range runs(series.Points, f.holds) {
		line := make([]vg.Point, len(run))
		for i, point := range run {
			line[i] = f.place(point.X, point.Y)
		}
		if series.Kind == Steps {
			line = stairs(line)
		}
		f.StrokeLines(look.line(), f.ClipLinesXY(thin(line))...)
	}
	f.drawMarkers(series, look, place)
}

// runs returns the unbroken stretches of points that pass a test.
func runs(points []Point, pass func(Point) bool) [][]Point {
	var found [][]Point
	for start := 0; start < len(points); start++ {
		end := start
		for end < len(points) && pass(points[end]) {
			end++
		}
		if end > start {
			found = append(found, points[start:end])
		}
		start = end
	}
	return found
}

// stairs holds each height until the next point.
func stairs(line []vg.Point) []vg.Point {
	var steps []vg.Point
	for i, point := range line {
		if i > 0 && point.Y != line[i-1].Y {
			steps = append(steps, vg.Point{X: point.X, Y: line[i-1].Y})
		} else if i > 0 && i < len(line)-1 {
			continue
		}
		steps = append(steps, point)
	}
	return steps
}

// thin keeps the ends and the extremes of each stretch of a line that is too
// narrow to see, so that a drawing's size does not grow with the data.
func thin(line []vg.Point) []vg.Point {
	const narrow = 0.5
	var kept []vg.Point
	for start, end := 0, 0; start < len(line); start = end {
		lowest, highest := start, start
		for ; end < len(line) && math.Abs(float64(line[end].X-line[start].X)) < narrow; end++ {
			if line[end].Y < line[lowest].Y {
				lowest = end
			}
			if line[end].Y > line[highest].Y {
				highest = end
			}
		}
		for _, i := range slices.Compact([]int{start, min(lowest, highest), max(lowest, highest), end - 1}) {
			kept = append(kept, line[i])
		}
	}
	return kept
}

func (f frame) drawBand(series Series, _ slot) {
	look := f.legend.series[series.Name]
	tint := look.colour
	tint.A = 0x30
	for _, run := range runs(series.Points, func(p Point) bool { return f.holds(p) && f.hasInterval(p) }) {
		f.on.beginSeries(series.Name)
		if len(run) == 1 || f.panel.sideways() {
			for _, point := range run {
				f.drawErrorBar(point, vg.Point{}, look.line())
			}
			continue
		}
		var upper, lower []vg.Point
		for _, point := range run {
			upper, lower = append(upper, f.place(point.X, point.High)), append(lower, f.place(point.X, point.Low))
		}
		slices.Reverse(lower)
		f.FillPolygon(tint, f.ClipPolygonXY(append(thin(upper), thin(lower)...)))
	}
}

func (f frame) drawErrorBar(p Point, shift vg.Point, line draw.LineStyle) {
	if !f.holds(p) || !f.hasInterval(p) || !f.Contains(f.place(p.X, p.Y)) {
		return
	}
	low, high, serif := f.place(p.X, p.Low), f.place(p.X, p.High), vg.Point{X: 2.5}
	if f.panel.sideways() {
		low, high, serif = f.place(p.Low, p.Y), f.place(p.High, p.Y), vg.Point{Y: 2.5}
	}
	low, high = f.clamp(low).Add(shift), f.clamp(high).Add(shift)
	line.Dashes, line.Width = nil, 1
	f.StrokeLines(line, []vg.Point{low, high},
		[]vg.Point{low.Sub(serif), low.Add(serif)}, []vg.Point{high.Sub(serif), high.Add(serif)})
}

// dodge is the shift that keeps a series apart from the others in a category,
// when together they take a share of its width.
func (f frame) dodge(place slot, share float64) vg.Point {
	offset := vg.Length(share * ((float64(place.index)+0.5)/float64(place.of) - 0.5))
	switch {
	case f.panel.sideways():
		return vg.Point{Y: -offset * f.Size().Y / vg.Length(max(1, len(f.panel.Y.Categories)))}
	case f.panel.X.Categories != nil:
		return vg.Point{X: offset * f.Size().X / vg.Length(max(1, len(f.panel.X.Categories)))}
	}
	return vg.Point{}
}
