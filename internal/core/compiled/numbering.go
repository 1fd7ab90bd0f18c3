package compiled

import (
	"cmp"
	"slices"

	"github.com/dbsim/dbsim/internal/core/pageindex"
	"github.com/dbsim/dbsim/trace"
)

// numbering gives pages their first numbers while a set is built.
type numbering struct {
	files []filePages
	given int32 // numbers, in whole blocks
}

// filePages has an index of its own, which is then mostly a plain array. The
// index's numbers are turned into the set's by blocks, so that they need no table of their own.
type filePages struct {
	index  pageindex.Index
	blocks []int32 // the first number of each
}

const blockPages = 64

func (f *filePages) number(rank int32) int32 {
	return f.blocks[uint32(rank)/blockPages] + int32(uint32(rank)%blockPages)
}

// numbers gives one to each reference of a batch, unless its file is not among the given ones.
func (n *numbering) numbers(into []int32, batch []trace.Event, files []trace.FileID) {
	for i := range batch {
		if e := &batch[i]; int(e.File) < len(files) {
			n.files[files[e.File]].index.Expect(0, e.Page)
		}
	}
	for i := range batch {
		if e := &batch[i]; e.Op.IsReference() && int(e.File) < len(files) {
			f := &n.files[files[e.File]]
			rank := f.index.Number(0, e.Page)
			if int(rank) == len(f.blocks)*blockPages {
				f.blocks, n.given = append(f.blocks, n.given), n.given+blockPages
			}
			into[i] = f.number(rank)
		}
	}
}

// sortInto gives the set its pages in their final order.
func (n *numbering) sortInto(s *Set) {
	numbers, count := make([]int32, n.given), 0
	for i := range n.files {
		count += n.files[i].index.Len()
	}
	s.Pages = make([]Page, 0, count)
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
				numbers[f.number(f.index.Find(0, page.Number))] = int32(first + i)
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
