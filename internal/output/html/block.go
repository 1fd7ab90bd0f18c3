package html

import (
	"html/template"
	"strings"

	"github.com/dbsim/dbsim/internal/output/chart"
)

// Block is a [Text], [Warning], [Code], [List], [Figure], [Table] or [Fold].
type Block interface{ view() blockView }

// blockView is what the template sees of a block. One field is set.
type blockView struct {
	Text    Text
	Warning Warning
	Code    Code
	List    List
	Figure  *figureView
	Table   *tableView
	Fold    *foldView
}

func viewBlocks(blocks []Block) []blockView {
	views := make([]blockView, len(blocks))
	for i, block := range blocks {
		views[i] = block.view()
	}
	return views
}

// Text is a paragraph.
type Text string

func (t Text) view() blockView { return blockView{Text: t} }

// Warning is a paragraph that the reader should not miss.
type Warning string

func (w Warning) view() blockView { return blockView{Warning: w} }

// Code is a command or a file, shown line by line.
type Code string

func (c Code) view() blockView { return blockView{Code: c} }

// List is bulleted items.
type List []string

func (l List) view() blockView { return blockView{List: l} }

// Fold hides blocks until the reader opens its title.
type Fold struct {
	Title  string
	Open   bool // it starts open
	Blocks []Block
}

type foldView struct {
	Title  string
	Open   bool
	Blocks []blockView
}

func (f Fold) view() blockView {
	return blockView{Fold: &foldView{f.Title, f.Open, viewBlocks(f.Blocks)}}
}

// Figure is a chart under its title. Its panels flow to fill the page's width.
type Figure struct {
	Chart   chart.Figure
	Caption string
}

type figureView struct {
	Title, Caption string
	Parts          []partView
}

type partView struct {
	Title               string
	Legend, Small, Wide []template.HTML
}

func (f Figure) view() blockView {
	view := &figureView{Title: f.Chart.Title, Caption: strings.TrimSpace(strings.Join(f.Chart.Notes, " ") + " " + f.Caption)}
	for _, part := range f.Chart.Parts() {
		view.Parts = append(view.Parts, partView{part.Title, markup(part.Legend), markup(part.Small), markup(part.Wide)})
	}
	return blockView{Figure: view}
}

// markup trusts drawings, whose text package chart has escaped.
func markup(drawings []string) []template.HTML {
	trusted := make([]template.HTML, len(drawings))
	for i, drawing := range drawings {
		trusted[i] = template.HTML(drawing)
	}
	return trusted
}
