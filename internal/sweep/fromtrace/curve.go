package fromtrace

import (
	"math/bits"
	"slices"

	"github.com/dbsim/dbsim/internal/core/stackdist"
)

// curve counts, for each depth in an LRU stack, the references found there.
// It is thus what each further frame earns. Depth 0 is unused.
type curve []int32

// lruStack makes the curve of a string of pages that are numbered from 0 in order of first use.
type lruStack struct {
	pending []uint32 // not yet counted
	deep    *stackdist.Stack
	depths  []uint32
	hits    curve
}

func (s *lruStack) reset() { s.pending, s.deep, s.hits = s.pending[:0], nil, append(s.hits[:0], 0) }

func (s *lruStack) touch(page uint32) {
	const atOnce = 1024
	if s.pending = append(s.pending, page); len(s.pending) == atOnce {
		s.countDeep()
	}
}

// curve is called once, after the last touch.
func (s *lruStack) curve() curve {
	if s.deep == nil && len(s.pending) <= shortString {
		s.countShort()
	} else {
		s.countDeep()
	}
	return s.hits
}

const shortString = 64

// countShort keeps a bit for each position that is its page's latest. Most of a million short queries need no more.
func (s *lruStack) countShort() {
	var positionOf [shortString]uint8
	latest := uint64(0)
	for i, page := range s.pending {
		if int(page) == s.hits.pages() {
			s.hits = append(s.hits, 0)
		} else {
			s.hits[bits.OnesCount64(latest>>positionOf[page])]++
			latest &^= 1 << positionOf[page]
		}
		positionOf[page], latest = uint8(i), latest|1<<uint(i)
	}
}

func (s *lruStack) countDeep() {
	if s.deep == nil {
		s.deep = new(stackdist.Stack)
	}
	s.depths = slices.Grow(s.depths[:0], len(s.pending))[:len(s.pending)]
	s.deep.TouchAll(s.pending, s.depths)
	for _, depth := range s.depths {
		if depth == stackdist.Cold {
			s.hits = append(s.hits, 0)
		} else {
			s.hits[depth]++
		}
	}
	s.pending = s.pending[:0]
}

// loopCurve is the curve of MRU on a loop, where every frame after the first
// earns the same (Chou, footnote to section 3.3).
func loopCurve(pages, reuses int) curve {
	hits := make(curve, pages+1)
	for depth := 2; depth <= pages; depth++ {
		hits[depth] = int32(reuses / pages)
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
		sum += int(n)
	}
	return sum
}

// knee returns the least size, from 1 to limit, at which hits exceed the price of the frames by the most.
func (c curve) knee(price float64, limit int) int {
	best, bestProfit, hits := 1, 0.0, 0
	for frames := 2; frames <= min(limit, c.pages()); frames++ {
		hits += int(c[frames])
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
