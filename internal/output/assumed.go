package output

import (
	"fmt"

	"github.com/dbsim/dbsim/internal/output/html"
	"github.com/dbsim/dbsim/internal/output/table"
)

// AssumedTable is the table that [Contents.Assume] adds, which the layout must list.
const AssumedTable = "assumed"

// Assume saves what was assumed in reading the traces with the results, and puts it on their page.
func (c *Contents) Assume(notes []string) {
	if len(notes) == 0 {
		return
	}
	t := &table.Table{Columns: []string{"assumed"}}
	for _, note := range notes {
		t.Add(table.Text(note))
	}
	c.Tables[AssumedTable] = t
	c.Page.Intro = append(c.Page.Intro, Assumed(notes)...)
}

// Assumed is the part of a page's opening that says what was assumed in reading the traces.
func Assumed(notes []string) []html.Block {
	const title, mostOpen = "Assumed in reading the input", 8
	switch {
	case len(notes) == 0:
		return nil
	case len(notes) > mostOpen:
		return []html.Block{html.Fold{Title: fmt.Sprintf("%s: %d notes", title, len(notes)), Blocks: []html.Block{html.List(notes)}}}
	}
	return []html.Block{html.Text(title + ":"), html.List(notes)}
}
