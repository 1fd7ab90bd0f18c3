// Package compiled turns query traces into the steps that the simulator runs.
//
// Pages get dense numbers, in order of file and page, so that the page table is
// an array and a file's next page has the next number. A run of like references
// to one page becomes a single step. Steps are kept packed, in 5 to 10 bytes each,
// and a [Reader] unpacks a few at a time.
package compiled

import (
	"iter"
	"slices"
	"time"

	"github.com/dbsim/dbsim/internal/core/chunked"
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
	// Room has, for each file that an extended trace lets grow, how many of its last Pages do not exist yet.
	Room map[trace.FileID]int
	// Hints has each distinct hint once.
	Hints []trace.Hint
	// Sequel starts the redrawing of pages for one run. It is nil if all types are repeated.
	Sequel func(seed uint64) (NewRedraw, error)
	// DrawnAhead is the most pages that it draws and holds for one query.
	DrawnAhead int64
	Caveats    []Caveat
	Crossings  Crossings
	// Waits says which of those steps any query has.
	Waits Waits
	// These say whether any query has such a step. None can be dropped.
	Delays, ReadsAhead, Parallel, Spills bool

	packed packed
	// These are set in a copy that shares its packed steps with another set.
	dropped Waits
	numbers []int32 // for each page of the other
}

// Page is a page as its trace knows it.
type Page struct {
	Number uint64
	File   trace.FileID
}

// Type is a kind of query. Successive queries of a type take its variants in turn, unless those are alternative plans.
type Type struct {
	Name   string
	Weight float64 // the weights of a set add up to 1
	// Outlines has those of the variants, each once.
	Outlines []Outline
	// Pace is the most CPU time that any variant has for each of its steps and references.
	Pace time.Duration
	// Plans names the variants if they are alternative plans, and is otherwise nil.
	Plans []string

	variants chunked.List[variant]
}

// Variants returns their number.
func (t *Type) Variants() int { return t.variants.Len() }

type variant struct {
	cpu     time.Duration
	start   position
	outline int32
}

// Outline is what many queries of a type may have in common.
type Outline struct {
	trace.QueryInfo
	References, Writes int64
	// Repeats counts the references that have no step of their own.
	Repeats int64
	// Pages is the number of distinct pages that it references.
	Pages     int
	Instances int
	// Updated is the number of database pages that it writes.
	Updated int
	// Logs is true if any of those writes goes to the log.
	Logs bool
	// Hinted is true if it has a hot set size and references only files that it has opened.
	Hinted bool

	steps                  int32
	locks, flushes, pauses int32
}

// Query is one query. Its last step is an End.
type Query struct {
	*Outline
	CPU   time.Duration
	Steps int
	start position
}

// Variant returns one of a type's queries.
func (s *Set) Variant(typeIndex, number int) Query {
	t := &s.Types[typeIndex]
	v := t.variants.At(number)
	o := &t.Outlines[v.outline]
	return Query{Outline: o, CPU: v.cpu, Steps: int(o.steps - s.dropped.count(o)), start: v.start}
}

// Queries yields the variants of a type, with their numbers.
func (s *Set) Queries(typeIndex int) iter.Seq2[int, Query] {
	return func(yield func(int, Query) bool) {
		for v := range s.Types[typeIndex].Variants() {
			if !yield(v, s.Variant(typeIndex, v)) {
				return
			}
		}
	}
}

// Step is an event, or a run of like references.
type Step struct {
	CPU time.Duration // before the step
	Gap time.Duration // before each repeat; for a Pause or a Delay, its length; see also LockedPage and ReadAhead
	// Page is the dense number, or for an Open the position in Set.Hints, or for a Lock or an Unlock its row.
	// A trace's LockTable is a Lock of row 0.
	Page     int32
	Repeats  int32 // references after the first
	File     trace.FileID
	Instance uint16
	Kind     trace.FileKind
	Height   uint8
	Op       trace.Op
	Unlogged bool
	Fresh    bool
	Mode     trace.LockMode
}

// LockedPage is the number in its file of the page that holds a Lock's row.
func (s *Step) LockedPage() uint64 { return uint64(s.Gap) }

// Processes is for a Parallel step.
func (s *Step) Processes() int { return int(s.Page) }

// Spill returns the pages of temporary files that the step reads and writes.
func (s *Step) Spill() (read, written int) { return int(s.Page), int(s.Gap) }

// ReadAhead returns how many reads may be under way at once, and how many pages each may join.
func (s *Step) ReadAhead() (reads, pages int) { return int(s.Page), int(s.Gap) }

// Logs reports whether the step changes the database in a way that goes to the log.
func (s *Step) Logs() bool { return s.Op == trace.Write && !s.Unlogged && InDatabase(s.Kind) }

// InDatabase reports whether files of the kind outlast a query.
func InDatabase(kind trace.FileKind) bool { return kind == trace.Table || kind == trace.Index }

// Mean returns the expected value of some size of a query. Of alternative plans it counts the first.
func (s *Set) Mean(size func(*Query) float64) (mean float64) {
	var q Query
	for i := range s.Types {
		t := &s.Types[i]
		for v := range t.Turns() {
			q = s.Variant(i, v)
			mean += float64(t.Weight * size(&q) / float64(t.Turns()))
		}
	}
	return mean
}

// Weighted returns a copy of the set with other weights, by the types' names. Those left out get 0. For nil it returns the set.
func (s *Set) Weighted(weights map[string]float64) *Set {
	if weights == nil {
		return s
	}
	weighted, sum := *s, 0.0
	weighted.Types = slices.Clone(s.Types)
	for _, t := range s.Types {
		sum += weights[t.Name]
	}
	for i, t := range s.Types {
		weighted.Types[i].Weight = weights[t.Name] / sum
	}
	return &weighted
}

// MeanOf returns the mean of some size over the variants of one type.
func (s *Set) MeanOf(typeIndex int, size func(*Query) float64) (mean float64) {
	var q Query
	variants := s.Types[typeIndex].Turns()
	for v := range variants {
		q = s.Variant(typeIndex, v)
		mean += size(&q) / float64(variants)
	}
	return mean
}

// IsOneQuery reports whether all queries replay the same trace, or choose from the same plans.
func (s *Set) IsOneQuery() bool {
	return len(s.Types) == 1 && s.Types[0].Turns() == 1 && s.Sequel == nil
}
