package chart

import (
	"image"
	"image/color"
	"strings"
	"unicode"

	xfont "golang.org/x/image/font"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
)

// surface is a canvas that also knows what a figure means, so that SVG can
// keep text as text and attach values to points.
type surface interface {
	vg.Canvas
	// write draws one line of text, placed as text.Plain would.
	write(line string, style text.Style, at vg.Point)
	// mark draws a marker that shows tip on hover.
	mark(m marker, at vg.Point, tip string)
	// hotspot shows tip when the pointer is over an area.
	hotspot(area vg.Rectangle, tip string)
	// pixels stretches an image over an area without smoothing it.
	pixels(area vg.Rectangle, grid *image.Paletted)
	// beginSeries says that what follows belongs to the named series, or to none.
	beginSeries(name string)
}

// Liberation Sans has the metrics of Arial and Helvetica, which SVG asks for.
var (
	regular = font.Font{Typeface: "Liberation", Variant: "Sans"}
	bold    = font.Font{Typeface: "Liberation", Variant: "Sans", Weight: xfont.WeightBold}

	plainText = text.Plain{Fonts: font.DefaultCache} // package plot fills the cache
)

// lettering measures text as gonum does, and hands the drawing to a surface.
type lettering struct {
	text.Plain
	on surface
}

func (lettering) Lines(s string) []string { return []string{s} }

// Box leaves some slack, for a viewer that has only a wider font.
func (l lettering) Box(line string, face font.Font) (width, height, depth vg.Length) {
	width, height, depth = l.Plain.Box(line, face)
	return width * 1.1, height, depth
}

func (l lettering) Draw(_ vg.Canvas, line string, style text.Style, at vg.Point) {
	if line != "" {
		l.on.write(printable(line), style, at)
	}
}

func textStyle(on surface, face font.Font, size vg.Length, colour color.Color) text.Style {
	return text.Style{Color: colour, Font: font.From(face, size), Handler: lettering{plainText, on}}
}

// printable replaces what would break a line or an XML document.
func printable(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || r == 0xfffe || r == 0xffff {
			return ' '
		}
		return r
	}, s)
}

// shorten cuts the middle out of text that is wider than width, since names
// that are alike tend to differ at one end.
func shorten(s string, style text.Style, width vg.Length) string {
	runes := []rune(s)
	for keep := min(len(runes), 200); keep > 0 && style.Width(s) > width; keep-- {
		s = string(runes[:keep/2]) + "…" + string(runes[len(runes)-(keep-1)/2:])
	}
	return s
}
