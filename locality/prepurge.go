package locality

import (
	"github.com/dbsim/dbsim/internal/core/seqrun"
)

// PrepurgeHazard is the chance that a page, last referenced by a run that had
// then reached a size from Low to High, is referenced by another run while it is
// still in an LRU pool (Hsu, Smith and Young, section 4.3.2). Where it is high,
// giving up such pages early would cost hits.
type PrepurgeHazard struct {
	Frames    int
	Low, High int
	Pages     int64   // the occasions on which such a run left a page
	Hazard    float64 // by any transaction
	Own       float64 // by the same transaction
}

// PrepurgeHazards measures the hazard for each size of pool and each class of run that occurs.
func (s *String) PrepurgeHazards(frames []int) []PrepurgeHazard {
	type counts struct{ all, own int64 }
	var left [32]int64 // by class
	sizes, depths, next := newLadder(frames), s.depths(), s.next()
	reused := make([][32]counts, len(sizes.steps)+1) // by the smallest pool that still had the page, then class
	type use struct {
		began uint32 // names the run
		class uint8
	}
	lastUse := make([]use, s.Pages())
	s.walkRuns(func(i int, began uint32, run *seqrun.Run) {
		last := &lastUse[s.pages[i]]
		if hits(depths[i], s.Pages()) && last.began != began {
			left[last.class]++
			c := &reused[sizes.rung(depths[i])][last.class]
			c.all++
			if s.txns == nil || s.txns[last.began] == s.txns[i] {
				c.own++
			}
		}
		*last = use{began, uint8(class(uint32(run.Size)))}
		if int(next[i]) == s.Len() {
			left[last.class]++
		}
	}, func(*seqrun.Run) {})

	var hazards []PrepurgeHazard
	for _, size := range frames {
		for class, bin := range newHistogram(left[:]) {
			var sum counts
			for _, byClass := range reused[:sizes.place(size)+1] {
				sum = counts{sum.all + byClass[class].all, sum.own + byClass[class].own}
			}
			if bin.Count > 0 {
				hazards = append(hazards, PrepurgeHazard{size, bin.Low, bin.High, bin.Count, ratio(sum.all, bin.Count), ratio(sum.own, bin.Count)})
			}
		}
	}
	return hazards
}
