package fromtrace

import (
	"cmp"
	"maps"
	"slices"

	"github.com/dbsim/dbsim/internal/output/table"
	"github.com/dbsim/dbsim/trace"
)

// finding is what the hints of many queries may have in common, and a row of the table.
type finding struct {
	query   string
	hot     bool // of the whole query, and not of a file
	file    trace.FileID
	pattern trace.Pattern
	policy  trace.Policy
}

type measured struct {
	finding
	pages, frames int
}

// tally counts the derived hints, in the order in which they first came up.
type tally struct {
	order  []measured
	counts map[measured]*int
}

func (t *tally) add(f finding, pages, frames int) {
	m := measured{f, pages, frames}
	count := t.counts[m]
	if count == nil {
		if count = new(int); t.counts == nil {
			t.counts = map[measured]*int{}
		}
		t.order, t.counts[m] = append(t.order, m), count
	}
	*count++
}

// sizes counts the hints of each size.
type sizes map[int]int

func (s sizes) total() (total int) {
	for _, count := range s {
		total += count
	}
	return total
}

// at returns the size at a position in ascending order.
func (s sizes) at(position int) (size int) {
	for _, size = range slices.Sorted(maps.Keys(s)) {
		if position -= s[size]; position < 0 {
			break
		}
	}
	return size
}

// Derived tabulates the hints that profiling gave; it has no rows if the trace lacked none. Its notes
// say how the trace was cut and timed. Call it when all queries have been read.
func (q *Queries) Derived() *table.Table {
	t := &table.Table{
		Columns: []string{"query", "manager", "file", "pattern", "policy", "queries", "median_pages", "median_frames", "max_frames"},
		Notes:   []string{q.cutter.describe(), q.cpuNote},
	}
	if q.cutter.source.Fields().Has(trace.HasServer) {
		t.Notes = append(t.Notes, "The trace's row locks, WAL flushes and pauses of the client are simulated only with workload.row_locks, writes.log_flush and workload.pauses.")
	}
	switch q.derives() {
	case Patterns:
		t.Notes = append(t.Notes, "Of the hints that it lacks only the patterns are derived, since no manager here reads the sizes.")
	case NoHints:
		t.Notes = append(t.Notes, "No hints are derived, since no manager here reads them.")
	default:
		if q.addFindings(t); len(t.Rows) == 0 {
			t.Notes = append(t.Notes, "Every hint is the trace's own; none was derived.")
		}
	}
	return t
}

// HintsAreBlind reports whether the trace was cut into queries that have one derived locality set each,
// for want of files to tell apart. If most are loops the hints do say something, since those get MRU.
func (q *Queries) HintsAreBlind() bool {
	sets, loops := 0, 0
	for m, count := range q.profiler.tally.counts {
		if m.hot {
			continue
		}
		sets += *count
		if m.policy == trace.MRU {
			loops += *count
		}
	}
	return len(q.files) == 1 && q.cutter.queries > 1 && 2*loops < sets
}

func (q *Queries) addFindings(t *table.Table) {
	var order []finding
	tally, pages, frames := &q.profiler.tally, map[finding]sizes{}, map[finding]sizes{}
	for _, m := range tally.order {
		if pages[m.finding] == nil {
			order, pages[m.finding], frames[m.finding] = append(order, m.finding), sizes{}, sizes{}
		}
		pages[m.finding][m.pages] += *tally.counts[m]
		frames[m.finding][m.frames] += *tally.counts[m]
	}
	for _, f := range order {
		manager, file, pattern := table.Text("hot"), table.Cell{}, table.Cell{}
		if !f.hot {
			manager, file, pattern = table.Text("qls"), table.Text(q.files[f.file].Name), table.Text(string(f.pattern))
		}
		queries := frames[f].total()
		t.Add(table.Text(cmp.Or(f.query, q.name)), manager, file, pattern, table.Text(string(f.policy)),
			table.Int(queries), table.Int(pages[f].at(queries/2)), table.Int(frames[f].at(queries/2)), table.Int(frames[f].at(queries-1)))
	}
}
