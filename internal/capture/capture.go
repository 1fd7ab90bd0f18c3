// Package capture holds what is recorded from a real database engine, and saves it.
//
// Each engine has a package below this one that makes a [Recording]. A statement
// is a query of the trace, from a Begin to an End. Statements of one name make
// one trace, so that a simulation draws among them as variants of a query type.
//
// CPU time is modelled by default. A run's id depends on the bytes of its traces,
// so measured times would make every capture a new experiment.
package capture

import (
	"fmt"
	"io"
	"time"

	"github.com/dbsim/dbsim/internal/core/pageindex"
	"github.com/dbsim/dbsim/param"
	"github.com/dbsim/dbsim/trace"
)

// MaxReferences bounds a recording, which is held in memory. It is what a workload can take, too.
const MaxReferences = 20_000_000

// Recording is the statements that an engine ran, in the order in which they started.
type Recording struct {
	Engine     string // with its version, if that is known
	PageSize   int
	Fields     trace.Fields // those beyond files, writes, CPU and queries
	Files      []trace.File
	Statements []Statement
	// Notes say how times were made, and what the recording lacks.
	Notes []string
}

// Statement is one execution.
type Statement struct {
	Name, Text string        // the name may be empty
	Events     []trace.Event // without the Begin and the End
	LastCPU    time.Duration // used after the last event
	// Misses is the references that the engine's own pool missed, or -1 if that is not known.
	Misses int
}

// Notef adds a note.
func (r *Recording) Notef(format string, args ...any) {
	r.Notes = append(r.Notes, fmt.Sprintf(format, args...))
}

// The words of [CPUSpec].
const (
	Model    = "model"
	Measured = "measured"
)

// CPUSpec describes the choice of where CPU time comes from.
func CPUSpec() param.Spec {
	return param.Spec{
		Name: "cpu", Help: "`source` of CPU time: model (the same on every machine), measured, or a time for each reference such as 2us",
		Kind: param.Duration, Default: Model, Choices: []string{Model, Measured}, Min: 1, Max: float64(time.Minute),
	}
}

// Trace is the statements that share a name.
type Trace struct {
	Name       string // fit for a file
	recording  *Recording
	statements []*Statement
}

// totals sums up some traces.
type totals struct {
	statements, references, pages, writes int
	misses                                int // -1 if not known
	cpu                                   time.Duration
}

func sum(traces ...Trace) (t totals) {
	var pages pageindex.Index
	for _, one := range traces {
		for _, s := range one.statements {
			t.statements, t.cpu = t.statements+1, t.cpu+s.LastCPU
			if t.misses < 0 || s.Misses < 0 {
				t.misses = -1
			} else {
				t.misses += s.Misses
			}
			for i := range s.Events {
				e := &s.Events[i]
				if t.cpu += e.CPU; e.Op.IsReference() {
					pages.Number(e.File, e.Page)
					t.references++
				}
				if e.Op == trace.Write {
					t.writes++
				}
			}
		}
	}
	t.pages = pages.Len()
	return t
}

// source streams statements. It declares only the files that they use.
type source struct {
	recording *Recording
	files     []trace.File
	ids       map[trace.FileID]trace.FileID
	later     []*Statement
	next      int // in the first of later, counting its Begin
}

func newSource(r *Recording, statements []*Statement) *source {
	s := &source{recording: r, later: statements, ids: map[trace.FileID]trace.FileID{}}
	for _, statement := range statements {
		for i := range statement.Events {
			file := statement.Events[i].File
			if _, known := s.ids[file]; !known {
				s.ids[file], s.files = trace.FileID(len(s.files)), append(s.files, r.Files[file])
			}
		}
	}
	return s
}

func (s *source) Files() []trace.File { return s.files }

func (s *source) Fields() trace.Fields {
	return s.recording.Fields | trace.HasFiles | trace.HasWrites | trace.HasCPU | trace.HasQueries
}

func (s *source) Read(batch []trace.Event) (n int, err error) {
	if len(s.later) == 0 {
		return 0, io.EOF
	}
	for ; n < len(batch) && len(s.later) > 0; n++ {
		statement := s.later[0]
		switch events := statement.Events; {
		case s.next == 0:
			batch[n] = trace.Event{Op: trace.Begin, Query: &trace.QueryInfo{Name: statement.Name}, Time: events[0].Time, Txn: events[0].Txn}
			s.next++
		case s.next <= len(events):
			batch[n] = events[s.next-1]
			batch[n].File = s.ids[batch[n].File]
			s.next++
		default:
			last := events[len(events)-1]
			batch[n] = trace.Event{Op: trace.End, CPU: statement.LastCPU, Time: last.Time, Txn: last.Txn}
			s.later, s.next = s.later[1:], 0
		}
	}
	return n, nil
}
