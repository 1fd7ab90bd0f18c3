package capture

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/dbsim/dbsim/internal/capture/sqltext"
	"github.com/dbsim/dbsim/internal/input/delimited"
	"github.com/dbsim/dbsim/internal/input/usererr"
	"github.com/dbsim/dbsim/internal/output/table"
	"github.com/dbsim/dbsim/trace"
)

// Traces is a recording sorted by name.
type Traces struct {
	recording *Recording
	all       []*Statement
	traces    []Trace
}

// Group names every statement that referenced a page, and leaves out the rest. One without a name is
// called q1, q2, ... by its position; with similar, by that of the first with its [sqltext.Shape].
func (r *Recording) Group(similar bool) (*Traces, error) {
	type key struct{ name, shape string }
	unnamed := delimited.Count(r.Statements, func(s Statement) bool { return s.Name == "" && len(s.Events) > 0 })
	if unnamed > maxTraces && !similar {
		similar = true
		r.Notef("More than %d statements have no name, so those that differ only in their constants share one.", maxTraces)
	}
	grouped, positions := &Traces{recording: r}, map[key]int{}
	// Windows keeps these names for devices.
	taken := map[string]bool{"con": true, "prn": true, "aux": true, "nul": true}
	for i := range r.Statements {
		s := &r.Statements[i]
		if len(s.Events) == 0 {
			continue
		}
		k := key{name: s.Name}
		if s.Name == "" && similar {
			k.shape = sqltext.Shape(s.Text)
		}
		at, known := positions[k]
		if !known || k == (key{}) {
			name := unique(cmp.Or(fileName(s.Name), fmt.Sprint("q", i+1)), taken)
			at, positions[k] = len(grouped.traces), len(grouped.traces)
			grouped.traces = append(grouped.traces, Trace{Name: name, recording: r})
		}
		t := &grouped.traces[at]
		s.Name, t.statements, grouped.all = cmp.Or(s.Name, t.Name), append(t.statements, s), append(grouped.all, s)
	}
	if len(grouped.all) == 0 {
		return nil, usererr.Errorf("no statement referenced a page, so there is no trace; capture a query that reads a table")
	}
	if idle := len(r.Statements) - len(grouped.all); idle > 0 {
		r.Notef("Left out for referencing no page: %s.", Count(idle, "statement"))
	}
	return grouped, nil
}

// Count spells a number of things.
func Count(n int, thing string) string {
	if n == 1 {
		return "1 " + thing
	}
	return fmt.Sprintf("%d %ss", n, thing)
}

// fileName keeps letters, digits and underscores, and joins them with hyphens.
func fileName(name string) string {
	words := strings.FieldsFunc(name, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) && r != '_' })
	return fmt.Sprintf("%.48s", strings.Join(words, "-"))
}

// unique ignores case, as some file systems do.
func unique(name string, taken map[string]bool) string {
	chosen := name
	for n := 2; taken[strings.ToLower(chosen)]; n++ {
		chosen = fmt.Sprintf("%s-%d", name, n)
	}
	taken[strings.ToLower(chosen)] = true
	return chosen
}

// Source streams every statement as one trace.
func (g *Traces) Source() trace.Source { return newSource(g.recording, g.all) }

// Summary has a row for each trace, and the recording's notes.
func (g *Traces) Summary() *table.Table {
	summary := &table.Table{
		Columns: []string{"trace", "statements", "references", "pages", "writes", "cpu_s"},
		Notes:   slices.Clone(g.recording.Notes),
	}
	knowsMisses := !slices.ContainsFunc(g.all, func(s *Statement) bool { return s.Misses < 0 })
	if knowsMisses {
		summary.Columns = append(summary.Columns, "server_misses")
	}
	for _, t := range g.traces {
		n := sum(t)
		row := []table.Cell{
			table.Text(t.Name), table.Int(n.statements), table.Int(n.references), table.Int(n.pages), table.Int(n.writes),
			table.Float(n.cpu.Seconds()),
		}
		if knowsMisses {
			row = append(row, table.Int(n.misses))
		}
		summary.Add(row...)
	}
	return summary
}
