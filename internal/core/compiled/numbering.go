package compiled

import (
	"cmp"
	"slices"

	"github.com/dbsim/dbsim/internal/core/chunked"
	"github.com/dbsim/dbsim/internal/core/cpucache"
	"github.com/dbsim/dbsim/internal/core/pageindex"
	"github.com/dbsim/dbsim/trace"
)

// numbering gives pages their first numbers, in order of use, while a set is built.
type numbering struct {
	// Each file has an index of its own, which is then mostly a plain array.
	files []filePages
	count int32
}

type filePages struct {
	index pageindex.Index
	pages chunked.List[pageState] // by their numbers in that index
}

type pageState struct {
	number int32
	// These are the serial numbers of the last queries to reference and to write the page.
	referenced, written int32
}

// rank returns the page's place among those of its file, and starts to fetch its state.
func (n *numbering) rank(file trace.FileID, page uint64) int32 {
	f := &n.files[file]
	rank := f.index.Number(0, page)
	if int(rank) == f.pages.Len() {
		f.pages.Append(pageState{number: n.count})
		n.count++
	} else {
		cpucache.Fetch(f.pages.At(int(rank)))
	}
	return rank
}

func (n *numbering) state(file trace.FileID, rank int32) *pageState {
	return n.files[file].pages.At(int(rank))
}

// sortInto gives the set its pages in their final order.
func (n *numbering) sortInto(s *Set) {
	numbers := make([]int32, n.count)
	s.Pages = make([]Page, 0, n.count)
	for _, lasts := range []bool{true, false} {
		s.DatabasePages = len(s.Pages)
		for id, file := range s.Files {
			if InDatabase(file.Kind) != lasts {
				continue
			}
			f, first := &n.files[id], len(s.Pages)
			for _, key := range f.index.All() {
				s.Pages = append(s.Pages, Page{Number: key.Page, File: trace.FileID(id)})
			}
			slices.SortFunc(s.Pages[first:], func(a, b Page) int { return cmp.Compare(a.Number, b.Number) })
			for i, page := range s.Pages[first:] {
				numbers[f.pages.At(int(f.index.Find(0, page.Number))).number] = int32(first + i)
			}
			*f = filePages{}
		}
	}
	s.packed.renumber(numbers)
}

// WithFollowers returns a copy of the set in which the depth pages behind each
// database page have numbers too, as far as their file is known to reach.
// Prefetch reads such pages whether or not any query wants them.
func (s *Set) WithFollowers(depth int) *Set {
	wider := *s
	wider.Pages, wider.numbers = nil, make([]int32, len(s.Pages))
	for i, page := range s.Pages {
		wider.numbers[i] = int32(len(wider.Pages))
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
	return &wider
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
