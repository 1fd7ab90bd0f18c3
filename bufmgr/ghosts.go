package bufmgr

import "github.com/dbsim/dbsim/internal/core/indexlist"

// ghost numbers a remembered page. Numbers are reused, and stay below the most
// pages remembered at once, so a manager can keep more about them in a slice.
type ghost int32

const noGhost ghost = indexlist.None

// ghosts is the history that scan-resistant policies keep: the identities of evicted pages, in one or two lists,
// oldest first. It needs no map of its own, because a ghost takes over its page's entry in the pool's table.
type ghosts struct {
	pool    *Pool
	links   indexlist.Links[ghost]
	lists   [2]indexlist.List[ghost]
	spare   []ghost
	entries []ghostEntry
}

const ghostBytes = 16 + linkBytes + 4 // its entry, its links and a place among the spare

type ghostEntry struct {
	page   Page
	list   uint8
	listed bool // in the pool's table, which a disowned page is not
}

func (h *ghosts) size(list uint8) int { return h.lists[list].Len() }

// recall returns the ghost of the page that is faulting, or noGhost. Call it at
// every fault, before any ghost is removed; a second call finds nothing.
func (h *ghosts) recall(page Page) ghost {
	if h.pool.faultEntry >= 0 {
		return noGhost
	}
	g := ghost(^h.pool.faultEntry)
	h.pool.faultEntry = 0
	h.entries[g].listed = false // the faulting page takes over the entry
	if h.entries[g].page != page {
		return noGhost
	}
	return g
}

// add remembers the page in f, which is being evicted.
func (h *ghosts) add(list uint8, f Frame) ghost {
	g := ghost(len(h.entries))
	if last := len(h.spare) - 1; last >= 0 {
		g = h.spare[last]
		h.spare = h.spare[:last]
	} else {
		h.entries = append(h.entries, ghostEntry{})
		h.links = h.links.Grow()
	}
	h.entries[g] = ghostEntry{page: h.pool.Page(f), list: list, listed: h.pool.frames[f].listed}
	h.links.PushBack(&h.lists[list], g)
	h.pool.unlist(f, entry(^g))
	return g
}

func (h *ghosts) remove(g ghost) {
	gone := h.entries[g]
	h.links.Remove(&h.lists[gone.list], g)
	h.spare = append(h.spare, g)
	if gone.listed {
		h.pool.table[uint32(gone.page)] = 0
	}
}

// forget removes the faulting page's ghost, and reports whether it had one.
func (h *ghosts) forget(page Page) bool {
	g := h.recall(page)
	if g != noGhost {
		h.remove(g)
	}
	return g != noGhost
}

// trim forgets the oldest of a list until at most limit are left.
func (h *ghosts) trim(list uint8, limit int) {
	for h.size(list) > max(limit, 0) {
		h.remove(h.lists[list].Front())
		h.expectRemovals(list)
	}
}

// ghostFilter tells a manager with one list of ghosts whether the faulting page had one. Victim must look before
// it adds a ghost, which could push that one out. Load must look too, because Victim is not called while a frame
// is empty.
type ghostFilter struct {
	ghosts
	found bool
}

func (h *ghostFilter) look(page Page) { h.found = h.found || h.forget(page) }

// returned reports whether the page that is being loaded had a ghost.
func (h *ghostFilter) returned(page Page) bool {
	found := h.found || h.forget(page)
	h.found = false
	return found
}
