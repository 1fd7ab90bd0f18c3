package locality

import (
	"cmp"
	"maps"
	"slices"

	"github.com/dbsim/dbsim/internal/core/seqrun"
)

// Runs is a string's pseudo-sequential runs, by rising size (Hsu, Smith and
// Young, section 4.3). A reference joins a run if its page is at most 8 past or
// 16 before the run's highest. Each transaction follows its last 16 runs.
type Runs []RunClass

// RunClass sums up the runs of one size.
type RunClass struct {
	Size       int // distinct pages in each run
	Runs       int64
	References int64
	Span       int64   // pages from lowest to highest, inclusive, over all the runs
	Density    float64 // size over span, averaged over the runs
}

// Runs finds the runs. A reference that joins none is a run of one page.
func (s *String) Runs() Runs { return slices.Clone(s.runs()) }

func (s *String) findRuns() Runs {
	var single RunClass // by far the most common, and so spared the map
	classes := map[int]*RunClass{1: &single}
	s.walkRuns(func(int, uint32, *seqrun.Run) {}, func(run *seqrun.Run) {
		c := &single
		if run.Size > 1 {
			if c = classes[run.Size]; c == nil {
				c = new(RunClass)
				classes[run.Size] = c
			}
		}
		span := int64(run.High-run.Low) + 1
		*c = RunClass{run.Size, c.Runs + 1, c.References + int64(run.Length), c.Span + span, c.Density + ratio(run.Size, span)}
	})
	var runs Runs
	for c := range maps.Values(classes) {
		if c.Runs > 0 {
			c.Density /= float64(c.Runs)
			runs = append(runs, *c)
		}
	}
	slices.SortFunc(runs, func(a, b RunClass) int { return cmp.Compare(a.Size, b.Size) })
	return runs
}

// from returns the number of runs of at least the given size, and their pages.
func (r Runs) from(size int) (runs, pages int64) {
	for _, c := range r {
		if c.Size >= size {
			runs, pages = runs+c.Runs, pages+c.Runs*int64(c.Size)
		}
	}
	return runs, pages
}

// Remaining returns the pages still to come, on average, in a run that goes on
// past the given size. This is the paper's equation 5, whose denominator should be 1-L(x).
func (r Runs) Remaining(size int) float64 {
	runs, pages := r.from(size + 1)
	return ratio(pages, runs) - float64(size)
}

// PrefetchHazard returns the chance that a run which has reached the given size
// ends within so many more pages (equation 6): that prefetching more would be too much.
func (r Runs) PrefetchHazard(size, more int) float64 {
	reached, _ := r.from(size)
	outlasted, _ := r.from(size + more + 1)
	return ratio(reached-outlasted, reached)
}

// tracker follows the runs of one transaction.
type tracker struct {
	detector seqrun.Detector
	runs     [seqrun.Tracked]seqrun.Run
	began    [seqrun.Tracked]uint32
}

// walkRuns calls visit with the run of each reference, and the position at
// which that began, and calls ended once with each finished run.
func (s *String) walkRuns(visit func(position int, began uint32, run *seqrun.Run), ended func(*seqrun.Run)) {
	trackers := make([]*tracker, max(1, len(s.txnEnds)))
	var spare []*tracker
	var addresses [256]address
	for i := range s.pages {
		if i%len(addresses) == 0 { // looked up together, the waits for memory overlap
			for j, page := range s.pages[i:min(i+len(addresses), s.Len())] {
				addresses[j] = s.keys[page]
			}
		}
		txn, end := s.txnAt(i)
		if trackers[txn] == nil {
			if len(spare) == 0 {
				spare = append(spare, new(tracker))
			}
			trackers[txn], spare = spare[len(spare)-1], spare[:len(spare)-1]
		}
		t, at := trackers[txn], addresses[i%len(addresses)]
		step := t.detector.Observe(at.File, at.Page)
		run := &t.runs[step.Slot]
		if step.Run.Length == 1 {
			if run.Length > 0 {
				ended(run)
			}
			t.began[step.Slot] = uint32(i)
		}
		*run = step.Run
		visit(i, t.began[step.Slot], run)
		if i == end {
			t.finish(ended)
			trackers[txn], spare = nil, append(spare, t)
		}
	}
}

func (t *tracker) finish(ended func(*seqrun.Run)) {
	for slot := 0; slot < len(t.runs) && t.runs[slot].Length > 0; slot++ {
		ended(&t.runs[slot])
		t.runs[slot].Length = 0
	}
	t.detector.Reset()
}
