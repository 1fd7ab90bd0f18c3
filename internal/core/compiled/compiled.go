// Package compiled turns query traces into the flat arrays that the simulator runs.
//
// Pages get dense numbers, in order of file and page, so that the page table is
// an array and a file's next page has the next number. A run of like references
// to one page becomes a single step.
package compiled

import (
	"time"

	"github.com/dbsim/dbsim/trace"
)

// Set is all the queries of a workload, over one numbering of pages.
type Set struct {
	Types []Type
	Files []trace.File
	// Pages is indexed by dense number. Those of tables and indexes come first.
	Pages []Page
	// DatabasePages is how many of Pages belong to tables and indexes.
	DatabasePages int
	// Sequel starts the redrawing of pages for one run. It is nil if all types are repeated.
	Sequel  func(seed uint64) (Redraw, error)
	Caveats []Caveat
	// Waits says which of those steps any query has.
	Waits Waits
}

// Page is a page as its trace knows it.
type Page struct {
	Number uint64
	File   trace.FileID
}

// Type is a kind of query. Successive queries of a type take its variants in turn.
type Type struct {
	Name     string
	Weight   float64 // the weights of a set add up to 1
	Variants []Query
}

// Query is one query. Its last step is an End.
type Query struct {
	trace.QueryInfo
	Steps []Step
	Hints []trace.Hint
	// Pages lists each page that the query references, once.
	Pages      []int32
	CPU        time.Duration
	References int64
	Instances  int
	// Updated is the number of database pages that it writes.
	Updated int
	// Logs is true if any of those writes goes to the log.
	Logs bool
	// Hinted is true if it has a hot set size and references only files that it has opened.
	Hinted bool
}

// Step is an event, or a run of like references.
type Step struct {
	CPU time.Duration // before the step
	Gap time.Duration // before each repeat; for a Pause, its length; for a Lock, see LockedPage
	// Page is the dense number, or for an Open the position in Query.Hints, or for a Lock its row.
	Page     int32
	Repeats  int32 // references after the first
	File     trace.FileID
	Instance uint16
	Op       trace.Op
	Kind     trace.FileKind
	Height   uint8
	Fresh    bool
	Unlogged bool
	Mode     trace.LockMode
}

// LockedPage is the number in its file of the page that holds a Lock's row.
func (s *Step) LockedPage() uint64 { return uint64(s.Gap) }

// Logs reports whether the step changes the database in a way that goes to the log.
func (s *Step) Logs() bool { return s.Op == trace.Write && !s.Unlogged && InDatabase(s.Kind) }

// InDatabase reports whether files of the kind outlast a query.
func InDatabase(kind trace.FileKind) bool { return kind == trace.Table || kind == trace.Index }

// Mean returns the expected value of some size of a query.
func (s *Set) Mean(size func(*Query) float64) (mean float64) {
	for _, t := range s.Types {
		for i := range t.Variants {
			mean += float64(t.Weight * size(&t.Variants[i]) / float64(len(t.Variants)))
		}
	}
	return mean
}

// IsOneQuery reports whether all queries replay the same trace.
func (s *Set) IsOneQuery() bool {
	return len(s.Types) == 1 && len(s.Types[0].Variants) == 1 && s.Sequel == nil
}
