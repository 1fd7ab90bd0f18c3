package trace

import (
	"io"

	"github.com/dbsim/dbsim/internal/input/untidy"
)

var csvFormat = textFormat(untidy.CSV).writtenBy(writeCSV, HasFiles|HasWrites|HasTime|HasCPU|HasTxns)

func textFormat(f untidy.Format) format {
	return format{
		name: f.Name, aliases: f.Aliases, extensions: f.Extensions, takes: f.Takes,
		matches: func(in *input, named bool) bool { return f.Matches(&in.Input, named) },
		open: func(in *input) (Source, error) {
			rows, err := f.Open(&in.Input)
			if err != nil {
				return nil, err
			}
			if f.Name == untidy.Plain.Name && rows.TakesDigits {
				return &plainSource{rowSource: &rowSource{rows: rows}, lines: in.lines}, nil
			}
			return &rowSource{rows: rows}, nil
		},
	}
}

func (f format) writtenBy(write func(io.Writer, Source) error, keeps Fields) format {
	f.write = write
	f.keeps = keeps
	return f
}

// rowSource gives an event for each page of each row.
type rowSource struct {
	rows  *untidy.Rows
	files []File
	done  uint64 // pages of the current row
}

func (s *rowSource) Fields() Fields { return Fields(s.rows.Fields) }

func (s *rowSource) Files() []File {
	if !s.Fields().Has(HasFiles) {
		return []File{{}}
	}
	for _, name := range s.rows.Files[len(s.files):] {
		s.files = append(s.files, File{Name: name})
	}
	return s.files
}

func (s *rowSource) Read(batch []Event) (int, error) {
	row := s.rows
	for n := range batch {
		for s.done == row.Pages {
			s.done = 0
			if row.Again > 0 {
				row.Again--
			} else if err := row.Next(); err != nil {
				return n, err
			}
		}
		event := &batch[n]
		*event = Event{}
		event.Page = row.Page + s.done
		event.File = FileID(row.File)
		event.Op = Op(row.Op)
		event.Time = row.Time
		event.Txn = row.Txn
		event.CPU = row.CPU
		row.CPU = 0 // it was used once, before the first page
		s.done++
	}
	return len(batch), nil
}
