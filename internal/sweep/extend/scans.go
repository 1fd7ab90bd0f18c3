package extend

import (
	"math/rand/v2"
	"slices"
)

// scanMoves moves the scans of one file, each as a whole. The file is divided into
// stretches as long as a typical scan, which trade places as pages do.
type scanMoves struct {
	first, end int32 // the old pages
	length     int32 // of a stretch
	seats      []seat
}

// newScanMoves takes the scans of the file's old pages.
func newScanMoves(cs *classes, first, end int32, scans []*scan, random *rand.Rand) *scanMoves {
	m := &scanMoves{first: first, end: end}
	var lengths []int32
	for _, s := range scans {
		if m.moves(s) {
			lengths = append(lengths, s.last-s.first+1)
		}
	}
	if len(lengths) == 0 {
		return m
	}
	slices.Sort(lengths)
	m.length = lengths[len(lengths)/2]
	used := make([]blockSet, (end-first+m.length-1)/m.length)
	for _, s := range scans {
		if m.moves(s) {
			used[m.stretch(s)] |= s.block
		}
	}
	var h histogram
	for _, in := range used {
		h[visits(in)]++
	}
	model, _ := fit(h)
	m.seats = make([]seat, len(used))
	cs.divide(model, 0, m.seats, func(i int) int { return visits(used[i]) }, random)
	return m
}

// moves is false for a scan of most of the file, which has nowhere to go.
func (m *scanMoves) moves(s *scan) bool {
	return s.last < m.end && 2*(s.last-s.first+1) <= m.end-m.first
}

func (m *scanMoves) stretch(s *scan) int32 {
	return (s.first + (s.last-s.first)/2 - m.first) / m.length
}

// shift is what to add to the scan's pages.
func (m *scanMoves) shift(cs classes, s *scan, pass, key uint64) int32 {
	if !m.moves(s) {
		return 0
	}
	from := m.stretch(s)
	by := (cs.move(from, m.seats[from], pass, key) - from) * m.length
	return min(max(by, m.first-s.first), m.end-1-s.last)
}
