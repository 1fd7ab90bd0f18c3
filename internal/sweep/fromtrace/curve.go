package fromtrace

import (
	"slices"

	"github.com/dbsim/dbsim/internal/core/stackdist"
)

// curve counts, for each depth in an LRU stack, the references found there.
// It is thus what each further frame earns. Depth 0 is unused.
type curve []int

// lruCurve takes pages numbered densely from 0.
func lruCurve(pages []uint32) curve {
	if len(pages) > 0 && int(slices.Max(pages)) == len(pages)-1 { // no page comes back, as in most of a million short queries
		return make(curve, len(pages)+1)
	}
	var stack stackdist.Stack
	hits := curve{0}
	for _, page := range pages {
		if depth := stack.Touch(page); depth == stackdist.Cold {
			hits = append(hits, 0)
		} else {
			hits[depth]++
		}
	}
	return hits
}

// loopCurve is the curve of MRU on a loop, where every frame after the first
// earns the same (Chou, footnote to section 3.3).
func loopCurve(pages, reuses int) curve {
	hits := make(curve, pages+1)
	for depth := 2; depth <= pages; depth++ {
		hits[depth] = reuses / pages
	}
	for depth := range reuses % pages { // a last, partial pass
		hits[min(2+depth, pages)]++
	}
	return hits
}

// pages is the number of distinct pages.
func (c curve) pages() int { return len(c) - 1 }

// hits is the number of hits in a set of the given size.
func (c curve) hits(frames int) int {
	sum := 0
	for _, n := range c[:min(frames, c.pages())+1] {
		sum += n
	}
	return sum
}

// knee returns the least size, from 1 to limit, at which hits exceed the price of the frames by the most.
func (c curve) knee(price float64, limit int) int {
	best, bestProfit, hits := 1, 0.0, 0
	for frames := 2; frames <= min(limit, c.pages()); frames++ {
		hits += c[frames]
		if profit := float64(hits) - price*float64(frames-1); profit > bestProfit {
			best, bestProfit = frames, profit
		}
	}
	return best
}

// quantile returns the least size that gets the given share of all possible hits.
func (c curve) quantile(share float64) int {
	wanted := share * float64(c.hits(c.pages()))
	for frames := 1; frames < c.pages(); frames++ {
		if wanted -= float64(c[frames]); wanted <= 0 {
			return frames
		}
	}
	return c.pages()
}
