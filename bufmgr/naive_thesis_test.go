package bufmgr_test

import (
	"math/rand/v2"
	"slices"

	"github.com/dbsim/dbsim/internal/core/rng"
	"github.com/dbsim/dbsim/trace"
)

// Naive models of the policies that Chou surveys.

type pageHistory struct{ loaded, last, next, uses, total int }

func (s refString) nextUse(i int) int {
	if gap := slices.Index(s[i+1:], s[i]); gap >= 0 {
		return i + 1 + gap
	}
	return 1 << 30
}

// naiveScored evicts the page with the lowest score.
func naiveScored(score func(pageHistory) int) naiveModel {
	return func(s refString, c int) (misses int) {
		history := make([]pageHistory, slices.Max(s)+1)
		for _, page := range s {
			history[page].total++
		}
		var pool pageList
		for now, page := range s {
			h := &history[page]
			if !pool.has(page) {
				if misses++; len(pool) == c {
					pool.remove(pool.lowest(func(p int) int { return score(history[p]) }))
				}
				pool.push(page)
				h.loaded, h.uses = now, 0
			}
			h.uses, h.last, h.next = h.uses+1, now, s.nextUse(now)
		}
		return misses
	}
}

// naiveOrdered keeps the pool in LRU order, and leaves the choice of a victim to pick.
func naiveOrdered(s refString, c int, pick func(pool pageList, missed int) int) (misses int) {
	var pool pageList
	for _, page := range s {
		if !pool.touch(page) {
			if misses++; len(pool) == c {
				pool.remove(pick(pool, page))
			}
			pool.push(page)
		}
	}
	return misses
}

func naiveLRU(s refString, c int) int {
	return naiveOrdered(s, c, func(pool pageList, _ int) int { return pool[0] })
}

func naiveVMIN(window int) naiveModel {
	return func(s refString, c int) (misses int) {
		var pool pageList
		next := map[int]int{}
		for now, page := range s {
			if !pool.remove(page) {
				if misses++; len(pool) == c {
					pool.remove(pool.lowest(func(p int) int { return -next[p] }))
				}
			}
			if next[page] = s.nextUse(now); next[page]-now <= window {
				pool.push(page)
			}
		}
		return misses
	}
}

func naivePFF(window int) naiveModel {
	return func(s refString, c int) (misses int) {
		var set pageList
		last, lastFault := map[int]int{}, -1
		for now, page := range s {
			if last[page] = now; set.touch(page) {
				continue
			}
			if misses++; now-lastFault > window {
				set = set.where(func(p int) bool { return now-last[p] <= window })
			}
			if lastFault = now; len(set) == c {
				set.pop()
			}
			set.push(page)
		}
		return misses
	}
}

func naiveWSClock(window, patience int) naiveModel {
	return func(s refString, c int) (misses int) {
		var frames pageList
		used, stamp, hand := map[int]bool{}, map[int]int{}, 0
		pick := func(now int) int {
			var passed pageList
			for step := 0; step < 2*c && len(passed) < patience; step++ {
				page := frames[hand%c]
				switch hand++; {
				case used[page]:
					used[page], stamp[page] = false, now
				case now-stamp[page] > window:
					return page
				default:
					passed.push(page)
				}
			}
			return passed.lowest(func(p int) int { return stamp[p] })
		}
		for now, page := range s {
			if used[page] = true; frames.has(page) {
				continue
			}
			if misses++; len(frames) < c {
				frames.push(page)
			} else {
				frames[slices.Index(frames, pick(now))] = page
			}
		}
		return misses
	}
}

func naiveSFIFO(percent int) naiveModel {
	return func(s refString, c int) (misses int) {
		var primary, secondary pageList
		for _, page := range s {
			if primary.has(page) {
				continue
			}
			if !secondary.remove(page) {
				misses++
			}
			if primary.push(page); len(primary) > c-c*percent/100 {
				secondary.push(primary.pop())
			}
			if len(secondary) > c*percent/100 {
				secondary.pop()
			}
		}
		return misses
	}
}

// naiveClock is the clock as a queue with reinsertion.
func naiveClock(setOnLoad bool) naiveModel {
	return func(s refString, c int) (misses int) {
		var queue pageList
		bit := map[int]bool{}
		for _, page := range s {
			if bit[page] = true; queue.has(page) {
				continue
			}
			for misses++; len(queue) == c; {
				if oldest := queue.pop(); bit[oldest] {
					bit[oldest] = false
					queue.push(oldest)
				}
			}
			queue.push(page)
			bit[page] = setOnLoad
		}
		return misses
	}
}

func levelOfPage(page int) int { return min(heightOfPage(page), 2) }

func byLevel(pool pageList) (levels [3]pageList) {
	for _, page := range pool {
		levels[levelOfPage(page)].push(page)
	}
	return levels
}

func naiveDS(s refString, c int) int {
	upper := max(1, c/10)
	quota := [3]int{max(1, c-2*upper), upper, upper}
	return naiveOrdered(s, c, func(pool pageList, missed int) int {
		levels, own := byLevel(pool), levelOfPage(missed)
		for level, pages := range levels {
			if len(levels[own]) < quota[own] && len(pages) > quota[level] {
				return pages[0]
			}
		}
		return slices.Concat(levels[own], levels[0], levels[1], levels[2])[0]
	})
}

func naiveGLRU(percent int) naiveModel {
	return func(s refString, c int) int {
		return naiveOrdered(s, c, func(pool pageList, _ int) int {
			levels := byLevel(pool)
			for _, pages := range levels[1:] {
				if len(pages) > c*percent/100 {
					return pages[0]
				}
			}
			return pool.lowest(levelOfPage)
		})
	}
}

func naiveKaplan(s refString, c int) (misses int) {
	var frames, recency pageList
	hand := 0
	pick := func(missed int) int {
		for _, pattern := range []trace.Pattern{trace.StraightSequential, trace.IndependentRandom, trace.LoopingHierarchical} {
			set := recency.where(func(p int) bool { return naiveFiles[fileOfPage(p)].pattern == pattern })
			spared := 1
			if naiveFiles[fileOfPage(missed)].pattern == pattern {
				spared = 0
			}
			if len(set) > spared {
				return set[len(set)-1-spared]
			}
		}
		hand++
		return frames[(hand-1)%c]
	}
	for _, page := range s {
		if recency.touch(page) {
			continue
		}
		if misses++; len(frames) < c {
			frames.push(page)
		} else {
			victim := pick(page)
			recency.remove(victim)
			frames[slices.Index(frames, victim)] = page
		}
		recency.push(page)
	}
	return misses
}

// naiveSIM has four pools: one each for LRU, FIFO and RAND, and last the real one. It draws as the manager does.
func naiveSIM(period int) naiveModel {
	return func(s refString, c int) (misses int) {
		var pools [4]struct {
			frames       pageList
			used, loaded map[int]int
			random       *rand.Rand
			misses       int
		}
		stream := replacementStream()
		for i := range pools {
			pools[i].used, pools[i].loaded, pools[i].random = map[int]int{}, map[int]int{}, stream
			if i < 3 {
				pools[i].random = rng.New(stream.Uint64(), "replacement")
			}
		}
		onDuty := 0
		for now, page := range s {
			for i, rule := range [...]int{0, 1, 2, onDuty} {
				pool := &pools[i]
				if pool.used[page] = now; pool.frames.has(page) {
					continue
				}
				pool.misses++
				switch pool.loaded[page] = now; {
				case len(pool.frames) < c:
					pool.frames.push(page)
				case rule == 2:
					pool.frames[pool.random.IntN(c)] = page
				default:
					times := [...]map[int]int{pool.used, pool.loaded}[rule]
					pool.frames[slices.Index(pool.frames, pool.frames.lowest(func(p int) int { return times[p] }))] = page
				}
			}
			if (now+1)%(period*c) == 0 {
				onDuty = pageList{0, 1, 2}.lowest(func(rule int) int { return pools[rule].misses })
				pools[0].misses, pools[1].misses, pools[2].misses = 0, 0, 0
			}
		}
		return pools[3].misses
	}
}
