package trace

import (
	"io"
	"strconv"

	"github.com/dbsim/dbsim/internal/input/delimited"
)

// plainFormat is one page id on each line. LIRS traces are that too; their
// checkpoint marks are among the lines that every text format skips.
var plainFormat = format{
	name:       "plain",
	aliases:    []string{"lirs", "txt"},
	extensions: []string{".txt", ".ids"},
	takes:      []string{"page_ids", "delimiter", "header"},
	matches:    isPlain,
	open:       openPlain,
	write:      writePlain,
}

// plainSource parses lines of bare digits in place, and leaves all others to its rowSource.
type plainSource struct {
	*rowSource
	lines *delimited.Lines
}

// isPlain leaves to csv a column that holds more than ids, or that the options treat as more.
func isPlain(in *input, _ bool) bool {
	table, err := in.table()
	if err != nil || len(table.Used()) != 1 {
		return false
	}
	o, column := in.options, table.Used()[0]
	isOffset := o.speaksOfRanges() || table.Header != nil && oneOf(offsetNames)(table.Header[column])
	return !o.choosesColumns() && o.Where == "" && !isOffset && !o.isGlued(table.Column(column))
}

func openPlain(in *input) (Source, error) {
	table, err := in.table()
	if err != nil {
		return nil, err
	}
	used := table.Used()
	if len(used) != 1 {
		return nil, in.errorf("has %d columns, where the format plain has one; leave out %s, and choose one with %s", len(used), option("trace_format"), option("page_column"))
	}
	ids, err := in.pageIDs(table.Column(used[0]))
	if err != nil {
		return nil, err
	}
	source := &rowSource{rows: table}
	source.readPage(used[0], ids)
	if ids.spelling != decimalIDs || used[0] != 0 {
		return source, nil
	}
	return &plainSource{rowSource: source, lines: in.lines}, nil
}

func (s *plainSource) Read(batch []Event) (n int, err error) {
	for n < len(batch) && err == nil {
		count, size := parseDigitLines(batch[n:], s.lines.Buffered())
		s.lines.Skip(size, count)
		if n += count; n < len(batch) {
			count, err = s.rowSource.Read(batch[n : n+1])
			n += count
		}
	}
	return n, err
}

func writePlain(w io.Writer, source Source) error {
	var line []byte
	return eachFlatReference(source, func(id uint64, _ *Event) error {
		line = append(strconv.AppendUint(line[:0], id, 10), '\n')
		_, err := w.Write(line)
		return err
	})
}
