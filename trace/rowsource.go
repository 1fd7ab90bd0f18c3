package trace

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"math/bits"
	"strings"

	"github.com/dbsim/dbsim/internal/input/delimited"
)

// The limits on a text trace.
const (
	mostFiles    = 100_000
	longestRange = 1 << 22 // pages in one row
)

const defaultPageSize = 4096

var errTooManyFiles = fmt.Errorf("the trace has more than the limit of %d files; is the file column the right one?", mostFiles)

// tableSettings apply to every format that is read as a table.
var tableSettings = []string{"delimiter", "header"}

// rowSource reads a table in which each row is a reference to a page or to a range of
// them. A format says what its columns hold by calling the read methods.
type rowSource struct {
	table  *delimited.Table
	fields Fields
	files  []File
	// steps each fill in part of event from a row.
	steps []func(row [][]byte) error
	event Event
	left  uint64 // pages of the current row, from event.Page on
}

func newRowSource(table *delimited.Table) *rowSource { return &rowSource{table: table} }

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
	row, err := s.table.Next()
	if err != nil {
		return err
	}
	s.left = 1
	for _, step := range s.steps {
		if err := step(row); err != nil {
			return s.table.Errorf("%w", err)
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

// extent says how two columns give a range. Without a length, the range is one byte.
type extent struct {
	start, length int    // columns
	startUnit     uint64 // in the units of the length
	pageSize      uint64 // likewise
}

func (o Options) pageSize() uint64 {
	if o.PageSize == 0 {
		return defaultPageSize
	}
	return uint64(o.PageSize)
}

// readRange gives a reference to every page that the range touches; an empty one touches none.
func (s *rowSource) readRange(e extent) {
	s.add(0, func(row [][]byte) error {
		start, err := parseQuantity(row[e.start])
		if err != nil {
			return fmt.Errorf("the start of the range %w", err)
		}
		length := uint64(1)
		if e.length != absent {
			if length, err = parseQuantity(row[e.length]); err != nil {
				return fmt.Errorf("the length of the range %w", err)
			}
		}
		overflow, first := bits.Mul64(start, e.startUnit)
		if s.left = 0; length == 0 {
			return nil
		}
		if overflow != 0 || length-1 > math.MaxUint64-first {
			return errors.New("the range ends beyond 2^64; mend or remove the line")
		}
		s.event.Page = first / e.pageSize
		if s.left = (first+length-1)/e.pageSize - s.event.Page + 1; s.left > longestRange {
			return fmt.Errorf("the range holds %d pages, above the limit of %d; mend or split the line", s.left, longestRange)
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
func (in *input) fixedColumns(width int, names string) (*rowSource, error) {
	table, err := in.table()
	if err != nil {
		return nil, err
	}
	if table.Width < width {
		return nil, in.errorf("has %d columns, and its format has %d: %s; set another %s", table.Width, width, names, option("trace_format"))
	}
	return newRowSource(table), nil
}
