package fromtrace

import (
	"cmp"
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

type measures struct{ pages, frames []int }

// tally gathers the derived hints, in the order in which they first came up.
type tally struct {
	order []finding
	sizes map[finding]*measures
}

func (t *tally) add(f finding, pages, frames int) {
	if t.sizes == nil {
		t.sizes = map[finding]*measures{}
	}
	m := t.sizes[f]
	if m == nil {
		m = &measures{}
		t.order, t.sizes[f] = append(t.order, f), m
	}
	m.pages, m.frames = append(m.pages, pages), append(m.frames, frames)
}

// Derived tabulates the hints that profiling gave; it has no rows if the trace lacked none. Its notes
// say how the trace was cut and timed. It is for dbsim's commands: the type is internal and may change.
func (q *Queries) Derived() *table.Table {
	t := &table.Table{
		Columns: []string{"query", "manager", "file", "pattern", "policy", "queries", "median_pages", "median_frames", "max_frames"},
		Notes:   slices.Clone(q.notes),
	}
	for _, f := range q.tally.order {
		manager, file, pattern := table.Text("hot"), table.Cell{}, table.Cell{}
		if !f.hot {
			manager, file, pattern = table.Text("qls"), table.Text(q.files[f.file].Name), table.Text(string(f.pattern))
		}
		m := q.tally.sizes[f]
		t.Add(table.Text(cmp.Or(f.query, q.name)), manager, file, pattern, table.Text(string(f.policy)),
			table.Int(len(m.frames)), table.Int(median(m.pages)), table.Int(median(m.frames)), table.Int(slices.Max(m.frames)))
	}
	if len(t.Rows) == 0 {
		t.Notes = append(t.Notes, "Every hint is the trace's own; none was derived.")
	}
	return t
}

func median(values []int) int { return slices.Sorted(slices.Values(values))[len(values)/2] }
