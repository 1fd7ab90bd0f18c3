package extend

import "math/bits"

// blocks is the number of equal parts into which a trace is divided.
const blocks = 16

// blockSet has a bit for each block.
type blockSet uint16

// visits counts the blocks that use a page. Unless most do, blocks in a row
// count once, since a burst of references may lie across their borders.
func visits(s blockSet) int {
	if n := bits.OnesCount16(uint16(s)); n > blocks/2 {
		return n
	}
	return bits.OnesCount16(uint16(s &^ (s << 1)))
}

// histogram has a value for each number of visits, or of blocks.
type histogram [blocks + 1]float64

// visitsGiven has the chances of each number of visits, for a page that so many blocks use at random.
var visitsGiven = func() (chances [blocks + 1]histogram) {
	choose := func(n, k int) float64 {
		ways := 1.0
		for i := range k {
			ways *= float64(n-i) / float64(i+1)
		}
		return ways
	}
	for n := range chances {
		if n == 0 || n > blocks/2 {
			chances[n][n] = 1
			continue
		}
		for v := 1; v <= n; v++ { // ways to break n blocks into v rows, and to place those apart
			chances[n][v] = choose(n-1, v-1) * choose(blocks-n+1, v) / choose(blocks, n)
		}
	}
	return chances
}()

// asVisits turns the chances of each number of blocks into those of each number of visits.
func (h *histogram) asVisits() (byVisits histogram) {
	for n, p := range h {
		for v, given := range visitsGiven[n][:n+1] {
			byVisits[v] += p * given
		}
	}
	return byVisits
}
