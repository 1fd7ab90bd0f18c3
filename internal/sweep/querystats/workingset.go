package querystats

import "time"

// timed is a reference at a moment of the query's virtual time.
type timed struct {
	at   time.Duration
	page int32
}

// References is a query's reference string with its times. The functions here
// weigh by time, because a query's references are far from evenly spaced.
type References []timed

// Timed returns the query's references.
func (q Query) Timed() (references References) {
	var now time.Duration
	for step := range q.set.NewReader().Steps(q.Query) {
		if now += step.CPU; !step.Op.IsReference() {
			continue
		}
		references = append(references, timed{now, step.Page})
		for range step.Repeats {
			now += step.Gap
			references = append(references, timed{now, step.Page})
		}
	}
	return references
}

func (r References) span() time.Duration { return r[len(r)-1].at - r[0].at }

// Intervals returns the time since the last reference to the same page, for every reference that has one.
func (r References) Intervals() (intervals []time.Duration) {
	last := map[int32]time.Duration{}
	for _, reference := range r {
		if before, ok := last[reference.page]; ok {
			intervals = append(intervals, reference.at-before)
		}
		last[reference.page] = reference.at
	}
	return intervals
}

// WorkingSet returns the missing-page rate in faults per second of CPU time,
// first references included, and the mean size of the working set: formulas 2 and 3.
func (r References) WorkingSet(window time.Duration) (missRate, size float64) {
	inWindow, oldest, faults, area := map[int32]int{}, 0, 0, 0.0
	for i, reference := range r {
		for ; reference.at-r[oldest].at > window; oldest++ {
			if inWindow[r[oldest].page]--; inWindow[r[oldest].page] == 0 {
				delete(inWindow, r[oldest].page)
			}
		}
		if inWindow[reference.page]++; inWindow[reference.page] == 1 {
			faults++
		}
		area += float64(reference.at-r[max(0, i-1)].at) * float64(len(inWindow))
	}
	return float64(faults) / r.span().Seconds(), area / float64(r.span())
}
