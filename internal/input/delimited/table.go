package delimited

import (
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/dbsim/dbsim/internal/input/usererr"
)

// Presence says whether a table has a header.
type Presence uint8

// The answers. The zero value leaves it to detection.
const (
	Unknown Presence = iota
	Present
	Absent
)

// Hints are what the caller knows of a table.
type Hints struct {
	Delimiter byte // 0 to detect it
	Header    Presence
	// IsName reports whether a cell marks its row as the header.
	IsName func(cell string) bool
	// Ragged reads cells of the form name=value, and rows that have more or fewer cells for a reason that their values show.
	Ragged bool
	// Chatter, if not nil, matches lines that are no rows.
	Chatter *regexp.Regexp
}

// Skipped is text that is left out of a table.
type Skipped struct {
	Line int
	Text string
}

// Table is rows of cells. Its layout is judged from the first rows, and every later row must fit it.
type Table struct {
	Delimiter  byte
	Width      int
	Titles     []Skipped
	Header     []string // nil if there is none
	HeaderLine int
	// Sample is the first rows below the header, which Next has yet to return.
	// Like the header, each has at least Width cells.
	Sample [][]string
	// Remark is the first remark that was cut from the sample, and RowComment the first comment
	// that could as well be a row. Their lines are 0 if there is none.
	Remark, RowComment Skipped
	// AllowExtra lets rows go on past Width.
	AllowExtra bool
	// Needed, if not 0, is the number of first cells that are read. A row may lack text after them.
	Needed int

	records  records
	fewest   int // cells in a row; those after it are usually empty
	cells    [][]byte
	hints    Hints
	profiles []profile // of each column, if rows may be ragged
	pairs    *pairs    // nil unless cells are name=value
}

const (
	sampleSize  = 1000
	mostColumns = 1000
)

type sampled struct {
	line  int
	text  string
	uncut string  // the text with its remark, if it has one
	above Skipped // the latest comment since the row before
	cells []string
}

// NewTable finds the layout of a table, and leaves lines at its first row.
func NewTable(lines *Lines, hints Hints) (*Table, error) {
	sample, err := readSample(lines, hints)
	if err != nil {
		return nil, err
	}
	t := &Table{Delimiter: hints.Delimiter, records: records{Lines: lines}, hints: hints}
	if len(sample) == 0 {
		return t, nil
	}
	restoreFalseRemarks(sample, t.Delimiter)
	if t.Delimiter == 0 {
		t.Delimiter = chooseDelimiter(sample)
		if hints.Ragged && t.Delimiter == ',' && spacesLead(sample, hints.IsName) {
			t.Delimiter = ' '
		}
	}
	for i := range sample {
		sample[i].cells = splitText(sample[i].text, t.Delimiter)
	}
	if t.measure(sample); t.Width > mostColumns {
		return nil, usererr.At(lines.name, sample[0].line, "the rows have more than the limit of %d columns; %w", mostColumns, ErrTooWide)
	}
	start := t.findRows(sample)
	t.findDoubts(sample[start:])
	for _, row := range sample[start:] {
		t.Sample = append(t.Sample, t.padded(row.cells))
	}
	for start > 0 && lines.number < sample[start-1].line {
		if _, err := t.records.next(); err != nil {
			return nil, err
		}
	}
	return t, nil
}

// findRows returns the position of the first row of data, and leaves the cells of each in their columns.
func (t *Table) findRows(sample []sampled) (start int) {
	comment := strings.TrimLeft(sample[0].above.Text, "# \t")
	if !t.hints.Ragged || t.Width == 1 {
		return t.findHeader(sample, comment, t.hints)
	}
	t.trustHeader(sample)
	start = t.findHeader(sample, comment, t.hints)
	if first, found := t.findPairs(sample); found {
		return first
	}
	t.findRagged(sample[start:])
	return start
}

func (h Hints) isChatter(record []byte) bool {
	return mysqlFooter.Match(record) || h.Chatter != nil && h.Chatter.Match(record)
}

func readSample(lines *Lines, hints Hints) (sample []sampled, err error) {
	preview, err := lines.Preview()
	if err != nil {
		return nil, err
	}
	ahead := records{Lines: preview}
	for len(sample) < sampleSize {
		record, err := ahead.next()
		if errors.Is(err, io.EOF) || (err != nil && len(sample) > sampleSize/10) {
			break // a true error comes again when reading gets there
		}
		if err != nil {
			return nil, err
		}
		if hints.isChatter(record) {
			continue
		}
		sample = append(sample, sampled{line: preview.number, text: string(record), uncut: string(ahead.uncut), above: Skipped{ahead.commentLine, string(ahead.comment)}})
		ahead.comment = nil
	}
	return sample, nil
}

func splitText(record string, delimiter byte) []string {
	return texts(split(nil, []byte(record), delimiter))
}

func texts(row [][]byte) (cells []string) {
	for _, cell := range row {
		cells = append(cells, string(cell))
	}
	return cells
}

func (t *Table) padded(cells []string) []string {
	return append(cells, make([]string, max(0, t.Width-len(cells)))...)
}

// Next returns the next row, with at least Width cells, or io.EOF.
func (t *Table) Next() ([][]byte, error) {
	for {
		record, err := t.records.next()
		if err != nil {
			return nil, err
		}
		t.cells = split(t.cells[:0], record, t.Delimiter)
		if len(t.cells) < t.Width && t.records.uncut != nil && isFalseRemark(t.records.uncut, t.Delimiter, t.Width) {
			t.cells = split(t.cells[:0], t.records.uncut, t.Delimiter)
		}
		if t.pairs != nil || len(t.cells) != t.Width || len(record) > 0 && record[0] == '=' {
			if t.hints.isChatter(record) {
				continue
			}
			if err := t.arrange(record); err != nil {
				return nil, err
			}
		}
		for len(t.cells) < t.Width {
			t.cells = append(t.cells, nil)
		}
		if !t.repeatsHeader() {
			return t.cells, nil
		}
	}
}

// arrange puts the cells of an unusual row in their columns.
func (t *Table) arrange(record []byte) error {
	if t.pairs != nil {
		row, unknown := t.pairs.arrange(t.cells)
		if unknown != nil {
			return t.BadRowf("%.60q has a name that comes twice, or that the first rows lack; correct or remove the line", unknown)
		}
		t.cells = append(t.cells[:0], row...)
		return nil
	}
	if realigned := t.realign(record, t.cells); realigned != nil {
		t.cells = realigned
	} else if len(t.cells) < t.fewest && !t.lacksOnlyText(len(t.cells)) || filled(t.cells) > t.Width && !t.AllowExtra {
		return t.BadRowf("%.60q has %d cells where the other rows have %d; correct or remove the line", record, filled(t.cells), t.Width)
	}
	return nil
}

// BadRowf refuses the row last returned, after which reading can go on.
func (t *Table) BadRowf(format string, args ...any) error { return t.records.BadRowf(format, args...) }

// repeatsHeader finds the headers that joining files leaves in the middle.
func (t *Table) repeatsHeader() bool {
	return t.Header != nil && slices.EqualFunc(t.cells[:t.Width], t.Header[:t.Width], func(cell []byte, name string) bool {
		return string(cell) == name
	})
}

// Errorf reports bad input in the row last returned.
func (t *Table) Errorf(format string, args ...any) error { return t.records.Errorf(format, args...) }

// Used lists the columns in which the header or the sample has anything.
func (t *Table) Used() []int {
	var used []int
	for column := range t.Width {
		if (t.Header != nil && t.Header[column] != "") || slices.ContainsFunc(t.Sample, func(row []string) bool { return row[column] != "" }) {
			used = append(used, column)
		}
	}
	return used
}

// Column returns the sample's cells in one column.
func (t *Table) Column(column int) []string {
	cells := make([]string, len(t.Sample))
	for i, row := range t.Sample {
		cells[i] = row[column]
	}
	return cells
}

// Text returns what a cell says, with doubled quotes undone.
func Text(cell []byte) string { return strings.ReplaceAll(string(cell), `""`, `"`) }

// filled is the number of cells up to the last that is not empty.
func filled[T string | []byte](cells []T) int {
	n := len(cells)
	for n > 0 && len(cells[n-1]) == 0 {
		n--
	}
	return n
}

// Count returns how many of the items pass the test.
func Count[T any](items []T, test func(T) bool) int {
	n := 0
	for _, item := range items {
		if test(item) {
			n++
		}
	}
	return n
}
