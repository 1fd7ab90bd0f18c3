package chart

import (
	"fmt"
	"io"
	"path/filepath"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"

	"github.com/dbsim/dbsim/internal/output/atomicfile"
)

// Format is a kind of file, named by its extension.
type Format string

// The formats.
const (
	SVG Format = "svg"
	PDF Format = "pdf"
	PNG Format = "png"
)

// Formats lists them all.
var Formats = []Format{SVG, PDF, PNG}

// Save writes the figure to dir/name.svg and so on, once for each format, and
// returns the paths. Without formats it writes SVG.
func (f Figure) Save(dir, name string, formats []Format) ([]string, error) {
	if len(formats) == 0 {
		formats = []Format{SVG}
	}
	var paths []string
	for _, format := range formats {
		path := filepath.Join(dir, name+"."+string(format))
		if err := atomicfile.Write(path, func(w io.Writer) error { return f.Write(w, format) }); err != nil {
			return paths, err
		}
		paths = append(paths, path)
	}
	return paths, nil
}

// Write draws the figure. As SVG, the same figure always gives the same bytes.
func (f Figure) Write(w io.Writer, format Format) error {
	sheet := f.layOut()
	var canvas vg.CanvasWriterTo
	switch format {
	case SVG:
		drawing := newSVG(sheet.size, f.Title)
		sheet.draw(drawing)
		_, err := w.Write(drawing.finish())
		return err
	case PDF:
		canvas = pdfCanvas{vgpdf.New(sheet.size.X, sheet.size.Y)}
	case PNG:
		const dotsPerInch = 3 * 72
		canvas = vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(sheet.size.X, sheet.size.Y), vgimg.UseDPI(dotsPerInch))}
	default:
		return fmt.Errorf("no plot format %q", format)
	}
	sheet.draw(printed{canvas})
	_, err := canvas.WriteTo(w)
	return err
}
