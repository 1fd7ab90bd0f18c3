package bufmgr_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/dbsim/dbsim/bufmgr"
)

// naivePartitioner is a model of a policy that tells queries apart. refer returns the page evicted, or -1.
type naivePartitioner interface {
	refer(slot, page int) (victim int)
	leave(slot int)
}

const naiveSlots = 4

type naiveBIFO struct {
	c, favoured, left int
	queue             pageList
	loaded            [naiveSlots]pageList // nil until the slot's query has missed
}

func (m *naiveBIFO) refer(slot, page int) (victim int) {
	if victim = -1; m.queue.has(page) {
		return victim
	}
	if len(m.queue) == m.c {
		victim = m.queue[max(0, slices.IndexFunc(m.queue, func(p int) bool { return !m.loaded[m.favoured].has(p) }))]
		m.queue.remove(victim)
		for i := range m.loaded {
			m.loaded[i].remove(victim)
		}
	}
	m.queue.push(page)
	m.loaded[slot].push(page)
	if m.left--; m.left <= 0 {
		m.pass()
	}
	return victim
}

func (m *naiveBIFO) leave(slot int) {
	if m.loaded[slot] = nil; slot == m.favoured {
		m.pass()
	}
}

func (m *naiveBIFO) pass() {
	m.left = 0
	for step := 1; step <= naiveSlots && m.left == 0; step++ {
		if slot := (m.favoured + step) % naiveSlots; m.loaded[slot] != nil {
			m.favoured, m.left = slot, m.c
		}
	}
}

type naiveLocalLRU struct {
	c      int
	free   pageList
	parts  [naiveSlots]pageList
	active map[int]bool
}

func (m *naiveLocalLRU) refer(slot, page int) (victim int) {
	own := &m.parts[slot]
	victim, m.active[slot] = -1, true
	switch held := slices.Concat(m.parts[:]...); {
	case own.remove(page) || m.free.remove(page):
	case held.has(page):
		return victim
	case len(held)+len(m.free) < m.c:
	case len(*own) >= max(1, m.c/len(m.active)):
		victim = own.pop()
	case len(m.free) > 0:
		victim = m.free.pop()
	default:
		victim = m.parts[pageList{0, 1, 2, 3}.lowest(func(s int) int { return -len(m.parts[s]) })].pop()
	}
	own.push(page)
	return victim
}

func (m *naiveLocalLRU) leave(slot int) {
	m.free, m.parts[slot] = append(m.free, m.parts[slot]...), nil
	delete(m.active, slot)
}

func TestPartitionsMatchNaiveModels(t *testing.T) {
	for _, frames := range []int{1, 2, 3, 5, 8, 20, 33} {
		for name, model := range map[string]naivePartitioner{
			"bifo": &naiveBIFO{c: frames}, "local-lru": &naiveLocalLRU{c: frames, active: map[int]bool{}},
		} {
			pool, random := seededPool(t, name, nil, frames), rand.New(rand.NewPCG(uint64(frames), 5))
			for i, page := range seededString(uint64(frames)) {
				q := &bufmgr.Query{Slot: random.IntN(1 + random.IntN(naiveSlots))}
				if got, want := victimOf(pool, &bufmgr.Ref{Page: bufmgr.Page(page), Query: q}), model.refer(q.Slot, page); got != want {
					t.Fatalf("%s, %d frames, reference %d: evicts %d, want %d", name, frames, i, got, want)
				}
				if random.IntN(30) == 0 {
					pool.Manager().(bufmgr.Follower).Deactivate(q, true)
					model.leave(q.Slot)
				}
			}
		}
	}
}
