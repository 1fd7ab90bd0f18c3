package trace

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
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
	// tallies each give a note, or "", on what has been read so far.
	tallies []func() string
	// reopen reads head anew with more settings, to show an answer to a question. It is nil while that is being done.
	reopen func(added map[string]string) (*Reader, error)

	bytes *bufio.Reader
	head  []byte // the first bytes

	// These are nil for a binary format.
	lines   *delimited.Lines
	rows    *delimited.Table
	rowsErr error
	ids     *idReader // of the column of pages, if the format has one
}

func newInput(r io.Reader, name string, options Options, added map[string]string) (*input, error) {
	options, err := options.checked(added)
	if err != nil {
		return nil, usererr.At(name, 0, "%w", err)
	}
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
	return &input{name: name, options: options, layers: layers, bytes: contents, head: bytes.Clone(head)}, nil
}

func (in *input) notef(format string, args ...any) {
	in.notes = append(in.notes, fmt.Sprintf(format, args...))
}

// leftOut is the tally of requests that reference no page.
func leftOut(count int, what string) string {
	if count == 0 {
		return ""
	}
	return fmt.Sprintf("%s are left out: %d", what, count)
}

// firstLine returns the first line of text that none of the patterns matches, or nil.
func (in *input) firstLine(skipped ...*regexp.Regexp) []byte {
	preview, err := in.lines.Preview()
	for err == nil {
		var line []byte
		line, err = preview.NextText()
		if !slices.ContainsFunc(skipped, func(pattern *regexp.Regexp) bool { return pattern.Match(line) }) {
			return line
		}
	}
	return nil
}

// table returns the file as rows of cells. Most text formats are read that way.
func (in *input) table() (*delimited.Table, error) {
	if in.rows == nil && in.rowsErr == nil {
		in.rows, in.rowsErr = in.newTable()
	}
	return in.rows, in.rowsErr
}

func (in *input) newTable() (*delimited.Table, error) {
	hints := delimited.Hints{Delimiter: delimiters[in.options.Delimiter], Header: headers[in.options.Header], IsName: in.options.namesColumn}
	table, err := delimited.NewTable(in.lines, hints)
	if tooWide := (*usererr.Error)(nil); errors.Is(err, delimited.ErrTooWide) && errors.As(err, &tooWide) {
		return nil, usererr.At(in.name, tooWide.Line, "%w", in.question(tooWide.Err.Error(), asList))
	}
	if err != nil {
		return nil, err
	}
	if len(table.Sample) == 0 {
		return nil, in.errNoReferences()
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
