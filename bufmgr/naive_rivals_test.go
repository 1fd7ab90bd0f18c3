package bufmgr_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/dbsim/dbsim/bufmgr"
	"github.com/dbsim/dbsim/internal/core/rng"
)

// Naive models of W-TinyLFU and of the policies that weigh writes.

func naiveTinyLFU(windowPercent, period, most int) naiveModel {
	return func(s refString, c int) (misses int) {
		var window, probation, protected pageList
		main := c * (100 - windowPercent) / 100
		count, counted := map[int]int{}, 0
		for _, page := range s {
			if count[page] < most {
				count[page]++
				counted++
			}
			if counted == period*c {
				counted /= 2
				for p := range count {
					count[p] /= 2
				}
			}
			if probation.remove(page) {
				if protected.push(page); len(protected) > main*8/10 {
					probation.push(protected.pop())
				}
			}
			if window.touch(page) || protected.touch(page) || probation.has(page) {
				continue
			}
			misses++
			if window.push(page); len(window) <= c-main {
				continue
			}
			candidate := window.pop()
			if probation.push(candidate); len(probation)+len(protected) <= main {
				continue
			}
			if count[candidate] > count[probation[0]] {
				probation.pop()
			} else {
				probation.remove(candidate)
			}
		}
		return misses
	}
}

// naiveWriteAware starts a model of c frames. That is told of each reference, and
// returns the page that it evicts for it, or -1. It may look at which pages are dirty.
type naiveWriteAware func(c int, dirty map[int]bool) func(page int, write bool) (victim int)

func naiveCFLRU(percent int) naiveWriteAware {
	return func(c int, dirty map[int]bool) func(int, bool) int {
		var list pageList
		return func(page int, _ bool) int {
			victim := -1
			if !list.remove(page) && len(list) == c {
				victim = list[max(0, slices.IndexFunc(list[:c*percent/100], func(p int) bool { return !dirty[p] }))]
				list.remove(victim)
			}
			list.push(page)
			return victim
		}
	}
}

func naiveLRUWSR(c int, dirty map[int]bool) func(int, bool) int {
	var list pageList
	cold := map[int]bool{}
	return func(page int, _ bool) int {
		victim := -1
		if !list.remove(page) && len(list) == c {
			for victim = list.pop(); dirty[victim] && !cold[victim]; victim = list.pop() {
				cold[victim] = true
				list.push(victim)
			}
		}
		cold[page] = false
		list.push(page)
		return victim
	}
}

// replacementStream is what the manager draws from in these tests.
func replacementStream() *rand.Rand { return rng.New(0, "replacement") }

// naiveWATT keeps whole histories, and draws its samples as the manager does.
func naiveWATT(sample int, writeWeight float64) naiveWriteAware {
	return func(c int, _ map[int]bool) func(int, bool) int {
		var deck pageList
		uses, writes, loads, random := map[int][]int{}, map[int][]int{}, 0, replacementStream()
		return func(page int, write bool) int {
			victim, now := -1, loads/max(1, c/4)
			rate := func(epochs []int, kept int) (best float64) {
				for n := 1; n <= min(kept, len(epochs)); n++ {
					weight := float64(n)
					if n == 1 {
						weight = 0.1
					}
					best = max(best, weight/float64(now-epochs[len(epochs)-n]+1))
				}
				return best
			}
			value := func(p int) float64 { return rate(uses[p], 8) + float64(writeWeight*rate(writes[p], 4)) }
			if !deck.has(page) {
				if loads++; len(deck) < c {
					deck.push(page)
				} else {
					worst := 0
					for i := range min(sample, c) {
						j := i + random.IntN(c-i)
						if deck[i], deck[j] = deck[j], deck[i]; value(deck[i]) < value(deck[worst]) {
							worst = i
						}
					}
					victim, deck[worst] = deck[worst], page
				}
				uses[page], writes[page] = nil, nil
			}
			if uses[page] = slices.Compact(append(uses[page], now)); write {
				writes[page] = slices.Compact(append(writes[page], now))
			}
			return victim
		}
	}
}

func withoutWrites(model naiveWriteAware) naiveModel {
	return func(s refString, c int) (misses int) {
		refer, resident := model(c, nil), map[int]bool{}
		for _, page := range s {
			if !resident[page] {
				misses++
			}
			resident[page], resident[refer(page, false)] = true, false
		}
		return misses
	}
}

func TestWriteAwarePoliciesMatchNaiveModels(t *testing.T) {
	for _, c := range []struct {
		name   string
		params map[string]string
		model  naiveWriteAware
	}{
		{"cflru", nil, naiveCFLRU(50)},
		{"cflru", map[string]string{"clean_first": "0"}, naiveCFLRU(0)},
		{"cflru", map[string]string{"clean_first": "100%"}, naiveCFLRU(100)},
		{"lru-wsr", nil, naiveLRUWSR},
		{"watt", nil, naiveWATT(8, 1)},
		{"watt", map[string]string{"sample": "3", "write_weight": "4"}, naiveWATT(3, 4)},
	} {
		for _, frames := range []int{1, 2, 3, 5, 8, 20, 33, 64} {
			pool, dirty := seededPool(t, c.name, c.params, frames), map[int]bool{}
			refer, random := c.model(frames, dirty), rand.New(rand.NewPCG(uint64(frames), 3))
			for i, page := range seededString(uint64(frames)) {
				write := random.IntN(4) < page%3
				got, want := victimOf(pool, &bufmgr.Ref{Page: bufmgr.Page(page), Write: write}), refer(page, write)
				if got != want {
					t.Fatalf("%s %v, %d frames, reference %d: evicts %d, want %d", c.name, c.params, frames, i, got, want)
				}
				dirty[page], dirty[want] = dirty[page] || write, false
			}
		}
	}
}

func TestCFLRUTakesAPageThatWasWrittenAfterItWasPassed(t *testing.T) {
	s := newScene(t, "cflru", 4, map[string]string{"clean_first": "100%"})
	q := s.start(0)
	s.refer(q, "ABcde")
	expect(s, "pages", s.held(nil), "abde")
	s.SetDirty(s.Find('b'), false)
	s.refer(q, "f")
	expect(s, "pages", s.held(nil), "adef")
}

func TestTinyLFUKeepsPinnedPagesInItsWindow(t *testing.T) {
	s := newScene(t, "w-tinylfu", 4, nil)
	q := s.start(0)
	s.refer(q, "aabbccx")
	s.Pin(s.Find('x'))
	s.refer(q, "y")
	s.Unpin(s.Find('x'))
	s.refer(q, "z")
	expect(s, "pages, since x had to meet b in the end", s.held(nil), "bcyz")
}

func seededPool(t *testing.T, manager string, params map[string]string, frames int) *bufmgr.Pool {
	spec, err := bufmgr.Lookup(manager)
	if err != nil {
		t.Fatal(err)
	}
	pool, err := bufmgr.NewPool(bufmgr.PoolConfig{Frames: frames, Manager: spec, Params: params})
	if err != nil {
		t.Fatal(err)
	}
	return pool
}

// victimOf makes a reference, and returns the page that it evicted, or -1.
func victimOf(pool *bufmgr.Pool, r *bufmgr.Ref) int {
	victim, f, full := -1, pool.Find(r.Page), pool.Resident() == pool.Frames()
	if f != bufmgr.NoFrame {
		pool.Manager().Hit(f, r)
	} else {
		var evicted bufmgr.Eviction
		if f, evicted = pool.Fault(r); full {
			victim = int(evicted.Page)
		}
	}
	if r.Write {
		pool.SetDirty(f, true)
	}
	return victim
}
