package trace

import (
	"bytes"
	"fmt"
	"strings"

	"github.com/dbsim/dbsim/internal/input/delimited"
)

// mostFiles is the limit on the files of a text trace.
const mostFiles = 100_000

var errTooManyFiles = fmt.Errorf("the trace has more than the limit of %d files; is the file column the right one?", mostFiles)

// tableSettings apply to every format that is read as a table.
var tableSettings = []string{"delimiter", "header", "where"}

// rowReader gives rows of cells, which are valid until the next call.
type rowReader interface {
	Next() ([][]byte, error)
	// Errorf reports bad input in the row last returned.
	Errorf(format string, args ...any) error
}

// rowSource reads a table in which each row is a reference to a page or to a range of
// them. A format says what its columns hold by calling the read methods.
type rowSource struct {
	rows   rowReader
	keep   func(row [][]byte) bool // nil for all
	fields Fields
	files  []File
	// steps each fill in part of event from a row.
	steps       []func(row [][]byte) error
	event       Event
	left        uint64 // pages of the current row, from event.Page on
	again, span uint64 // how often the row's pages are yet to be repeated, and how many they are
}

func (s *rowSource) Fields() Fields { return s.fields }

func (s *rowSource) Files() []File {
	if !s.fields.Has(HasFiles) {
		return []File{{}}
	}
	return s.files
}

func (s *rowSource) Read(batch []Event) (int, error) {
	for n := range batch {
		for s.left == 0 {
			if err := s.nextRow(); err != nil {
				return n, err
			}
		}
		batch[n] = s.event
		s.event.Page++
		s.event.CPU = 0 // it was used once, before the first page
		s.left--
	}
	return len(batch), nil
}

func (s *rowSource) nextRow() error {
	if s.again > 0 {
		s.again, s.left, s.event.Page = s.again-1, s.span, s.event.Page-s.span
		return nil
	}
	row, err := s.rows.Next()
	if err != nil || s.keep != nil && !s.keep(row) {
		return err
	}
	s.left = 1
	for _, step := range s.steps {
		if err := step(row); err != nil {
			return s.rows.Errorf("%w", err)
		}
	}
	return nil
}

func (s *rowSource) add(field Fields, step func(row [][]byte) error) {
	s.fields |= field
	s.steps = append(s.steps, step)
}

func (s *rowSource) readPage(column int, ids *idReader) {
	s.add(0, func(row [][]byte) (err error) {
		s.event.Page, err = ids.read(row[column])
		return err
	})
}

// readLetter reads operations that are known to start with an r or a w.
func (s *rowSource) readLetter(column int) {
	s.add(HasWrites, func(row [][]byte) error {
		if s.event.Op = Read; row[column][0]|0x20 == 'w' {
			s.event.Op = Write
		}
		return nil
	})
}

// readRepeats must come after the step that reads the page or range.
func (s *rowSource) readRepeats(column int) {
	s.add(0, func(row [][]byte) error {
		times, err := parseQuantity(row[column])
		switch {
		case err != nil:
			return fmt.Errorf("the repeat count %w", err)
		case times > longestRange/max(s.left, 1):
			return fmt.Errorf("the row is repeated %d times, which is above the limit of %d references; mend or split the line", times, longestRange)
		case times == 0:
			s.left = 0
		case s.left > 0:
			s.again, s.span = times-1, s.left
		}
		return nil
	})
}

// readFile takes the cells of all the columns together as the name of a file.
func (s *rowSource) readFile(columns ...int) {
	known := map[string]FileID{}
	var key []byte
	s.add(HasFiles, func(row [][]byte) error {
		key = key[:0]
		for _, column := range columns {
			key = append(append(key, row[column]...), 0) // text holds no zero byte
		}
		id, ok := known[string(key)]
		if !ok {
			if err := s.addFile(strings.Split(delimited.Text(key[:len(key)-1]), "\x00")); err != nil {
				return err
			}
			id = FileID(len(known))
			known[string(key)] = id
		}
		s.event.File = id
		return nil
	})
}

func (s *rowSource) addFile(parts []string) error {
	if len(s.files) == mostFiles {
		return errTooManyFiles
	}
	if strings.Join(parts, "") == "" {
		return fmt.Errorf("the file is missing; fill it in, or set %s to none", option("file_column"))
	}
	for _, part := range parts {
		if delimited.IsFailedFormula([]byte(part)) {
			return fmt.Errorf("the file is missing (%q); fill it in or remove the line", part)
		}
		if scientific.MatchString(part) {
			return fmt.Errorf("the file %.60q is in scientific notation, which drops digits and merges files; export the column again as text", part)
		}
	}
	s.files = append(s.files, File{Name: strings.Join(parts, "/")})
	return nil
}

func (s *rowSource) readTxn(column int) {
	ids := newIDReader(textIDs)
	s.add(HasTxns, func(row [][]byte) (err error) {
		cell := bytes.TrimSuffix(row[column], []byte(".0"))
		if _, isPlain := parseDigits(cell); !isPlain && scientific.Match(cell) {
			return fmt.Errorf("the transaction %.60q is in scientific notation, which drops digits; export the column again as text, or set %s to none",
				cell, option("transaction_column"))
		}
		s.event.Txn, err = ids.read(cell)
		return err
	})
}

// fixedColumns starts the source of a format whose columns have their places.
func (in *input) fixedColumns(width int, names string) (*columns, *rowSource, error) {
	table, err := in.table()
	if err != nil {
		return nil, nil, err
	}
	if table.Width < width {
		return nil, nil, in.errorf("has %d columns, and its format has %d: %s; set another %s", table.Width, width, names, option("trace_format"))
	}
	c := newColumns(in, table)
	c.fixed = true
	source := c.newSource(table)
	return c, source, c.err
}

// namedFields starts the source of a format that makes its own rows. The names serve the filter.
func (in *input) namedFields(rows rowReader, names ...string) (*rowSource, error) {
	c := newColumns(in, &delimited.Table{Header: names, Width: len(names)})
	source := c.newSource(rows)
	return source, c.err
}
