package stackdist

import (
	"slices"

	"github.com/dbsim/dbsim/internal/core/pageindex"
	"github.com/dbsim/dbsim/internal/input/usererr"
	"github.com/dbsim/dbsim/trace"
)

// Numbering numbers the pages of a trace as a [Stack] wants them. The zero value is ready.
type Numbering struct {
	pageindex.Index
	numbers []int32
}

// Append adds the page of each reference in the batch to pages.
func (n *Numbering) Append(pages []uint32, batch []trace.Event) ([]uint32, error) {
	n.numbers = n.Numbers(n.numbers[:0], batch)
	if n.Len() > MaxPages {
		return nil, usererr.Errorf("the trace has more than %d distinct pages; estimate its curve with `dbsim analyze mrc --sample`", MaxPages)
	}
	for _, number := range n.numbers {
		if number != pageindex.None {
			pages = append(pages, uint32(number))
		}
	}
	return pages, nil
}

// stretch is how many references go through one stage before the next has its
// turn, so that each stage's tables stay in the processor's cache for a while.
const stretch = 1 << 20

// Count streams a trace and returns the number of references at each depth,
// from [Cold] to the number of distinct pages.
func Count(source trace.Source) ([]int64, error) {
	var (
		numbering     Numbering
		stack         Stack
		pages, depths []uint32
	)
	counts := make([]int64, 1)
	flush := func() {
		depths = slices.Grow(depths[:0], len(pages))[:len(pages)]
		stack.TouchAll(pages, depths)
		counts = append(counts, make([]int64, stack.Len()+1-len(counts))...)
		for _, depth := range depths {
			counts[depth]++
		}
		pages = pages[:0]
	}
	err := trace.EachBatch(source, func(batch []trace.Event) (err error) {
		if pages, err = numbering.Append(pages, batch); len(pages) >= stretch {
			flush()
		}
		return err
	})
	flush()
	return counts, err
}
