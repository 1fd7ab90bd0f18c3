// Package untidy interprets traces in text that other programs wrote.
//
// One rule covers a table: each column is read, is shown by its values to be harmless, or is asked about (unread.go).
// A name only suggests a role (names.go), and the values must agree (evidence.go). One search ranks the readings,
// takes one that clearly leads, and otherwise offers the likeliest (search.go). What is known of particular tools is data (tools.go).
//
// Every choice is recorded as the setting that a user would give for it. So flags, known tools and guesses all lead
// to the same code, and an offered reading can be tried by opening the file again with more settings.
package untidy

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/dbsim/dbsim/internal/input/delimited"
	"github.com/dbsim/dbsim/internal/input/usererr"
)

// Input is a file of which nothing is consumed yet, with what is known of it.
type Input struct {
	Name            string
	Settings        Settings
	DefaultPageSize int
	Lines           *delimited.Lines // nil for a binary format
	Notes           []string
	// IsExcerpt says that the file goes on unseen, so a doubt that later rows would probably raise is raised at once.
	IsExcerpt bool
	// Tallies each give a note, or "", on what has been read so far.
	Tallies []func() string

	table    *columns
	tableErr error
	ids      *idReader // of the column of pages, if the format has one
}

// Format is one kind of text.
type Format struct {
	Name                string
	Aliases, Extensions []string
	Takes               []string // the settings that apply
	// Matches may ask for less of the contents when the file's name has one of the extensions.
	Matches func(in *Input, named bool) bool
	Open    func(*Input) (*Rows, error)
}

// Notef records an assumption.
func (in *Input) Notef(format string, args ...any) {
	in.Notes = append(in.Notes, fmt.Sprintf(format, args...))
}

// leftOut is the tally of requests that reference no page.
func leftOut(count int, what string) string {
	if count == 0 {
		return ""
	}
	return fmt.Sprintf("%s are left out: %d", what, count)
}

// firstLine returns the first line of text that none of the patterns matches, or nil.
func (in *Input) firstLine(skipped ...*regexp.Regexp) []byte {
	preview, err := in.Lines.Preview()
	for err == nil {
		var line []byte
		line, err = preview.NextText()
		if !matchesAny(string(line), skipped...) {
			return line
		}
	}
	return nil
}

// columns returns the file as a table. Most text formats are read that way.
func (in *Input) columns() (*columns, error) {
	if in.table == nil && in.tableErr == nil {
		in.table, in.tableErr = in.newTable()
	}
	return in.table, in.tableErr
}

func (in *Input) newTable() (*columns, error) {
	hints := delimited.Hints{Ragged: true, Chatter: chatter, Delimiter: delimiters[in.Settings["delimiter"]], Header: headers[in.Settings["header"]], IsName: in.Settings.namesColumn}
	table, err := delimited.NewTable(in.Lines, hints)
	if tooWide := (*usererr.Error)(nil); errors.Is(err, delimited.ErrTooWide) && errors.As(err, &tooWide) {
		return nil, usererr.At(in.Name, tooWide.Line, "%w", ask(tooWide.Err.Error(), asList))
	}
	if err != nil {
		return nil, err
	}
	if len(table.Sample) == 0 {
		return nil, in.ErrNoReferences()
	}
	for _, title := range table.Titles {
		in.Notef("line %d, %.40q, is taken for a title and skipped", title.Line, title.Text)
	}
	if remark := table.Remark; remark.Line > 0 {
		in.Notef("on line %d, %.40q is taken for a remark; if it belongs to a cell, put the cell in quotes", remark.Line, remark.Text)
	}
	if comment := table.RowComment; comment.Line > 0 {
		in.Notef("line %d, %.40q, is taken for a comment; if it is a reference, remove the #", comment.Line, comment.Text)
	}
	if table.HeaderLine > 0 && !slices.ContainsFunc(table.Header, in.Settings.namesColumn) {
		in.Notef("line %d, %.40q, is taken for a header; if it is a reference, set %s to no",
			table.HeaderLine, strings.Join(table.Header, ","), Option("header"))
	}
	return newColumns(in, table), nil
}

// Errorf reports a fault of the file as a whole.
func (in *Input) Errorf(format string, args ...any) error {
	return usererr.At(in.Name, 0, format, args...)
}

// ErrNoReferences refuses a file without any.
func (in *Input) ErrNoReferences() error {
	if where := in.Settings["where"]; where != "" {
		return in.Errorf("holds no page references in rows with %.60q; change %s", where, Option("where"))
	}
	return in.Errorf("holds no page references; a trace needs at least one, such as a page number on a line")
}
