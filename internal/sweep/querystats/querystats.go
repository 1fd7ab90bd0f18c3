// Package querystats describes single queries without simulating them: the files
// that they open, and their working set functions (Chou, appendix A).
package querystats

import (
	"fmt"
	"slices"

	"github.com/dbsim/dbsim/internal/core/compiled"
	"github.com/dbsim/dbsim/internal/output/table"
	"github.com/dbsim/dbsim/trace"
	"github.com/dbsim/dbsim/workload"
)

// Query is the first variant of a query type, or one of its alternative plans.
type Query struct {
	compiled.Query
	name     string
	variants int
	set      *compiled.Set
}

// Of returns each query type and alternative plan of the workloads, from the first that has it.
func Of(workloads []*workload.Workload) (queries []Query) {
	for _, w := range workloads {
		set := compiled.Of(w)
		for i, t := range set.Types {
			for plan := range max(1, len(t.Plans)) {
				q := Query{Query: set.Variant(i, plan), name: t.Name, variants: t.Turns(), set: set}
				if t.Plans != nil {
					q.name = q.Name
				}
				if !slices.ContainsFunc(queries, func(other Query) bool { return other.name == q.name }) {
					queries = append(queries, q)
				}
			}
		}
	}
	return queries
}

// Type returns the name of the query's type, or TYPE/PLAN.
func (q Query) Type() string { return q.name }

// instance is one use of a file, from its Open on.
type instance struct {
	file                      trace.FileID
	hint                      trace.Hint
	phase                     int
	references, reads, writes int
}

func (q Query) instances() (all []*instance) {
	open, phase, wasOpening := map[uint16]*instance{}, 0, false
	seen, written := map[int32]bool{}, map[int32]bool{}
	for step := range q.set.NewReader().Steps(q.Query) {
		use := open[step.Instance]
		switch {
		case step.Op == trace.Open:
			if !wasOpening {
				phase++
			}
			open[step.Instance] = &instance{file: step.File, hint: q.set.Hints[step.Page], phase: phase}
			all = append(all, open[step.Instance])
		case step.Op.IsReference() && use != nil:
			use.references += 1 + int(step.Repeats)
			if !seen[step.Page] && !step.Fresh {
				use.reads++
			}
			if step.Op == trace.Write && !written[step.Page] && step.Kind != trace.Scratch {
				use.writes++
				written[step.Page] = true
			}
			seen[step.Page] = true
		}
		wasOpening = step.Op == trace.Open
	}
	return all
}

// Files has a row for each file instance of each query.
func Files(queries []Query) *table.Table {
	t := &table.Table{
		Columns: []string{"query", "cpu_s", "hot_set", "phase", "file", "pattern", "set_size", "policy", "references", "reads", "writes"},
		Notes:   []string{"Reads and writes count each page once: they are the disk operations in a pool that never has to replace a page."},
	}
	var codes []string
	for _, q := range queries {
		for _, use := range q.instances() {
			codes = append(codes, string(use.hint.Pattern), string(use.hint.Policy))
			t.Add(table.Text(q.name), table.Float(q.CPU.Seconds()), table.Int(q.HotSet), table.Int(use.phase), table.Text(q.set.Files[use.file].Name),
				table.Text(string(use.hint.Pattern)), table.Int(use.hint.Size), table.Text(string(use.hint.Policy)),
				table.Int(use.references), table.Int(use.reads), table.Int(use.writes))
		}
		if q.variants > 1 {
			t.Notes = append(t.Notes, fmt.Sprintf("%q has %d queries, of which this is the first.", q.name, q.variants))
		}
	}
	if legend := legend(codes); legend != "" {
		t.Notes = append(t.Notes, legend)
	}
	if slices.Contains(codes, string(trace.Dummy)) {
		t.Notes = append(t.Notes, "In a smaller pool, each page that a sort or a join writes to its runs or partitions is also read back.")
	}
	return t
}
