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
	takes:      append([]string{"page_ids"}, tableSettings...),
	matches: func(in *input, _ bool) bool {
		table, err := in.table()
		return err == nil && len(table.Used()) == 1 && !in.options.choosesColumns()
	},
	open:  openPlain,
	write: writePlain,
}

// plainSource parses lines of bare digits in place, and leaves all others to its rowSource.
type plainSource struct {
	*rowSource
	lines *delimited.Lines
}

func openPlain(in *input) (Source, error) {
	table, err := in.table()
	if err != nil {
		return nil, err
	}
	used := table.Used()
	if len(used) != 1 {
		return nil, errNoPageColumn(in, table)
	}
	ids, err := in.pageIDs(table.Column(used[0]))
	if err != nil {
		return nil, err
	}
	source := newRowSource(table)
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
