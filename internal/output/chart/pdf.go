package chart

import (
	"image/color"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"golang.org/x/text/encoding/charmap"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgpdf"
)

// pdfCanvas makes up for what vgpdf gets wrong.
type pdfCanvas struct{ *vgpdf.Canvas }

// straight is a colour whose parts are not multiplied by its alpha, which is how vgpdf reads them.
type straight color.NRGBA

func (c straight) RGBA() (r, g, b, a uint32) { return color.RGBA(c).RGBA() }

func (c pdfCanvas) SetColor(colour color.Color) {
	c.Canvas.SetColor(straight(color.NRGBAModel.Convert(colour).(color.NRGBA)))
}

// FillString draws as outlines what vgpdf cannot write: it embeds one font, in Windows-1252.
func (c pdfCanvas) FillString(face font.Face, at vg.Point, line string) {
	if encoded, err := charmap.Windows1252.NewEncoder().String(line); err == nil && face.Font.Weight == regular.Weight {
		c.Canvas.FillString(face, at, encoded)
		return
	}
	for _, r := range line {
		if outline := glyphOutline(face, r, at); len(outline) > 0 {
			c.Fill(outline)
		}
		at.X += face.Width(string(r))
	}
}

func glyphOutline(face font.Face, r rune, origin vg.Point) vg.Path {
	const em = 1024
	index, _ := face.Face.GlyphIndex(nil, r) // 0 is the glyph for a missing character
	segments, _ := face.Face.LoadGlyph(nil, index, em*64, nil)
	place := func(p fixed.Point26_6) vg.Point {
		return origin.Add(vg.Point{X: vg.Length(p.X), Y: -vg.Length(p.Y)}.Scale(face.Font.Size / (em * 64)))
	}
	var path vg.Path
	for _, segment := range segments {
		switch first := place(segment.Args[0]); segment.Op {
		case sfnt.SegmentOpMoveTo:
			path.Move(first)
		case sfnt.SegmentOpQuadTo: // raised to a cubic, the only curve that PDF has
			from, to := path[len(path)-1].Pos, place(segment.Args[1])
			path.CubeTo(from.Add(first.Sub(from).Scale(2./3)), to.Add(first.Sub(to).Scale(2./3)), to)
		default:
			path.Line(first)
		}
	}
	return path
}
