package analysis

import (
	"fmt"
	"strconv"

	"github.com/dbsim/dbsim/internal/output/table"
	"github.com/dbsim/dbsim/locality"
)

// id is what the user's file calls a page.
func (s subject) id(page locality.Page) string {
	if s.pageID == nil {
		return strconv.FormatUint(page.Number, 10)
	}
	return s.pageID(page.Number)
}

// idCell keeps an id that is a number a number.
func (s subject) idCell(page locality.Page) table.Cell {
	id := s.id(page)
	if id == strconv.FormatUint(page.Number, 10) {
		return table.Int(page.Number)
	}
	if n, err := strconv.ParseInt(id, 10, 64); err == nil && id == strconv.FormatInt(n, 10) {
		return table.Int(n)
	}
	return table.Text(id)
}

// pageName names a page in a sentence.
func (s subject) pageName(page locality.Page) string {
	if page.File == "" {
		return fmt.Sprintf("%.60s", s.id(page))
	}
	return fmt.Sprintf("%.60s of %q", s.id(page), page.File)
}
