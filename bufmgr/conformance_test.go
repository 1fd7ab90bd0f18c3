package bufmgr_test

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/dbsim/dbsim/bufmgr"
	"github.com/dbsim/dbsim/trace"
)

// These tests hold every global manager to the pool's rules, so a new one is covered as soon as it is registered.

// rig drives a pool as the timed simulator would, with several queries.
type rig struct {
	*bufmgr.Pool
	queries [3]bufmgr.Query
	ref     bufmgr.Ref
	misses  int
}

func eachGlobalManager(t *testing.T, test func(t *testing.T, spec bufmgr.Spec)) {
	for _, spec := range bufmgr.Specs() {
		if _, allocates := newRig(t, spec, 1).Manager().(bufmgr.Allocator); !allocates || spec.Name == "learned" { // it admits queries, but any frame can be its victim
			t.Run(spec.Name, func(t *testing.T) { test(t, spec) })
		}
	}
}

func newRig(t *testing.T, spec bufmgr.Spec, frames int) *rig {
	pool, err := bufmgr.NewPool(bufmgr.PoolConfig{Frames: frames, Manager: spec})
	if err != nil {
		t.Fatal(err)
	}
	r := &rig{Pool: pool}
	for slot := range r.queries {
		r.queries[slot].Slot = slot
		for _, file := range naiveFiles {
			r.queries[slot].Open = append(r.queries[slot].Open, &trace.Hint{Pattern: file.pattern})
		}
	}
	return r
}

// describe lets time pass, and makes up a reference to a page.
func (r *rig) describe(slot int, page bufmgr.Page) *bufmgr.Ref {
	number := int(uint32(page))
	file := fileOfPage(number)
	r.queries[slot].CPU += 2 * time.Millisecond
	r.ref = bufmgr.Ref{
		Page: page, Query: &r.queries[slot], Time: r.ref.Time + 20*time.Millisecond, NextUse: int64(number * 37 % 101), Uses: int64(number % 7),
		File: trace.FileID(file), Instance: uint16(file), Kind: naiveFiles[file].Kind, Height: uint8(heightOfPage(number)),
	}
	return &r.ref
}

func (r *rig) use(ref *bufmgr.Ref) bufmgr.Frame {
	f := r.Find(ref.Page)
	if f != bufmgr.NoFrame {
		r.Manager().Hit(f, ref)
		return f
	}
	r.misses++
	f, _ = r.Fault(ref)
	return f
}

// Pool.Fault panics on a pinned victim, and Pool.Check finds a lost frame.
func TestRandomPinsDropsAndPrefetches(t *testing.T) {
	eachGlobalManager(t, func(t *testing.T, spec bufmgr.Spec) {
		for _, frames := range []int{1, 2, 3, 5, 9, 24} {
			r, random := newRig(t, spec, frames), rand.New(rand.NewPCG(uint64(frames), 1))
			follower, follows := r.Manager().(bufmgr.Follower)
			full := make([]bool, frames)
			var pins []bufmgr.Frame
			for step := range 6000 {
				slot, some := random.IntN(len(r.queries)), bufmgr.Frame(random.IntN(frames))
				switch action := random.IntN(100); {
				case action < 5 && full[some] && !r.Pinned(some):
					r.Drop(some)
					full[some] = false
				case action < 25 && len(pins) > 0:
					at := random.IntN(len(pins))
					r.Unpin(pins[at])
					pins = slices.Delete(pins, at, at+1)
				case action == 27 && full[some]:
					r.Disown(some)
				case action == 25 && follows:
					follower.Deactivate(&r.queries[slot], step%2 == 0)
				case action == 26 && follows:
					follower.Close(&r.queries[slot], uint16(step%len(naiveFiles)))
				default:
					ref := r.describe(slot, bufmgr.Page(random.IntN(1+random.IntN(4*frames))))
					ref.Ahead = action > 90 && r.Find(ref.Page) == bufmgr.NoFrame
					f := r.use(ref)
					if f == bufmgr.NoFrame {
						if pinned := slices.Compact(slices.Sorted(slices.Values(pins))); len(pinned) < frames {
							t.Fatalf("%d frames: no victim with only %v pinned", frames, pinned)
						}
						continue
					}
					full[f] = true
					if r.SetDirty(f, action%3 == 0); action%4 == 0 && len(pins) <= frames {
						r.Pin(f)
						pins = append(pins, f)
					}
				}
				if err := r.Check(); err != nil {
					t.Fatalf("%d frames, step %d: %v", frames, step, err)
				}
			}
		}
	})
}

// sameMisses plays a string on two pools, plainly on one, and checks that they miss together.
func sameMisses(t *testing.T, spec bufmgr.Spec, other func(r *rig, slot int, page bufmgr.Page, times int)) {
	for _, frames := range []int{1, 3, 12, 30} {
		plain, varied := newRig(t, spec, frames), newRig(t, spec, frames)
		for i, page := range seededString(uint64(frames)) {
			slot, times := i/50%len(plain.queries), 1+i*i%7/2
			for range times {
				plain.use(plain.describe(slot, bufmgr.Page(page)))
			}
			if other(varied, slot, bufmgr.Page(page), times); plain.misses != varied.misses {
				t.Fatalf("%d frames, reference %d: %d misses, want %d", frames, i, varied.misses, plain.misses)
			}
		}
	}
}

func TestFoldingRepeatsIsExact(t *testing.T) {
	eachGlobalManager(t, func(t *testing.T, spec bufmgr.Spec) {
		if !spec.FoldsRepeats {
			return
		}
		sameMisses(t, spec, func(r *rig, slot int, page bufmgr.Page, times int) {
			if r.Find(page) == bufmgr.NoFrame {
				r.use(r.describe(slot, page))
				times--
			}
			for i := range times {
				if ref := r.describe(slot, page); i == times-1 {
					ref.Repeats = times - 1
					r.use(ref)
				}
			}
		})
	})
}

func TestFirstUseOfAPrefetchedPageIsNoReuse(t *testing.T) {
	eachGlobalManager(t, func(t *testing.T, spec bufmgr.Spec) {
		if spec.VariableSpace { // these size themselves by faults and positions, which prefetch changes
			return
		}
		sameMisses(t, spec, func(r *rig, slot int, page bufmgr.Page, times int) {
			for range times {
				ref := r.describe(slot, page)
				if ref.Ahead = r.Find(page) == bufmgr.NoFrame; ref.Ahead {
					r.use(ref)
				}
				ref.Ahead = false
				r.use(ref)
			}
		})
	})
}

// When a copy of the database is replaced, its numbers are used again with other high bits.
func TestReusedNumbersAreNewPages(t *testing.T) {
	const numbers = 12 * 20 // keeps each page's file and height
	eachGlobalManager(t, func(t *testing.T, spec bufmgr.Spec) {
		if spec.NeedsFuture || spec.Hoards {
			return
		}
		reused, fresh := newRig(t, spec, 10), newRig(t, spec, 10)
		for i, page := range seededString(5) {
			generation := i / 40
			if i%40 == 0 {
				for f := range reused.Resident() {
					reused.Disown(bufmgr.Frame(f))
				}
			}
			reused.use(reused.describe(0, bufmgr.Page(generation)<<32+bufmgr.Page(page%15)))
			if fresh.use(fresh.describe(0, bufmgr.Page(generation*numbers+page%15))); reused.misses != fresh.misses {
				t.Fatalf("reference %d: %d misses, want %d", i, reused.misses, fresh.misses)
			}
		}
	})
}

func TestSteadyStateDoesNotAllocate(t *testing.T) {
	eachGlobalManager(t, func(t *testing.T, spec bufmgr.Spec) {
		r, s := newRig(t, spec, 16), seededString(2)
		follower, follows := r.Manager().(bufmgr.Follower)
		play := func() {
			for i, page := range s {
				if r.use(r.describe(i%2, bufmgr.Page(page))); follows && i%100 == 0 {
					follower.Deactivate(&r.queries[0], true)
				}
			}
		}
		if play(); testing.AllocsPerRun(5, play) > 0 {
			t.Error("it allocates after warming up")
		}
	})
}
