package chart

import (
	"math"
	"strconv"

	"gonum.org/v1/plot/vg"
)

// tenths is a length on the grid that SVG coordinates are rounded to.
type tenths int

func round(length vg.Length) tenths { return tenths(math.Round(float64(length) * 10)) }

func (t tenths) String() string { return strconv.FormatFloat(float64(t)/10, 'f', -1, 64) }

// pathData is the d attribute of a path of straight lines. Steps are relative,
// which is short, and taken between rounded points, so errors do not add up.
type pathData struct {
	text    []byte
	x, y    tenths
	command byte
}

// add appends a path, turning it over to suit a drawing of the given height.
func (d *pathData) add(path vg.Path, height vg.Length) {
	for _, part := range path {
		x, y := round(part.Pos.X), round(height-part.Pos.Y)
		switch dx, dy := x-d.x, y-d.y; {
		case part.Type == vg.CloseComp:
			d.step('z')
		case part.Type == vg.MoveComp:
			d.step('M', x, y)
		case dx != 0 && dy != 0:
			d.step('l', dx, dy)
		case dx != 0:
			d.step('h', dx)
		case dy != 0:
			d.step('v', dy)
		}
		d.x, d.y = x, y
	}
}

func (d *pathData) step(command byte, numbers ...tenths) {
	repeated := command == d.command && command != 'M'
	if !repeated {
		d.text = append(d.text, command)
	}
	d.command = command
	for i, number := range numbers {
		if number >= 0 && (i > 0 || repeated) {
			d.text = append(d.text, ' ')
		}
		d.text = append(d.text, number.String()...)
	}
}
