package chart

import (
	"hash/fnv"
	"image/color"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// managers fixes each name's style by its position. Add new names at the end.
var managers = []string{
	"qls", "hot", "ws", "clock", "fifo", "rand", "lru", "arc", "lirs", "opt",
	"2q", "s3fifo", "sieve", "lru-k", "postgres", "innodb", "second-chance", "mru", "lfu", "lifo",
	"mfu", "sfifo", "pff", "wsclock", "vmin", "a0", "ds", "glru", "kaplan", "wmin", "learned", "lru-wsr", "watt",
}

var (
	// Okabe and Ito's colours without the yellow, then some of Tol's muted ones.
	colours = rgbs(0x0072b2, 0xd55e00, 0x009e73, 0x222222, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x882255, 0x999933, 0x332288, 0x777777)
	// Neighbours in a stack touch, so these alternate between dark and light.
	areaColours = rgbs(0x2f7fb5, 0xf3c26b, 0x1b8a6b, 0xe9bdd6, 0xb9541a, 0xa9d7f2, 0x6a5aa8, 0xd5d58f)
	dashes      = [][]vg.Length{nil, {7, 2.5}, {1.5, 2}, {8, 2, 1.5, 2}, {3.5, 2.5}, {8, 2, 1.5, 2, 1.5, 2}}
	guideDashes = [][]vg.Length{{6, 3}, {1.5, 2.5}, {9, 3, 2, 3}, nil}

	ink, faintInk, gridInk, paper = rgb(0x222222), rgb(0x666666), rgb(0xe6e6e6), rgb(0xffffff)
)

func rgb(hex uint32) color.NRGBA {
	return color.NRGBA{R: uint8(hex >> 16), G: uint8(hex >> 8), B: uint8(hex), A: 0xff}
}

func rgbs(hexes ...uint32) []color.NRGBA {
	list := make([]color.NRGBA, len(hexes))
	for i, hex := range hexes {
		list[i] = rgb(hex)
	}
	return list
}

// style is how one series looks.
type style struct {
	colour color.NRGBA
	shape  shape
	hollow bool
	dash   []vg.Length
	width  vg.Length
}

func (s style) line() draw.LineStyle {
	return draw.LineStyle{Color: s.colour, Width: s.width, Dashes: s.dash}
}

func (s style) marker() marker {
	m := marker{shape: s.shape, radius: 3, fill: s.colour, edge: s.colour}
	if s.hollow {
		m.fill = paper
	}
	return m
}

// referenceMarker lets lines and other markers show through.
func (s style) referenceMarker() marker { return marker{shape: s.shape, radius: 2.8, edge: s.colour} }

// distinctStyles is how many styles differ in marker or dash, and so also in grey.
var distinctStyles = len(shapes) * len(dashes)

// nthStyle is the nth basic style, or one of its variants, which keep its
// colour and have hollow markers.
func nthStyle(n, variant int) style {
	f := nthForm(n, variant)
	return style{colour: colours[n%len(colours)], shape: shapes[f.shape], hollow: variant > 0, dash: dashes[f.dash], width: 1.4}
}

// form is what remains of a style in grey.
type form struct{ shape, dash int }

// nthForm gives each variant after the first another marker too, since dots have no dash.
func nthForm(n, variant int) form {
	return form{
		shape: (n + max(0, variant-1)) % len(shapes),
		dash:  (n%len(shapes) + n/len(shapes) + variant) % len(dashes),
	}
}

// family is the part of a name before any variant.
func family(name string) string {
	if end := strings.IndexAny(name, " :(,"); end > 0 && slices.Contains(managers, name[:end]) {
		return name[:end]
	}
	return name
}

// isVariant is false for a manager's own name, and for one with only a remark
// in brackets, as in "opt (MIN)", unless another name is of the same family.
func isVariant(name string, names []string) bool {
	if strings.HasPrefix(name, family(name)+" (") {
		return slices.ContainsFunc(names, func(other string) bool { return other != name && family(other) == family(name) })
	}
	return name != family(name)
}

// seriesStyles gives distinct styles to distinct names.
func seriesStyles(names []string) map[string]style {
	amongManagers := slices.ContainsFunc(names, func(name string) bool { return slices.Contains(managers, family(name)) })
	styles := make(map[string]style, len(names))
	takenSpares, takenVariants := map[int]bool{}, map[form]bool{}
	for i, name := range names {
		n, variant := slices.Index(managers, family(name)), 0
		switch {
		case !amongManagers:
			n = i
		case n < 0:
			n = spareStyle(name, takenSpares)
		case isVariant(name, names):
			variant = 1
			for takenVariants[nthForm(n, variant)] && variant < distinctStyles {
				variant++
			}
			takenVariants[nthForm(n, variant)] = true
		}
		styles[name] = nthStyle(n, variant)
	}
	return styles
}

// spareStyle picks a style that no manager has. It goes by the name, so that
// someone's own policy looks the same whichever others it is drawn with.
func spareStyle(name string, taken map[int]bool) int {
	hash := fnv.New32a()
	_, _ = hash.Write([]byte(name)) // a hash never fails
	spare := distinctStyles - len(managers)
	n := int(hash.Sum32() % uint32(spare))
	for tries := 0; taken[n] && tries < spare; tries++ {
		n = (n + 1) % spare
	}
	taken[n] = true
	return len(managers) + n
}

func areaStyle(n int) style { return style{colour: areaColours[n%len(areaColours)]} }

func guideStyle(n int) style {
	return style{colour: faintInk, dash: guideDashes[n%len(guideDashes)], width: 1}
}

// flagMarker is drawn around a point with the nth flag of a figure.
func flagMarker(n int) marker { return marker{shape: shapes[n%len(shapes)], radius: 6, edge: ink} }
