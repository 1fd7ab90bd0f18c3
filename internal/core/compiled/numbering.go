package compiled

import (
	"cmp"
	"slices"
)

// sortPages renumbers the pages in their final order.
func (s *Set) sortPages() {
	lasts := func(p Page) bool { return InDatabase(s.Files[p.File].Kind) }
	order := make([]int32, len(s.Pages))
	for i := range order {
		order[i] = int32(i)
	}
	slices.SortFunc(order, func(i, j int32) int {
		a, b := s.Pages[i], s.Pages[j]
		switch {
		case a.File == b.File:
			return cmp.Compare(a.Number, b.Number)
		case lasts(a) == lasts(b):
			return cmp.Compare(a.File, b.File)
		case lasts(a):
			return -1
		}
		return 1
	})
	sorted, numbers := make([]Page, len(order)), make([]int32, len(order))
	for number, old := range order {
		sorted[number], numbers[old] = s.Pages[old], int32(number)
		if lasts(sorted[number]) {
			s.DatabasePages++
		}
	}
	s.Pages = sorted
	s.renumber(numbers)
}

func (s *Set) renumber(numbers []int32) {
	for _, t := range s.Types {
		for i := range t.Variants {
			t.Variants[i].renumber(numbers)
		}
	}
}

func (q *Query) renumber(numbers []int32) {
	for i := range q.Steps {
		if step := &q.Steps[i]; step.Op.IsReference() {
			step.Page = numbers[step.Page]
		}
	}
	for i, page := range q.Pages {
		q.Pages[i] = numbers[page]
	}
}

// WithFollowers returns a copy of the set in which the depth pages behind each
// database page have numbers too, as far as their file is known to reach.
// Prefetch reads such pages whether or not any query wants them.
func (s *Set) WithFollowers(depth int) *Set {
	wider := &Set{Files: s.Files, Waits: s.Waits, Types: slices.Clone(s.Types)}
	numbers := make([]int32, len(s.Pages))
	for i, page := range s.Pages {
		numbers[i] = int32(len(wider.Pages))
		wider.Pages = append(wider.Pages, page)
		if i >= s.DatabasePages {
			continue
		}
		for range depth {
			page.Number++
			if page.Number == 0 || page.Number == s.Files[page.File].Pages || i+1 < len(s.Pages) && s.Pages[i+1] == page {
				break
			}
			wider.Pages = append(wider.Pages, page)
		}
		wider.DatabasePages = len(wider.Pages)
	}
	for i := range wider.Types {
		variants := slices.Clone(wider.Types[i].Variants)
		for j := range variants {
			variants[j].Steps, variants[j].Pages = slices.Clone(variants[j].Steps), slices.Clone(variants[j].Pages)
		}
		wider.Types[i].Variants = variants
	}
	wider.renumber(numbers)
	wider.Sequel = s.renumberedSequel(numbers, len(wider.Pages))
	return wider
}

// Near returns the dense number of the page with the given number in the same
// file as another, if it has one and is at most reach pages from that other.
func (s *Set) Near(other int32, number uint64, reach int) (int32, bool) {
	from, to := max(0, int(other)-reach), min(len(s.Pages), int(other)+reach+1)
	file := s.Pages[other].File
	at, found := slices.BinarySearchFunc(s.Pages[from:min(to, s.DatabasePages)], number, func(p Page, number uint64) int {
		return cmp.Or(cmp.Compare(p.File, file), cmp.Compare(p.Number, number))
	})
	return int32(from + at), found
}
