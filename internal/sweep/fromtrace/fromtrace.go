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
//
// The queries are streamed, so only a few are held at a time, unless transactions interleave.
//
// Each file of a query gets a pattern from its references, without immediate repeats. Those of an index
// need a file of that kind, or references with a height.
//   - They hardly come back, and mostly ascend: SS, or for an index SH or H/SS, in a single buffer.
//   - They come back to a page only after most of the others: LS, under MRU.
//   - They keep returning to the first page of an index: LH, under LRU.
//   - They retrace their steps in a small part of the file: CS or H/CS under FIFO, or CR under LRU.
//   - Anything else: IR, under LRU.
//
// The price of a frame is min_hits, or min_gain of the query's references if that is more. So three loops
// over 50 pages get 50 frames, and a scan gets one. Files whose uses overlap are opened
// together, and each is closed after its last reference.
//
// A trace of more than 1,048,576 events gets only the hints that some run of its experiment reads.
// No result depends on that.
package fromtrace

import (
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/dbsim/dbsim/internal/core/compiled"
	"github.com/dbsim/dbsim/internal/input/usererr"
	"github.com/dbsim/dbsim/param"
	"github.com/dbsim/dbsim/trace"
)

const (
	auto = "auto"
	none = "none"

	defaultCPU = 200 * time.Microsecond
	// shortEvents take so little time that their hints are derived whether or not they are wanted.
	shortEvents = 1 << 20
)

// MaxEvents bounds a trace. Those that are added to it, such as its Opens, may be as many again.
const MaxEvents = compiled.MaxEvents / 2

// Params describes the settings that [New] takes.
func Params() []param.Spec {
	return []param.Spec{
		{
			Name: "cut", Help: "`way` to cut the trace into queries: none, marks, transaction or length; auto takes the length if one is set, else the trace's marks or transactions",
			Kind: param.Choice, Default: auto, Choices: []string{auto, none, byMarks, byTransaction, byLength},
		},
		{
			Name: "length", Help: "`references` in a query, when cutting by length",
			Kind: param.Count, Default: none, Choices: []string{none}, Min: 1, Max: MaxEvents,
		},
		{
			Name: "first", Help: "use only this many `references` from the start of the trace",
			Kind: param.Count, Default: "all", Choices: []string{"all"}, Min: 1, Max: MaxEvents,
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

// Hints says how much is to be derived for a long trace. Its files are opened and closed
// at the same steps in any case, so a manager that gets all that it reads runs the same.
type Hints int

// From the most to the least.
const (
	AllHints Hints = iota
	Patterns       // but no sizes
	NoHints
)

// Queries is a [trace.Source] of queries that have CPU time and hints, each between a Begin and an End.
type Queries struct {
	// Wanted may be set before the first Read.
	Wanted Hints

	name     string
	cutter   *cutter
	profiler profiler
	output   output
	files    []trace.File
	taken    map[string]bool // the names of those
	cpuNote  string
}

// New starts to cut a source. The name is that of the query type, and also goes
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
	cutter, err := newCutter(source, values)
	if err != nil {
		return nil, usererr.Errorf("%w", err)
	}
	q := &Queries{name: name, cutter: cutter, taken: map[string]bool{}, cpuNote: describeCPU(cutter.cpuEach, values["cpu_per_reference"].Duration())}
	q.profiler.marksScans = cutter.keepsHints && source.Fields().Has(trace.HasHints)
	q.profiler.rule = sizing{minHits: values["min_hits"].Float(), minGain: values["min_gain"].Float(), maxFrames: values["max_frames"].Int()}
	return q, nil
}

func describeCPU(each, asked time.Duration) string {
	switch {
	case each == 0:
		return "CPU time is the trace's own."
	case asked == 0:
		return fmt.Sprintf("The trace has no CPU times, so each reference uses %v; cpu_per_reference changes that.", each)
	}
	return fmt.Sprintf("Each reference uses %v of CPU time.", each)
}

// IsLong reports whether so much has been read that only the wanted hints are derived.
func (q *Queries) IsLong() bool { return q.cutter.events > shortEvents }

// IsCutByTransaction reports whether the events' transactions decide the queries.
func (q *Queries) IsCutByTransaction() bool { return q.cutter.way == byTransaction }

func (q *Queries) derives() Hints {
	if q.IsLong() {
		return q.Wanted
	}
	return AllHints
}

// Fields implements [trace.Source].
func (*Queries) Fields() trace.Fields {
	return trace.HasFiles | trace.HasWrites | trace.HasCPU | trace.HasQueries | trace.HasHints
}

// Files implements [trace.Source].
func (q *Queries) Files() []trace.File { return q.files }

// Read implements [trace.Source].
func (q *Queries) Read(batch []trace.Event) (n int, err error) {
	for n < len(batch) && err == nil {
		if q.output.query == nil {
			err = q.takeNext()
		} else {
			n += q.output.read(batch[n:])
		}
	}
	if n > 0 && errors.Is(err, io.EOF) {
		return n, nil
	}
	return n, err
}

func (q *Queries) takeNext() error {
	next, err := q.cutter.next()
	if err != nil {
		return err
	}
	q.nameNewFiles()
	if err := q.profiler.addHints(next, q.files, q.derives()); err != nil {
		return usererr.Errorf("part %d of the trace %w", q.cutter.queries, err)
	}
	q.output.start(next, &q.profiler)
	return nil
}

// nameNewFiles makes names unique, since a workload takes files of one name for one file.
func (q *Queries) nameNewFiles() {
	for _, file := range q.cutter.source.Files()[len(q.files):] {
		if file.Name == "" {
			file.Name = "pages of " + q.name
		}
		for q.taken[file.Name] {
			file.Name = fmt.Sprintf("%s~%d", file.Name, len(q.files))
		}
		q.files, q.taken[file.Name] = append(q.files, file), true
	}
}
