// Package fromtrace turns a trace into queries for the timed simulation.
//
// It cuts the trace into queries, gives them CPU time, and plays the optimizer
// where the trace carries no hints: it profiles each query for the hot set that
// HOT needs, and each file in it for the pattern, size and policy that QLS needs.
//
// Sizes follow one rule, which extends Chou's residual value (1985, section 3.3)
// to any curve of hits against frames: a frame has a price in hits, and a set
// gets the size at which its hits exceed the price of its frames by the most.
// They come from the query's own references, so they are those of an optimizer
// that is never wrong.
package fromtrace

import (
	"fmt"
	"time"

	"github.com/dbsim/dbsim/internal/input/usererr"
	"github.com/dbsim/dbsim/param"
	"github.com/dbsim/dbsim/trace"
)

const (
	auto = "auto"
	none = "none"

	defaultCPU = 200 * time.Microsecond
	// mostEvents bounds the memory: a trace is held whole, at 32 bytes an event.
	mostEvents  = 20_000_000
	mostQueries = 1_000_000
)

// Params describes the settings that [New] takes.
func Params() []param.Spec {
	return []param.Spec{
		{
			Name: "cut", Help: "`way` to cut the trace into queries: none, marks, transaction or length; auto takes the length if one is set, else the trace's marks or transactions",
			Kind: param.Choice, Default: auto, Choices: []string{auto, none, byMarks, byTransaction, byLength},
		},
		{
			Name: "length", Help: "`references` in a query, when cutting by length",
			Kind: param.Count, Default: none, Choices: []string{none}, Min: 1, Max: mostEvents,
		},
		{
			Name: "first", Help: "use only this many `references` from the start of the trace",
			Kind: param.Count, Default: "all", Choices: []string{"all"}, Min: 1, Max: mostEvents,
		},
		{
			Name: "cpu_per_reference", Help: "CPU `time` before each reference; auto takes the trace's own, or else 200us",
			Kind: param.Duration, Default: auto, Choices: []string{auto}, Min: 1, Max: float64(time.Minute),
		},
		{
			Name: "derive", Help: "`which` hints to derive by profiling: missing, or all, which discards the trace's own",
			Kind: param.Choice, Default: "missing", Choices: []string{"missing", "all"},
		},
		{
			Name: "max_frames", Help: "derived hints let a query run in a pool of this many `frames`",
			Kind: param.Count, Default: none, Choices: []string{none}, Min: 2, Max: 1 << 30,
		},
		{
			Name: "min_hits", Help: "a derived set grows only while a frame earns more than this many `hits`",
			Kind: param.Number, Default: "1", Max: 1e9,
		},
		{
			Name: "min_gain", Help: "a derived set grows only while a frame turns more than this `share` of the query's references into hits",
			Kind: param.Fraction, Default: "0.01%",
		},
	}
}

// Queries is a trace cut into queries that have CPU time and hints.
type Queries struct {
	name    string
	files   []trace.File
	queries []*query
	tally   tally
	notes   []string
}

// New reads the source to its end. The name is that of the query type, and also goes
// to a file that has none. Settings of [Params] that are missing take their defaults, and others are ignored.
func New(name string, source trace.Source, settings param.Values) (*Queries, error) {
	given := map[string]string{}
	for _, spec := range Params() {
		if value, ok := settings[spec.Name]; ok {
			given[spec.Name] = value.String()
		}
	}
	values, err := param.Resolve(Params(), given)
	if err != nil {
		return nil, usererr.Errorf("%w", err)
	}
	cutter, err := newCutter(source.Fields(), values)
	if err != nil {
		return nil, usererr.Errorf("%w", err)
	}
	q := &Queries{name: name}
	if q.queries, err = cutter.cut(source); err != nil {
		return nil, err
	}
	q.files = namedFiles(source.Files(), name)
	q.notes = append(q.notes, cutter.describe(), q.setCPU(source.Fields(), values["cpu_per_reference"].Duration()))
	if source.Fields().Has(trace.HasServer) {
		q.notes = append(q.notes, "The trace's row locks, flushes of the log and pauses of the client are not simulated.")
	}
	marksScans := cutter.keepsHints && source.Fields().Has(trace.HasHints)
	rule := sizing{minHits: values["min_hits"].Float(), minGain: values["min_gain"].Float(), maxFrames: values["max_frames"].Int()}
	for i, query := range q.queries {
		if err := query.addHints(q.files, marksScans, rule, &q.tally); err != nil {
			return nil, usererr.Errorf("part %d of the trace %w", i+1, err)
		}
	}
	return q, nil
}

// namedFiles makes names unique, since a workload takes files of one name for one file.
func namedFiles(files []trace.File, typeName string) []trace.File {
	named, taken := make([]trace.File, len(files)), map[string]bool{}
	for i, file := range files {
		if file.Name == "" {
			file.Name = "pages of " + typeName
		}
		for taken[file.Name] {
			file.Name = fmt.Sprintf("%s~%d", file.Name, i)
		}
		named[i], taken[file.Name] = file, true
	}
	return named
}

// setCPU returns a sentence that says what it did.
func (q *Queries) setCPU(fields trace.Fields, each time.Duration) string {
	if each == 0 && fields.Has(trace.HasCPU) {
		return "CPU time is the trace's own."
	}
	note := fmt.Sprintf("Each reference uses %v of CPU time.", each)
	if each == 0 {
		each = defaultCPU
		note = fmt.Sprintf("The trace has no CPU times, so each reference uses %v; cpu_per_reference changes that.", each)
	}
	for _, query := range q.queries {
		for i := range query.steps {
			s := &query.steps[i]
			if s.CPU = 0; s.Op.IsReference() {
				s.CPU = each
			}
		}
	}
	return note
}

// Source streams the queries from the first, each between a Begin and an End. It may be called many times.
func (q *Queries) Source() trace.Source { return &source{files: q.files, queries: q.queries} }
