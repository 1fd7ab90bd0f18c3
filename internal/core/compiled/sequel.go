package compiled

import (
	"iter"
	"slices"
)

// Redraw makes a query that is like a variant but for its pages, and reports false if the variant is to
// run as it is. The new query's slices are reused, so it must be the caller's own.
type Redraw func(into, variant *Query, turn Turn) bool

// Turn says which variant is due.
type Turn struct {
	Type, Variant int
	Pass          uint64 // how often the type has been through its variants
}

// Caveat is a warning for runs whose pool has at least so many frames for each shared copy of the database.
type Caveat struct {
	Frames int
	Text   string
}

// Span is pages of one file with consecutive numbers.
type Span struct{ First, Count uint64 }

// CopyFrom makes q like another, with steps and pages that may be changed.
func (q *Query) CopyFrom(other *Query) {
	steps, pages := q.Steps[:0], q.Pages[:0]
	*q = *other
	q.Steps, q.Pages = steps, pages
	q.Steps, q.Pages = append(q.Steps, other.Steps...), append(q.Pages, other.Pages...)
}

// Widen gives numbers to more pages of tables and indexes. The spans are by file, ascending, and may
// take in pages that have numbers. It returns the new number for each old one.
func (s *Set) Widen(spans [][]Span) []int32 {
	room := len(s.Pages)
	for _, span := range slices.Concat(spans...) {
		room += int(span.Count)
	}
	pages, numbers := make([]Page, 0, room), make([]int32, 0, len(s.Pages))
	keep := func(page Page) { numbers, pages = append(numbers, int32(len(pages))), append(pages, page) }
	for first, end := range s.FileRanges() {
		known := s.Pages[first:end]
		file := known[0].File
		for _, span := range spans[file] {
			for i := range span.Count {
				number := span.First + i
				for ; len(known) > 0 && known[0].Number < number; known = known[1:] {
					keep(known[0])
				}
				if len(known) == 0 || known[0].Number > number {
					pages = append(pages, Page{Number: number, File: file})
				}
			}
		}
		for _, page := range known {
			keep(page)
		}
	}
	others := s.Pages[s.DatabasePages:]
	s.DatabasePages = len(pages)
	for _, page := range others {
		keep(page)
	}
	s.Pages = pages
	s.renumber(numbers)
	return numbers
}

// FileRanges yields the dense numbers of each table and index: its first, and that after its last.
func (s *Set) FileRanges() iter.Seq2[int32, int32] {
	return func(yield func(first, end int32) bool) {
		for first, end := 0, 1; end <= s.DatabasePages; end++ {
			if end == s.DatabasePages || s.Pages[end].File != s.Pages[first].File {
				if !yield(int32(first), int32(end)) {
					return
				}
				first = end
			}
		}
	}
}

// renumberedSequel is the set's sequel for a copy in which its pages have other numbers.
func (s *Set) renumberedSequel(numbers []int32, pages int) func(seed uint64) (Redraw, error) {
	if s.Sequel == nil {
		return nil
	}
	back := make([]int32, pages)
	for old, number := range numbers {
		back[number] = int32(old)
	}
	return func(seed uint64) (Redraw, error) {
		redraw, err := s.Sequel(seed)
		var original Query
		return func(into, variant *Query, turn Turn) bool {
			original.CopyFrom(variant)
			original.renumber(back)
			drawn := redraw(into, &original, turn)
			if drawn {
				into.renumber(numbers)
			}
			return drawn
		}, err
	}
}
