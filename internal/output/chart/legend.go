package chart

import (
	"slices"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// legend holds the styles of a whole figure, and the entries that explain them.
type legend struct {
	series, areas, guides map[string]style
	flags                 []string
	shades                shades
	entries               []entry
}

// entry is a sample and its meaning. The sample is any of a line, a marker and a patch.
type entry struct {
	name   string
	series bool // the name is that of a series
	line   draw.LineStyle
	marker marker
	patch  style
}

func newLegend(panels []Panel) *legend {
	l := &legend{areas: map[string]style{}, guides: map[string]style{}, shades: newShades(panels)}
	var names, areas, guides []string
	firsts, drawn := map[string]Series{}, map[string]bool{}
	for _, panel := range panels {
		for _, series := range panel.Series {
			switch series.Kind {
			case Area:
				areas = appendNew(areas, series.Name)
			case Guide:
				guides = appendNew(guides, series.Name)
			default:
				if _, seen := firsts[series.Name]; !seen {
					names, firsts[series.Name] = append(names, series.Name), series
				}
			}
			drawn[series.Name] = drawn[series.Name] || panel.shows(series)
			for _, point := range series.Points {
				if point.Flag != "" {
					l.flags = appendNew(l.flags, point.Flag)
				}
			}
		}
		for _, rule := range panel.Rules {
			guides, drawn[rule.Name] = appendNew(guides, rule.Name), true
		}
	}
	l.series = seriesStyles(names)
	for _, name := range names {
		l.entries = append(l.entries, seriesEntry(firsts[name], l.series[name]))
	}
	for i, name := range areas {
		l.areas[name] = areaStyle(i)
		if len(areas) <= len(areaColours) { // beyond that colours repeat, and only hovering tells
			l.entries = append(l.entries, entry{name: name, patch: areaStyle(i)})
		}
	}
	for i, name := range guides {
		l.guides[name] = guideStyle(i)
		l.entries = append(l.entries, entry{name: name, series: true, line: guideStyle(i).line()})
	}
	for i, name := range l.flags {
		l.entries = append(l.entries, entry{name: name, marker: flagMarker(i)})
	}
	l.entries = append(l.entries, l.shades.entries()...)
	l.entries = slices.DeleteFunc(l.entries, func(e entry) bool { return e.name == "" || e.series && !drawn[e.name] })
	return l
}

// shows reports whether anything of a series can be seen. A guide has no markers, so it takes two points in a row.
func (p Panel) shows(series Series) bool {
	if series.Kind != Guide {
		return len(series.Points) > 0
	}
	placed := func(point Point) bool { return p.X.holds(point.X) && p.Y.holds(point.Y) }
	return slices.ContainsFunc(runs(series.Points, placed), func(run []Point) bool { return len(run) > 1 })
}

func appendNew(names []string, name string) []string {
	if slices.Contains(names, name) {
		return names
	}
	return append(names, name)
}

func seriesEntry(series Series, s style) entry {
	e, kind := entry{name: series.Name, series: true}, series.Kind
	if kind == Line || kind == Steps {
		e.line = s.line()
	}
	if kind != Steps {
		e.marker = s.marker()
	}
	if series.Reference != nil {
		e.marker = s.referenceMarker()
	}
	if kind == Bars {
		e.patch = s.bar()
	}
	return e
}

const (
	entryHeight vg.Length = 18
	sampleWidth vg.Length = 34
	sampleGap   vg.Length = 5
	entryGap    vg.Length = 12
	longestName vg.Length = 280
)

func entryStyle(on surface) text.Style {
	style := textStyle(on, regular, 12, ink)
	style.YAlign = text.YCenter
	return style
}

func (e entry) label() string { return shorten(e.name, entryStyle(nil), longestName) }

func (e entry) width() vg.Length { return sampleWidth + sampleGap + entryStyle(nil).Width(e.label()) }

// draw puts the entry to the right of a point.
func (e entry) draw(on surface, at vg.Point) {
	canvas := draw.Canvas{Canvas: on}
	if e.patch.colour.A > 0 {
		on.SetColor(e.patch.colour)
		on.Fill(vg.Rectangle{Min: at.Add(vg.Point{X: 8, Y: -6}), Max: at.Add(vg.Point{X: sampleWidth, Y: 6})}.Path())
	}
	if e.line.Width > 0 {
		canvas.StrokeLine2(e.line, at.X, at.Y, at.X+sampleWidth, at.Y)
	}
	if e.marker.radius > 0 {
		on.mark(e.marker, at.Add(vg.Point{X: sampleWidth * 0.62}), "")
	}
	canvas.FillText(entryStyle(on), at.Add(vg.Point{X: sampleWidth + sampleGap, Y: 1}), e.label())
}

// flow breaks the entries into rows. It returns where each starts, measured
// from the top left corner, and the height of them all.
func (l *legend) flow(width vg.Length) (places []vg.Point, height vg.Length) {
	var x vg.Length
	for i, e := range l.entries {
		if i == 0 || x+e.width() > width {
			x, height = 0, height+entryHeight
		}
		places = append(places, vg.Point{X: x, Y: entryHeight/2 - height})
		x += e.width() + entryGap
	}
	return places, height
}
