package untidy

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/dbsim/dbsim/internal/input/delimited"
)

// MostFiles is the limit on the files of a text trace.
const MostFiles = 100_000

// ErrTooManyFiles refuses a trace beyond [MostFiles].
var ErrTooManyFiles = fmt.Errorf("the trace has more than the limit of %d files; is the file column the right one?", MostFiles)

// rowReader gives rows of cells, which are valid until the next call.
type rowReader interface {
	Next() ([][]byte, error)
	// BadRowf refuses the row last returned.
	BadRowf(format string, args ...any) error
}

// Fields has a bit for each thing that the rows record beside pages. The bits are those of trace.Fields.
type Fields uint8

const (
	hasFiles Fields = 1 << iota
	hasWrites
	hasTime
	hasCPU
	hasTxns
)

// Rows reads a table in which each row references a run of pages. A format says what its columns hold by calling the read methods.
type Rows struct {
	Fields Fields
	Files  []string
	// TakesDigits says that a line of bare digits is the number of a page, so a caller may parse such lines itself.
	TakesDigits bool

	// The latest row references so many Pages from Page on, and then does so Again so many times.
	Page, Pages, Again, Txn uint64
	File                    uint32
	Op                      Op
	Time, CPU               time.Duration

	rows  rowReader
	keep  func(row [][]byte) bool // nil for all
	steps []func(row [][]byte) error
	// skips says that bad rows are counted in skipped, and not refused.
	skips   bool
	skipped int
}

func (c *columns) newRows(rows rowReader) *Rows {
	s := &Rows{rows: rows, keep: c.filter(), skips: !c.isOpen("skip_bad_rows")}
	c.in.Tallies = append(c.in.Tallies, func() string { return leftOut(s.skipped, "bad rows") })
	return s
}

// Next reads a row, which may reference no page.
func (s *Rows) Next() error {
	s.Pages = 0
	s.Again = 0
	row, err := s.rows.Next()
	if err != nil {
		return s.refuse(err)
	}
	if s.keep != nil && !s.keep(row) {
		return nil
	}
	s.Pages = 1
	for _, step := range s.steps {
		if err := step(row); err != nil {
			return s.refuse(s.rows.BadRowf("%w", err))
		}
	}
	return nil
}

// refuse skips a bad row if it may. A question or a limit concerns the whole file.
func (s *Rows) refuse(err error) error {
	_, isBad := errors.AsType[delimited.BadRowError](err)
	_, isQuestion := errors.AsType[*question](err)
	if !isBad || isQuestion || errors.Is(err, ErrTooManyFiles) || errors.Is(err, errTooManyOps) {
		return err
	}
	if !s.skips {
		return fmt.Errorf("%w. To leave out all such rows, set %s", err, Option("skip_bad_rows"))
	}
	s.Pages = 0
	s.Again = 0
	s.skipped++
	return nil
}

func (s *Rows) add(field Fields, step func(row [][]byte) error) {
	s.Fields |= field
	s.steps = append(s.steps, step)
}

// readRepeats must come after the step that reads the page or range.
func (s *Rows) readRepeats(column int) {
	s.add(0, func(row [][]byte) error {
		times, err := parseQuantity(row[column])
		switch {
		case err != nil:
			return fmt.Errorf("the repeat count %w", err)
		case times > longestRange/max(s.Pages, 1):
			return fmt.Errorf("the row is repeated %d times, which is above the limit of %d references; correct or split the line", times, longestRange)
		case times == 0:
			s.Pages = 0
		case s.Pages > 0:
			s.Again = times - 1
		}
		return nil
	})
}

// readFile takes the cells of all the columns together as the name of a file.
func (s *Rows) readFile(columns []int) {
	known := map[string]uint32{}
	var key []byte
	s.add(hasFiles, func(row [][]byte) error {
		key = key[:0]
		for _, column := range columns {
			key = append(append(key, row[column]...), 0) // text holds no zero byte
		}
		id, ok := known[string(key)]
		if !ok && (s.Pages > 0 || len(key) > len(columns)) { // a flush may name no disk
			if err := s.addFile(strings.Split(delimited.Text(key[:len(key)-1]), "\x00")); err != nil {
				return err
			}
			id = uint32(len(known))
			known[string(key)] = id
		}
		s.File = id
		return nil
	})
}

func (s *Rows) addFile(parts []string) error {
	if len(s.Files) == MostFiles {
		return ErrTooManyFiles
	}
	if strings.Join(parts, "") == "" {
		return fmt.Errorf("the file is missing; fill it in, or set %s to none", Option("file_column"))
	}
	for _, part := range parts {
		if delimited.IsFailedFormula([]byte(part)) {
			return fmt.Errorf("the file is missing (%q); fill it in or remove the line", part)
		}
		if Scientific.MatchString(part) {
			return fmt.Errorf("the file %.60q is in scientific notation, which drops digits and merges files; export the column again as text", part)
		}
	}
	s.Files = append(s.Files, strings.Join(parts, "/"))
	return nil
}

func (s *Rows) readTxn(column int) {
	ids := newIDReader(textIDs)
	s.add(hasTxns, func(row [][]byte) (err error) {
		cell := bytes.TrimSuffix(row[column], []byte(".0"))
		if _, isPlain := ParseDigits(cell); !isPlain && Scientific.Match(cell) {
			return fmt.Errorf("the transaction %.60q is in scientific notation, which drops digits; export the column again as text, or set %s to none",
				cell, Option("transaction_column"))
		}
		s.Txn, err = ids.read(cell)
		return err
	})
}

// openRecords reads a format that makes its own rows. The names serve the settings and the user's filter.
func (in *Input) openRecords(rows rowReader, names, settings string) (*Rows, error) {
	header := strings.Fields(names)
	c := newColumns(in, &delimited.Table{Header: header, Width: len(header), Sample: [][]string{make([]string, len(header))}})
	c.set(strings.Fields(settings)...)
	s := c.newRows(rows)
	c.read(s)
	return s, c.err
}
