package bufmgr

import (
	"bytes"

	"github.com/dbsim/dbsim/internal/core/cpucache"
)

// This file is software prefetching. The tables of a large pool do not fit in the CPU's caches, so most
// references would stall on main memory. Prefetching overlaps those stalls, and changes no result.

// expecter is a manager that can prefetch its state for these frames and ghosts.
type expecter interface{ expect(frames, ghosts []int32) }

// ExpectEvery is the number of references between calls to [Pool.Expect].
const ExpectEvery = 16

// Expect tells the pool the dense numbers of the references to come, from the
// next one on. It is optional, and only makes a large pool faster.
func (p *Pool) Expect(numbers []int32) {
	if len(numbers) < 3*ExpectEvery {
		return
	}
	cpucache.FetchEach(p.table, numbers[2*ExpectEvery:3*ExpectEvery])
	if p.expecter == nil {
		return
	}
	// The last call fetched the entries of these.
	frames := &p.expected[0]
	ghosts := &p.expected[1]
	table := p.table
	for i, number := range (*[ExpectEvery]int32)(numbers[ExpectEvery:]) {
		if uint(number) < uint(len(table)) {
			frames[i], ghosts[i] = orZero(table[number]-1), orZero(^table[number])
		}
	}
	p.expecter.expect(frames[:], ghosts[:])
}

// ExpectAll is [Pool.Expect] for a harness that knows only a few references ahead, such as those of
// one query. It waits once for all their entries in the page table, and overwrites the numbers.
func (p *Pool) ExpectAll(numbers []int32) {
	cpucache.FetchEach(p.table, numbers)
	if p.expecter == nil {
		return
	}
	for i, number := range numbers {
		if uint(number) < uint(len(p.table)) {
			numbers[i] = orZero(p.table[number] - 1)
		}
	}
	p.expecter.expect(numbers, nil)
}

// orZero is max(e, 0) without a branch to mispredict. Fetching number 0 in vain costs nothing.
func orZero(e entry) int32 { return int32(e &^ (e >> 31)) }

func (q *queue) expect(frames, _ []int32)    { cpucache.FetchEach(q.links, frames) }
func (s *segments) expect(frames, _ []int32) { cpucache.FetchEach(s.links, frames) }
func (m *s3fifo) expect(_, ghosts []int32)   { m.ghosts.fetch(ghosts) }

func (m *local) expect(frames, _ []int32) {
	cpucache.FetchEach(m.links, frames)
	cpucache.FetchEach(m.owner, frames)
}

func (m *clockSweep) expect(frames, _ []int32) {
	cpucache.FetchEach(m.usage, frames)
	cpucache.FetchEach(m.unread, frames)
}

func (m *arc) expect(frames, ghosts []int32) {
	cpucache.FetchEach(m.links, frames)
	m.ghosts.fetch(ghosts)
}

func (h *ghosts) fetch(numbers []int32) {
	cpucache.FetchEach(h.links, numbers)
	cpucache.FetchEach(h.entries, numbers)
}

// expectVictims prefetches the state of a list's first two frames. Each call uses
// what the one before has fetched, since a list can be followed only a step at a time.
func (p *Pool) expectVictims(links frameLinks, list *frameList) {
	const fitsInCache = 1024 // frames
	if len(p.frames) > fitsInCache {
		p.fetchVictims(links, list)
	}
}

func (p *Pool) fetchVictims(links frameLinks, list *frameList) {
	if list.Len() > 1 {
		first := list.Front()
		second := links.Next(first)
		links.Fetch(second)
		cpucache.Fetch(&p.frames[second])
		p.fetchEntry(p.frames[first].page)
	}
}

// expectRemovals is expectVictims for ghosts.
func (h *ghosts) expectRemovals(list uint8) {
	if h.size(list) > 1 {
		first := h.lists[list].Front()
		second := h.links.Next(first)
		h.links.Fetch(second)
		cpucache.Fetch(&h.entries[second])
		h.pool.fetchEntry(h.entries[first].page)
	}
}

// expectSweep prefetches the entry of a frame that a hand will reach soon.
func (p *Pool) expectSweep(hand Frame) {
	const lead = 8
	if int(hand)+lead < len(p.frames) {
		p.fetchEntry(p.frames[hand+lead].page)
	}
}

// expectVictim prefetches the entry of the next unused frame after a victim, if that is near.
func (m *clockSweep) expectVictim(last Frame) {
	const fitsInCache, near = 1 << 15, 16 // frames
	if next := int(last) + 1; len(m.usage) > fitsInCache {
		if at := bytes.IndexByte(m.usage[next:min(next+near, len(m.usage))], 0); at >= 0 {
			m.pool.fetchEntry(m.pool.frames[next+at].page)
		}
	}
}

func (p *Pool) fetchEntry(page Page) { cpucache.Fetch(&p.table[uint32(page)]) }
