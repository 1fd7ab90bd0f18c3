package chart

import (
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const sheetMargin vg.Length = 10

// sheet is a figure laid out for a file, in strips from the top down.
type sheet struct {
	size   vg.Point
	strips []strip
}

type strip struct {
	height vg.Length
	draw   func(on surface, topLeft vg.Point)
}

func (f Figure) layOut() *sheet {
	panel := f.panelSize(smallWidth)
	if f.wide() {
		panel = f.panelSize(wideWidth)
	}
	width := panel.X * vg.Length(f.columns())
	s := &sheet{size: vg.Point{X: width + 2*sheetMargin, Y: 2 * sheetMargin}}
	s.addText(f.Title, bold, 15, width)
	for _, g := range f.groups() {
		s.addText(g.title, bold, 12, width)
		places, height := g.legend.flow(width)
		s.add(height+2, func(on surface, topLeft vg.Point) {
			for i, e := range g.legend.entries {
				e.draw(on, topLeft.Add(places[i]))
			}
		})
		rows := (len(g.panels) + f.columns() - 1) / f.columns()
		s.add(panel.Y*vg.Length(rows), func(on surface, topLeft vg.Point) {
			for i := range g.panels {
				column, row := vg.Length(i%f.columns()), vg.Length(i/f.columns())
				origin := topLeft.Add(vg.Point{X: column * panel.X, Y: -(row + 1) * panel.Y})
				drawPanel(on, vg.Rectangle{Min: origin, Max: origin.Add(panel)}, g.panels[i], g.valueExtents[i], g.legend)
			}
		})
	}
	for _, note := range f.Notes {
		s.addText(note, regular, 10, width)
	}
	return s
}

func (s *sheet) add(height vg.Length, draw func(surface, vg.Point)) {
	s.strips = append(s.strips, strip{height, draw})
	s.size.Y += height
}

func (s *sheet) addText(words string, face font.Font, size, width vg.Length) {
	if words == "" {
		return
	}
	s.add(1.6*size, func(on surface, topLeft vg.Point) {
		style := textStyle(on, face, size, ink)
		style.YAlign = text.YTop
		(&draw.Canvas{Canvas: on}).FillText(style, topLeft, shorten(words, style, width))
	})
}

func (s *sheet) draw(on surface) {
	on.SetColor(paper)
	on.Fill(vg.Rectangle{Max: s.size}.Path())
	topLeft := vg.Point{X: sheetMargin, Y: s.size.Y - sheetMargin}
	for _, strip := range s.strips {
		strip.draw(on, topLeft)
		topLeft.Y -= strip.height
	}
}
