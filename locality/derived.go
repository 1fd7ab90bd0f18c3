package locality

import (
	"slices"
	"sync"
	"time"

	"github.com/dbsim/dbsim/internal/core/stackdist"
)

// deriveOnDemand arranges for the columns that several measures share to be worked out at most once.
func (s *String) deriveOnDemand() {
	s.depths = sync.OnceValue(func() []uint32 {
		depths := make([]uint32, s.Len())
		new(stackdist.Stack).TouchAll(s.pages, depths)
		return depths
	})
	s.next = sync.OnceValue(func() []uint32 { return nextUses(s.pages, s.Pages()) })
	s.firsts = sync.OnceValue(func() []uint32 {
		firsts := make([]uint32, 0, s.Pages())
		for i, page := range s.pages {
			if int(page) == len(firsts) {
				firsts = append(firsts, uint32(i))
			}
		}
		return firsts
	})
	s.counts = sync.OnceValue(func() []uint32 { return tally[uint32](s.pages, s.Pages()) })
	s.popular = sync.OnceValue(s.byPopularity)
	s.writeSteps = sync.OnceValue(s.findWriteSteps)
	s.runs = sync.OnceValue(s.findRuns)
	s.curve = sync.OnceValue(func() *Curve { return curveOfDepths(tally[int64](s.depths(), s.Pages()+1)) })
}

// nextUses gives each position the next one with the same page, or len(pages).
func nextUses(pages []uint32, distinct int) []uint32 {
	next := make([]uint32, len(pages))
	soonest := slices.Repeat([]uint32{uint32(len(pages))}, distinct)
	for i, page := range slices.Backward(pages) {
		next[i], soonest[page] = soonest[page], uint32(i)
	}
	return next
}

// tally counts each value, which must be below limit.
func tally[N uint32 | int64](values []uint32, limit int) []N {
	counts := make([]N, limit)
	for _, value := range values {
		counts[value]++
	}
	return counts
}

// eachGroup hands visit the positions of each key in turn, in rising order.
func eachGroup(keys []uint32, distinct int, visit func(key int, positions []uint32)) {
	ends := tally[uint32](keys, distinct)
	var start uint32
	for key, size := range ends {
		ends[key], start = start, start+size
	}
	positions := make([]uint32, len(keys))
	for i, key := range keys {
		positions[ends[key]] = uint32(i)
		ends[key]++
	}
	start = 0
	for key, end := range ends {
		visit(key, positions[start:end])
		start = end
	}
}

// byPopularity lists the pages, the most referenced first; ties go by first use.
func (s *String) byPopularity() []uint32 {
	keys := make([]uint64, s.Pages())
	for page, count := range s.counts() {
		keys[page] = uint64(^count)<<32 | uint64(page)
	}
	slices.Sort(keys)
	pages := make([]uint32, len(keys))
	for rank, key := range keys {
		pages[rank] = uint32(key)
	}
	return pages
}

// inverse turns a list of all pages into each page's place in it.
func inverse(order []uint32) []uint32 {
	places := make([]uint32, len(order))
	for place, page := range order {
		places[page] = uint32(place)
	}
	return places
}

func (s *String) isWrite(position int) bool { return s.writes != nil && s.writes[position] }

// txnAt returns the transaction of a reference, and the position of that transaction's last.
func (s *String) txnAt(position int) (txn uint32, end int) {
	if s.txns == nil {
		return 0, s.Len() - 1
	}
	return s.txns[position], int(s.txnEnds[s.txns[position]])
}

// elapsed is the time from the first reference, or 0 if the trace has no times.
func (s *String) elapsed(position int) time.Duration {
	if s.times == nil {
		return 0
	}
	return s.times[position] - s.times[0]
}

// hits reports whether a reference of the given depth hits in an LRU pool.
func hits(depth uint32, frames int) bool { return depth != stackdist.Cold && int(depth) <= frames }

func ratio[A, B int | int64 | uint32 | float64](a A, b B) float64 { return float64(a) / float64(b) }
