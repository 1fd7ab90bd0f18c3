// Package traceinfo counts what a trace holds.
package traceinfo

import (
	"strings"
	"time"

	"github.com/dbsim/dbsim/internal/core/pageindex"
	"github.com/dbsim/dbsim/internal/output/table"
	"github.com/dbsim/dbsim/trace"
)

// Summary is the counts of one trace.
type Summary struct {
	fields           trace.Fields
	files            []trace.File
	byFile           []counts
	total            counts
	queries, opens   int64
	transactions     map[uint64]struct{}
	cpu              time.Duration
	earliest, latest time.Duration
}

type counts struct{ references, writes, pages int64 }

// Read reads a source to its end.
func Read(source trace.Source) (*Summary, error) {
	s := &Summary{fields: source.Fields(), transactions: map[uint64]struct{}{}}
	var index pageindex.Index
	var numbers []int32
	err := trace.EachBatch(source, func(batch []trace.Event) error {
		s.byFile = append(s.byFile, make([]counts, len(source.Files())-len(s.byFile))...)
		numbers = index.Numbers(numbers[:0], batch)
		for i := range batch {
			s.add(&batch[i], int64(numbers[i]) == s.total.pages)
		}
		return nil
	})
	s.files = source.Files()
	return s, err
}

func (s *Summary) add(e *trace.Event, isNewPage bool) {
	s.cpu += e.CPU
	switch e.Op {
	case trace.Begin:
		s.queries++
	case trace.Open:
		s.opens++
	case trace.Read, trace.Write:
		if s.total.references == 0 {
			s.earliest, s.latest = e.Time, e.Time
		}
		s.earliest, s.latest = min(s.earliest, e.Time), max(s.latest, e.Time)
		s.total.add(e, isNewPage)
		s.byFile[e.File].add(e, isNewPage)
		if s.fields.Has(trace.HasTxns) {
			s.transactions[e.Txn] = struct{}{}
		}
	default:
	}
}

func (c *counts) add(e *trace.Event, isNewPage bool) {
	c.references++
	if e.Op == trace.Write {
		c.writes++
	}
	if isNewPage {
		c.pages++
	}
}

// given leaves a cell empty where the trace does not record the field, since 0 would be a claim.
func (s *Summary) given(field trace.Fields, cell table.Cell) table.Cell {
	if !s.fields.Has(field) {
		return table.Cell{}
	}
	return cell
}

// NewOverview starts a table with a row for each trace.
func NewOverview() *table.Table {
	return &table.Table{Columns: []string{
		"trace", "format", "references", "distinct_pages", "files", "writes", "transactions", "queries", "hints", "duration_s", "cpu_s",
	}}
}

// AddOverview adds the trace's row to a table from [NewOverview].
func (s *Summary) AddOverview(t *table.Table, name string, reader *trace.Reader) {
	format := strings.Join(append([]string{reader.Format()}, reader.Compression()...), "+")
	t.Add(table.Text(name), table.Text(format), table.Int(s.total.references), table.Int(s.total.pages), table.Int(len(s.files)),
		s.given(trace.HasWrites, table.Int(s.total.writes)),
		s.given(trace.HasTxns, table.Int(len(s.transactions))),
		s.given(trace.HasQueries, table.Int(s.queries)),
		s.given(trace.HasHints, table.Int(s.opens)),
		s.given(trace.HasTime, table.Float(s.latest.Seconds()-s.earliest.Seconds())),
		s.given(trace.HasCPU, table.Float(s.cpu.Seconds())))
}

// NewFileList starts a table with a row for each file of each trace.
func NewFileList() *table.Table {
	return &table.Table{Columns: []string{"trace", "file", "kind", "references", "distinct_pages", "writes"}}
}

// AddFiles adds the trace's rows to a table from [NewFileList].
func (s *Summary) AddFiles(t *table.Table, name string) {
	for id, c := range s.byFile {
		t.Add(table.Text(name), table.Text(s.files[id].Name), table.Text(s.files[id].Kind.String()),
			table.Int(c.references), table.Int(c.pages), s.given(trace.HasWrites, table.Int(c.writes)))
	}
}
