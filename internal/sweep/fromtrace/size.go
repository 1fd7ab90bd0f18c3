package fromtrace

import (
	"cmp"
	"math"
	"slices"

	"github.com/dbsim/dbsim/trace"
)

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
	earnings := map[*use]float64{}
	for _, u := range phase {
		knee := u.curve.knee(price, budget)
		earnings[u] = float64(u.curve.hits(knee)) / float64(knee)
	}
	byEarnings := slices.Clone(phase)
	slices.SortStableFunc(byEarnings, func(a, b *use) int { return cmp.Compare(earnings[b], earnings[a]) })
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
func hotSet(steps []step, uses []*use, rule sizing, price float64) (frames, pages int) {
	byFile, firstNumber := map[trace.FileID]*use{}, map[*use]uint32{}
	for _, u := range uses {
		byFile[u.file], firstNumber[u] = u, uint32(pages)
		pages += len(u.numbers)
	}
	numbers := make([]uint32, 0, len(steps))
	for i := range steps {
		if e := &steps[i]; e.Op.IsReference() {
			u := byFile[e.File]
			numbers = append(numbers, firstNumber[u]+u.numbers[e.Page])
		}
	}
	knee := lruCurve(numbers).knee(price, rule.limit())
	return min(max(knee, mostAtOnce(uses)), rule.limit()), pages
}

// mostAtOnce counts the uses that overlap. They come in order of their first references.
func mostAtOnce(uses []*use) int {
	ends := make([]int, len(uses))
	for i, u := range uses {
		ends[i] = u.last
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
