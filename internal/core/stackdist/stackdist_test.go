package stackdist

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// naiveStack has its top first.
type naiveStack []uint32

func (s *naiveStack) remove(page uint32) (depth int) {
	i := slices.Index(*s, page)
	if i >= 0 {
		*s = slices.Delete(*s, i, i+1)
	}
	return i + 1
}

func (s *naiveStack) touch(page uint32) int {
	depth := s.remove(page)
	*s = slices.Insert(*s, 0, page)
	return depth
}

func TestDepthsAgreeWithAList(t *testing.T) {
	for _, pages := range []uint32{1, 2, 70, 5000} {
		random := rand.New(rand.NewPCG(1, uint64(pages)))
		var stack Stack
		var want naiveStack
		for i := range 60_000 {
			page := random.Uint32N(1 + random.Uint32N(min(pages, uint32(i+1))))
			if random.IntN(20) == 0 {
				stack.Remove(page)
				want.remove(page)
			} else if got, want := stack.Touch(page), want.touch(page); got != want {
				t.Fatalf("%d pages, reference %d: depth %d, want %d", pages, i, got, want)
			}
			if stack.Len() != len(want) {
				t.Fatalf("%d pages, reference %d: length %d, want %d", pages, i, stack.Len(), len(want))
			}
		}
		if stack.holes.slots() > max(fewestSlots, 5*int(pages)) {
			t.Errorf("%d slots for %d pages", stack.holes.slots(), pages)
		}
	}
}

func TestPageAtDepthAgreesWithAList(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var stack Indexed
	var want naiveStack
	for i := range 60_000 {
		page := random.Uint32N(3000)
		stack.Touch(page)
		want.touch(page)
		depth := 1 + random.IntN(stack.Len())
		if got := stack.At(depth); got != want[depth-1] {
			t.Fatalf("reference %d: page %d at depth %d, want %d", i, got, depth, want[depth-1])
		}
	}
}

func TestTouchAllAgreesWithTouch(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var batched, single Stack
	for range 100 {
		pages := randomPages(random, random.IntN(2000), 3000)
		depths := make([]uint32, len(pages))
		batched.TouchAll(pages, depths)
		for i, page := range pages {
			if want := single.Touch(page); int(depths[i]) != want {
				t.Fatalf("depth %d, want %d", depths[i], want)
			}
		}
	}
}

func randomPages(random *rand.Rand, n int, pages uint32) []uint32 {
	picked := make([]uint32, n)
	for i := range picked {
		picked[i] = random.Uint32N(pages)
	}
	return picked
}

func BenchmarkMillionPages(b *testing.B) {
	pages := randomPages(rand.New(rand.NewPCG(1, 2)), 1<<22, 1<<20)
	depths := make([]uint32, len(pages))
	var stack Stack
	b.Run("Touch", func(b *testing.B) {
		for b.Loop() {
			for _, page := range pages {
				stack.Touch(page)
			}
		}
	})
	b.Run("TouchAll", func(b *testing.B) {
		for b.Loop() {
			stack.TouchAll(pages, depths)
		}
	})
}
