// Package analysis puts the measures of package locality into words, tables and charts.
//
// A measure is one file and one entry in [Measures]. The same result serves its
// own subcommand and its section of the whole report, so the two cannot disagree.
package analysis

import (
	"github.com/dbsim/dbsim/internal/output/chart"
	"github.com/dbsim/dbsim/internal/output/table"
	"github.com/dbsim/dbsim/locality"
	"github.com/dbsim/dbsim/param"
	"github.com/dbsim/dbsim/trace"
)

// Measures lists the measures in the order of the report.
func Measures() []Measure {
	return []Measure{
		mrc, knees, powerLaw, optimal, files, residency, workingSet, clusters, clusterModel,
		referenceMap, growth, popularity, distances, cooccurrence, weightedCooccurrence,
		transactions, sequential, prefetch, prepurge, temporary, writes, wmin, superposition, split,
	}
}

// Measure is one question about a trace.
type Measure struct {
	Name    string
	Title   string
	Summary string // one line, for the list of commands
	About   string // how to read the result, for help and for the report
	Example string // the arguments of a typical command
	Options []param.Spec
	Tables  []string // the names of its tables, if it has more than one

	needs    trace.Fields
	headline bool // its first finding opens the report

	// Exactly one of these is set.
	ofCurve   func(*locality.Curve, Options) Result // can stream the trace
	ofString  func(subject, Options) (Result, error)
	ofStreams func(streams, Options) Result // takes all the traces together
	ofNothing func(Options) (Result, error)
}

// ReadsTraces is false for a model that works from its options alone.
func (m Measure) ReadsTraces() bool { return m.ofNothing == nil }

// Result is what a measure found.
type Result struct {
	Findings []string       // plain sentences, the most telling first
	Tables   []*table.Table // in the order of Measure.Tables
	Figures  []chart.Figure
	// LeftOut says why the trace does not allow the measure. If it is set, nothing else is.
	LeftOut string
}

// addTable starts the next table.
func (r *Result) addTable(columns ...string) *table.Table {
	r.Tables = append(r.Tables, &table.Table{Columns: columns})
	return r.Tables[len(r.Tables)-1]
}

// say adds a finding. Whole numbers get thousands separators.
func (r *Result) say(format string, args ...any) {
	r.Findings = append(r.Findings, words(format, args...))
}

func (r *Result) draw(title string, panels ...chart.Panel) {
	r.Figures = append(r.Figures, chart.Figure{Title: title, Panels: panels})
}

// lacking names the column that a measure needs and the trace does not have.
func (m Measure) lacking(has trace.Fields) string {
	switch missing := m.needs &^ has; {
	case missing.Has(trace.HasWrites):
		return "the trace does not tell writes from reads"
	case missing.Has(trace.HasTxns):
		return "the trace records no transactions"
	case missing.Has(trace.HasFiles):
		return "the trace names no files"
	}
	return ""
}
