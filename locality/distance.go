package locality

import (
	"math"

	"github.com/dbsim/dbsim/internal/core/stackdist"
)

// Histogram counts values in bins that double in width: 1, 2, 3 to 4, 5 to 8 and so on.
type Histogram []Bin

// Bin is the count of values from Low to High, inclusive.
type Bin struct {
	Low, High int
	Count     int64
}

func newHistogram(byClass []int64) Histogram {
	var h Histogram
	used := 0
	for class, count := range byClass {
		high := int(min(int64(1)<<class, math.MaxInt32))
		h = append(h, Bin{Low: int(int64(1)<<class/2 + 1), High: high, Count: count})
		if count > 0 {
			used = len(h)
		}
	}
	return h[:used]
}

// Total returns the number of values.
func (h Histogram) Total() int64 {
	var total int64
	for _, bin := range h {
		total += bin.Count
	}
	return total
}

// Distances counts the references from each one to the next of the same page
// (McCabe, section 3.2.5). Neighbours are at distance 1.
func (s *String) Distances() Histogram {
	var counts [32]int64
	for i, next := range s.next() {
		if int(next) < s.Len() {
			counts[class(next-uint32(i))]++
		}
	}
	return newHistogram(counts[:])
}

// Depths counts the LRU stack depths of all references but each page's first (McCabe, section 3.2.6).
func (s *String) Depths() Histogram {
	var counts [32]int64
	for _, depth := range s.depths() {
		if depth != stackdist.Cold {
			counts[class(depth)]++
		}
	}
	return newHistogram(counts[:])
}

// ChanceOfDistance returns the chance that a page comes again after low to high
// references, given that it does within the given number, if every reference
// picks at random among so many pages (McCabe's equation 5).
func ChanceOfDistance(low, high, references int, pages float64) float64 {
	within := func(distance int) float64 {
		if distance < 1 {
			return 0
		}
		return -math.Expm1(float64(min(distance, references)) * math.Log1p(-1/pages))
	}
	return (within(high) - within(low-1)) / within(references)
}
