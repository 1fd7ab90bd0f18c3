package chart

import (
	"image"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
)

// printed is a surface on one of gonum's canvases, where nothing can be hovered over.
type printed struct{ vg.CanvasWriterTo }

func (printed) hotspot(vg.Rectangle, string) {}
func (printed) beginSeries(string)           {}

func (p printed) write(line string, style text.Style, at vg.Point) {
	plainText.Draw(p, line, style, at)
}

func (p printed) mark(m marker, at vg.Point, _ string) {
	if m.fill.A > 0 {
		p.SetColor(m.fill)
		p.Fill(m.outline(at))
	}
	if m.edge.A > 0 {
		p.SetColor(m.edge)
		p.SetLineWidth(1)
		p.SetLineDash(nil, 0)
		p.Stroke(m.outline(at))
	}
}

// pixels draws each run of equal cells as a rectangle: gonum would blur an image.
func (p printed) pixels(area vg.Rectangle, grid *image.Paletted) {
	columns, rows := grid.Rect.Dx(), grid.Rect.Dy()
	cell := vg.Point{X: area.Size().X / vg.Length(columns), Y: area.Size().Y / vg.Length(rows)}
	const overlap = 0.2 // hides the seams that smoothing leaves between neighbours
	for y := range rows {
		top := area.Max.Y - vg.Length(y)*cell.Y
		for from, to := 0, 0; from < columns; from = to {
			shade := grid.ColorIndexAt(from, y)
			for to < columns && grid.ColorIndexAt(to, y) == shade {
				to++
			}
			p.SetColor(grid.Palette[shade])
			p.Fill(vg.Rectangle{
				Min: vg.Point{X: area.Min.X + vg.Length(from)*cell.X, Y: top - cell.Y - overlap},
				Max: vg.Point{X: area.Min.X + vg.Length(to)*cell.X + overlap, Y: top},
			}.Path())
		}
	}
}
