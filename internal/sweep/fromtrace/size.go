package fromtrace

import (
	"cmp"
	"math"
	"slices"

	"github.com/dbsim/dbsim/trace"
)

// fewFiles is as many as a plan has at once. Lists of that many need no allocation.
const fewFiles = 16

// sizing is the user's rule for the sizes of sets.
type sizing struct {
	minHits, minGain float64
	maxFrames        int // 0 for no cap
}

// price is what a frame must earn in a query of so many references. Hits alone would let
// a long trace claim most of its footprint, since nearly any frame earns a hit in the end.
func (s sizing) price(references int) float64 { return max(s.minHits, s.minGain*float64(references)) }

func (s sizing) limit() int { return cmp.Or(s.maxFrames, math.MaxInt32) }

// sizeSets gives each use its knee. Where those of a phase exceed the budget, the uses that
// earn the most from a frame are served first, and the rest take the best size that is left.
func sizeSets(phase []*use, price float64, budget int) {
	for _, u := range phase {
		knee := u.curve.knee(price, budget)
		u.earnings = float64(u.curve.hits(knee)) / float64(knee)
	}
	byEarnings := append(make([]*use, 0, fewFiles), phase...)
	slices.SortStableFunc(byEarnings, func(a, b *use) int { return cmp.Compare(b.earnings, a.earnings) })
	spare := budget - len(phase) // each has one frame whatever happens
	for _, u := range byEarnings {
		u.hint.Size = u.curve.knee(price, 1+spare)
		if spare -= u.hint.Size - 1; u.hint.Size == 1 {
			u.hint.Policy = trace.SingleBuffer
		}
	}
}

// hotSet finds the hot point (Chou, section 2.2.3) that pays, on the LRU curve of the whole query.
// As in the hot set model, each file that is in use at once gets a frame at least.
func hotSet(whole curve, uses []*use, rule sizing, price float64) int {
	return min(max(whole.knee(price, rule.limit()), mostAtOnce(uses)), rule.limit())
}

// mostAtOnce counts the uses that overlap. They come in order of their first references.
func mostAtOnce(uses []*use) int {
	ends := make([]int, 0, fewFiles)
	for _, u := range uses {
		ends = append(ends, u.last)
	}
	slices.Sort(ends)
	most, ended := 0, 0
	for i, u := range uses {
		for ends[ended] < u.first {
			ended++
		}
		most = max(most, i+1-ended)
	}
	return most
}
