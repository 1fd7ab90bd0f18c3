package capture

import (
	"time"

	"github.com/dbsim/dbsim/internal/core/compiled"
	"github.com/dbsim/dbsim/internal/core/pageindex"
	"github.com/dbsim/dbsim/trace"
)

// totals sums up some statements.
type totals struct {
	statements, references, pages, writes int
	changes                               int // those writes that are logged
	misses                                int // -1 if not known
	mostFiles                             int // of one statement
	version                               int // of the trace format, the oldest that holds them
	cpu                                   time.Duration
	locks                                 bool
	commits                               bool
}

func (t *totals) add(more totals) {
	t.statements, t.references, t.writes = t.statements+more.statements, t.references+more.references, t.writes+more.writes
	t.mostFiles, t.cpu, t.commits = max(t.mostFiles, more.mostFiles), t.cpu+more.cpu, t.commits || more.commits
	t.changes += more.changes
	t.locks = t.locks || more.locks
	t.version = max(t.version, more.version)
	if t.misses < 0 || more.misses < 0 {
		t.misses = -1
	} else {
		t.misses += more.misses
	}
}

// sum works out the totals of each trace, and of all.
func (g *Traces) sum() error {
	var all pageindex.Index
	lastUser := make([]int, len(g.recording.Files)) // by file: the statement, counted from 1
	for i := range g.traces {
		var own pageindex.Index
		t := &g.traces[i]
		for at := range t.statements.Len() {
			s, err := t.statements.At(at)
			if err != nil {
				return err
			}
			one, user := totals{statements: 1, misses: s.Misses, cpu: s.LastCPU, commits: s.Commits}, g.totals.statements+at+1
			for j := range s.Events {
				e := &s.Events[j]
				one.cpu += e.CPU
				one.locks = one.locks || e.Op == trace.Lock || e.Op == trace.LockTable
				one.version = max(one.version, e.Op.Version())
				if e.Op == trace.Lock && g.recording.Files[e.File].Kind == trace.Resource {
					one.version = max(one.version, trace.Delay.Version())
				}
				if !e.Op.IsReference() {
					continue
				}
				all.Number(e.File, e.Page)
				own.Number(e.File, e.Page)
				if one.references++; e.Op == trace.Write {
					one.writes++
				}
				if e.Op == trace.Write && !e.Unlogged && compiled.InDatabase(g.recording.Files[e.File].Kind) {
					one.changes++
				}
				if lastUser[e.File] != user {
					lastUser[e.File], one.mostFiles = user, one.mostFiles+1
				}
			}
			if one.references == 0 { // an older dbsim would drop it
				one.version = max(one.version, trace.Delay.Version())
			}
			t.totals.add(one)
		}
		t.totals.pages = own.Len()
		g.totals.add(t.totals)
	}
	g.totals.pages = all.Len()
	if o := g.recording.Observed; o != nil && o.WAL != nil {
		o.WAL.ChangesPerTransaction = g.changesPerTransaction()
	}
	return nil
}
