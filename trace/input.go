package trace

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/dbsim/dbsim/internal/input/compressed"
	"github.com/dbsim/dbsim/internal/input/delimited"
	"github.com/dbsim/dbsim/internal/input/usererr"
)

// input is an uncompressed file of which nothing is consumed yet, with what detection knows of it.
type input struct {
	name    string
	options Options
	layers  []string
	notes   []string

	bytes *bufio.Reader
	head  []byte // the first bytes, until reading starts

	// These are nil for a binary format.
	lines   *delimited.Lines
	rows    *delimited.Table
	rowsErr error
	ids     *idReader // of the column of pages, if the format has one
}

func newInput(r io.Reader, name string, options Options) (*input, error) {
	contents, layers, err := compressed.NewReader(r)
	if err != nil {
		return nil, usererr.At(name, 0, "%w", err)
	}
	head, err := contents.Peek(contents.Size())
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, usererr.At(name, 0, "%w", err)
	}
	if len(head) == 0 {
		return nil, usererr.At(name, 0, "is empty (it ends at offset 0); a trace needs at least one page reference")
	}
	return &input{name: name, options: options, layers: layers, bytes: contents, head: head}, nil
}

func (in *input) notef(format string, args ...any) {
	in.notes = append(in.notes, fmt.Sprintf(format, args...))
}

// table returns the file as rows of cells. Every text format but dbsim's own is read that way.
func (in *input) table() (*delimited.Table, error) {
	if in.rows == nil && in.rowsErr == nil {
		in.rows, in.rowsErr = in.newTable()
	}
	return in.rows, in.rowsErr
}

func (in *input) newTable() (*delimited.Table, error) {
	hints := delimited.Hints{Delimiter: delimiters[in.options.Delimiter], Header: headers[in.options.Header], IsName: in.options.namesColumn}
	table, err := delimited.NewTable(in.lines, hints)
	if err != nil {
		return nil, err
	}
	if len(table.Sample) == 0 {
		return nil, errNoReferences(in.name)
	}
	for _, title := range table.Titles {
		in.notef("line %d, %.40q, is taken for a title and skipped", title.Line, title.Text)
	}
	if remark := table.Remark; remark.Line > 0 {
		in.notef("on line %d, %.40q is taken for a remark; if it belongs to a cell, put the cell in quotes", remark.Line, remark.Text)
	}
	if comment := table.RowComment; comment.Line > 0 {
		in.notef("line %d, %.40q, is taken for a comment; if it is a reference, remove the #", comment.Line, comment.Text)
	}
	if table.Header != nil && !slices.ContainsFunc(table.Header, in.options.namesColumn) {
		in.notef("line %d, %.40q, is taken for a header; if it is a reference, set %s to no",
			table.HeaderLine, strings.Join(table.Header, ","), option("header"))
	}
	return table, nil
}

// looksLike reports whether nearly all the first rows pass the test, and no column was chosen.
// The few that fail are refused by their line once reading reaches them.
func (in *input) looksLike(test func(row []string) bool) bool {
	table, err := in.table()
	if err != nil || in.options.choosesColumns() {
		return false
	}
	return delimited.Count(table.Sample, test)*3 >= len(table.Sample)*2
}

// errorf reports a fault of the file as a whole.
func (in *input) errorf(format string, args ...any) error {
	return usererr.At(in.name, 0, format, args...)
}

// hasNoHeaderOr reports whether a header, if there is one, calls the column what a format does.
func (in *input) hasNoHeaderOr(column int, name string) bool {
	return in.rows.Header == nil || strings.Contains(normalName(in.rows.Header[column]), name)
}
