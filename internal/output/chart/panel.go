package chart

import (
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	labelHeight = 18
	// tickRoom lines up the panels of a figure, however wide their y ticks are.
	tickRoom = 36
)

// drawPanel draws a panel into an area, with room for a range of values.
func drawPanel(on surface, area vg.Rectangle, panel Panel, values extent, key *legend) {
	outer := draw.Crop(draw.Canvas{Canvas: on, Rectangle: area}, 2, -10, 4, -6)
	canvas := draw.Crop(outer, labelHeight+2, 0, 0, 0)
	if panel.Title != "" {
		canvas.Max.Y -= labelHeight
	}
	if panel.tall() {
		canvas.Max.Y -= labelHeight
	}
	if panel.X.Label != "" {
		canvas.Min.Y += labelHeight
	}
	p := newPlot(on, panel, values, canvas.Size())
	canvas.Min.X += max(0, tickRoom-(p.DataCanvas(canvas).Min.X-canvas.Min.X))
	p.Add(frame{on: on, panel: panel, legend: key})
	p.Draw(canvas)

	// The labels are not left to gonum, which shrinks a logarithmic axis to fit its label.
	inner := p.DataCanvas(canvas)
	middle := inner.Center()
	label := func(words string, face font.Font, at vg.Point, align text.YAlignment, angle float64, room vg.Length) {
		style := textStyle(on, face, 12, ink)
		style.XAlign, style.YAlign, style.Rotation = text.XCenter, align, angle
		words = shorten(words, style, room)
		if angle == 0 {
			at.X = min(at.X, area.Max.X-style.Width(words)/2)
		}
		outer.FillText(style, at, words)
	}
	label(panel.Title, bold, vg.Point{X: middle.X, Y: outer.Max.Y}, text.YTop, 0, outer.Size().X)
	label(panel.X.Label, regular, vg.Point{X: middle.X, Y: outer.Min.Y + 1}, text.YBottom, 0, outer.Size().X)
	label(panel.Y.Label, regular, vg.Point{X: outer.Min.X, Y: middle.Y}, text.YTop, math.Pi/2, 2*(area.Max.Y-middle.Y))
}

// newPlot sets up a panel's axes to fit in a size.
func newPlot(on surface, panel Panel, values extent, size vg.Point) *plot.Plot {
	xData, _ := panel.extents()
	yData := values
	xLabels := int(size.X / 44)
	if panel.sideways() {
		xData, yData, xLabels = yData, xData, xLabels*2/3
	}
	x := newScale(panel.X, xData, xLabels, panel.sideways())
	y := newScale(panel.Y, yData, int(size.Y/30), true)
	p := plot.New()
	p.BackgroundColor = nil
	setAxis(&p.X, on, panel.X, x)
	setAxis(&p.Y, on, panel.Y, y)
	if panel.X.Categories != nil {
		fitCategories(&p.X, x.ticks, size.X-tickRoom)
	}
	if panel.Y.Categories != nil {
		p.Y.Scale = plot.InvertedScale{Normalizer: p.Y.Scale}
		shortenTicks(y.ticks, p.Y.Tick.Label, size.X*0.55)
	}
	return p
}

func setAxis(axis *plot.Axis, on surface, described Axis, s scale) {
	axis.Min, axis.Max = s.low, s.high
	if described.logarithmic() {
		axis.Scale = plot.LogScale{}
	}
	style := textStyle(on, regular, 11, ink)
	style.XAlign, style.YAlign = axis.Tick.Label.XAlign, axis.Tick.Label.YAlign
	axis.Tick.Label = style
	axis.LineStyle = draw.LineStyle{Color: faintInk, Width: 0.8}
	axis.Tick.LineStyle = axis.LineStyle
	axis.Tick.Length = 4
	axis.Tick.Marker = plot.ConstantTicks(s.ticks)
	axis.Padding = 6
}

// fitCategories turns the names on an x axis upright if they would collide, and
// leaves some out if they still would.
func fitCategories(axis *plot.Axis, ticks []plot.Tick, room vg.Length) {
	each := room / vg.Length(max(1, len(ticks)))
	style := &axis.Tick.Label
	if !slices.ContainsFunc(ticks, func(tick plot.Tick) bool { return style.Width(tick.Label)+4 > each }) {
		return
	}
	style.Rotation, style.XAlign, style.YAlign = math.Pi/2, text.XRight, text.YCenter
	stride := int(math.Ceil(float64(style.Font.Size / each)))
	for i := range ticks {
		if i%stride != 0 {
			ticks[i].Label = ""
		}
	}
	shortenTicks(ticks, *style, 85)
}

func shortenTicks(ticks []plot.Tick, style text.Style, width vg.Length) {
	for i := range ticks {
		ticks[i].Label = shorten(ticks[i].Label, style, width)
	}
}
