package table

import (
	"bufio"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Format is a way to print a table.
type Format string

// The formats.
const (
	Aligned Format = "table"
	CSV     Format = "csv"
	JSON    Format = "json" // an array with one object per row
)

// Write prints the table.
func (t *Table) Write(w io.Writer, format Format) error {
	out := bufio.NewWriter(w) // keeps the first error for Flush
	switch format {
	case CSV:
		if err := t.writeCSV(out); err != nil {
			return err
		}
	case JSON:
		t.writeJSON(out)
	default:
		t.writeAligned(out)
	}
	return out.Flush()
}

func (t *Table) header() []Cell {
	cells := make([]Cell, len(t.Columns))
	for i, name := range t.Columns {
		cells[i] = Text(name)
	}
	return cells
}

func (t *Table) writeCSV(w io.Writer) error {
	out := csv.NewWriter(w)
	var record []string
	for _, row := range append([][]Cell{t.header()}, t.Rows...) {
		record = record[:0]
		for _, cell := range row {
			record = append(record, cell.forSpreadsheet())
		}
		if err := out.Write(record); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}

// forSpreadsheet keeps a spreadsheet from running text as a formula.
func (c Cell) forSpreadsheet() string {
	if c.kind == text && strings.IndexAny(c.exact, "=+-@\t\r") == 0 {
		return "'" + c.exact
	}
	return c.exact
}

func (t *Table) writeJSON(w *bufio.Writer) {
	fmt.Fprint(w, "[")
	for i, row := range t.Rows {
		if i > 0 {
			fmt.Fprint(w, ",")
		}
		members := make([]string, len(row))
		for j, cell := range row {
			members[j] = Text(t.Columns[j]).json() + ": " + cell.json()
		}
		fmt.Fprintf(w, "\n  {%s}", strings.Join(members, ", "))
	}
	fmt.Fprint(w, "\n]\n")
}

func (c Cell) json() string {
	switch c.kind {
	case empty:
		return "null"
	case text:
		quoted, _ := json.Marshal(c.exact) // a string always marshals
		return string(quoted)
	default:
		return c.exact
	}
}

func (t *Table) writeAligned(w *bufio.Writer) {
	rows := append([][]Cell{t.header()}, t.Rows...)
	widths := make([]int, len(t.Columns))
	numeric := make([]bool, len(t.Columns))
	for _, row := range rows {
		for i, cell := range row {
			widths[i] = max(widths[i], utf8.RuneCountInString(cell.forTerminal()))
			numeric[i] = numeric[i] || cell.kind == literal
		}
	}
	for _, row := range rows {
		var line strings.Builder
		for i, cell := range row {
			width := widths[i]
			if !numeric[i] {
				width = -width
			}
			fmt.Fprintf(&line, "%*s  ", width, cell.forTerminal())
		}
		fmt.Fprintln(w, strings.TrimRight(line.String(), " "))
	}
	if len(t.Notes) > 0 {
		fmt.Fprintf(w, "\n%s\n", strings.Join(t.Notes, "\n"))
	}
}

// forTerminal keeps control characters in users' text from reaching the terminal.
func (c Cell) forTerminal() string {
	if strings.ContainsFunc(c.short, unicode.IsControl) {
		return strconv.Quote(c.short)
	}
	return c.short
}
