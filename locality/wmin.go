package locality

import (
	"time"
)

// OptimalWrites returns the physical writes under WMIN (Hsu, Smith and Young,
// section 4.4.2), the offline-optimal bound for [String.WriteBuffer]. With foresight, it
// first writes out a page that will reach the age limit before it is written
// again, and otherwise the page whose next write, or drop, is furthest off.
// Without an age limit no policy writes less.
func (s *String) OptimalWrites(frames int, ageLimit time.Duration) int64 {
	steps := s.writeSteps()
	never := uint32(len(steps.pages))
	pool := newPriorityPool(frames, len(steps.pages))
	dirtySince := make([]time.Duration, s.Pages())
	var physical int64
	for i, page := range steps.pages {
		stillDirty := pool.take(uint32(i))
		if steps.times[i] == dropped {
			if stillDirty {
				physical--
				pool.put(never) // its frame is the first to be taken
			}
			continue
		}
		if !stillDirty {
			physical++
			pool.makeRoom()
			dirtySince[page] = steps.times[i]
		}
		next := steps.next[i]
		if ageLimit != NoAgeLimit && next != never && !s.isTemporary(page) && steps.times[next]-dirtySince[page] > ageLimit {
			next = never
		}
		pool.put(next)
	}
	return physical
}

// writeSteps is the writes of a string, and the drops of its temporary pages, in order.
type writeSteps struct {
	pages []uint32
	times []time.Duration // since the first reference, or dropped
	next  []uint32
}

const dropped time.Duration = -1

func (s *String) findWriteSteps() writeSteps {
	var steps writeSteps
	add := func(page uint32, at time.Duration) {
		steps.pages, steps.times = append(steps.pages, page), append(steps.times, at)
	}
	lives := s.temporaryLives()
	for i, page := range s.pages {
		if s.isWrite(i) {
			add(page, s.elapsed(i))
		}
		for ; len(lives) > 0 && int(lives[0].end) == i; lives = lives[1:] {
			add(lives[0].page, dropped)
		}
	}
	steps.next = nextUses(steps.pages, s.Pages())
	return steps
}
