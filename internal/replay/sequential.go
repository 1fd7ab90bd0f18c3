package replay

import (
	"math"
	"slices"

	"github.com/dbsim/dbsim/bufmgr"
	"github.com/dbsim/dbsim/internal/core/indexlist"
	"github.com/dbsim/dbsim/internal/core/pageindex"
)

// sequential does a player's prefetch and prepurge (Hsu, Smith and Young 1999, section 4.3).
//
// The paper prepurges by putting a page at some depth in the LRU stack. So that
// it works under any policy, a page here is given up when as many pages have been
// loaded as lay below that depth, unless it was used again or evicted meanwhile.
type sequential struct {
	player   *player
	current  bufmgr.Frame // of the latest reference
	wanted   []uint64
	arriving []bufmgr.Frame
	nextUse  []int64 // by page, for a look-ahead policy

	links  indexlist.Links[bufmgr.Frame]
	doomed indexlist.List[bufmgr.Frame]
	due    []int64 // by frame: the count of loads at which it goes, or 0 if it is not doomed
	grace  int64
}

func newSequential(p *player) *sequential {
	s := &sequential{player: p}
	if p.Policy.Spec.NeedsFuture {
		s.nextUse = slices.Clone(p.firstUse)
	}
	if p.Prepurge != NoPrepurge {
		s.links, s.due = indexlist.New[bufmgr.Frame](p.Frames), make([]int64, p.Frames)
		s.grace = int64(math.Round((1 - p.Prepurge) * float64(p.Frames)))
	}
	return s
}

func (s *sequential) loads() int64 { return s.player.Misses + s.player.Prefetched }

// used follows every reference.
func (s *sequential) used(f bufmgr.Frame, r *bufmgr.Ref) {
	s.current = f
	s.spare(f)
	if s.nextUse != nil {
		s.nextUse[r.Page] = r.NextUse
	}
}

func (s *sequential) spare(f bufmgr.Frame) {
	if s.due != nil && s.due[f] != 0 {
		s.links.Remove(&s.doomed, f)
		s.due[f] = 0
	}
}

// makeRoom empties a frame for the page about to be loaded, if none is empty and a doomed page is due.
func (s *sequential) makeRoom() {
	pool, f := s.player.pool, s.doomed.Front()
	if f != bufmgr.NoFrame && s.due[f] <= s.loads() && pool.Resident() == pool.Frames() && !pool.Pinned(f) {
		s.spare(f)
		if pool.Dirty(f) {
			s.player.Writes++
		}
		pool.Drop(f)
	}
}

func (s *sequential) follow(step *runStep, ahead []int32) {
	p := s.player
	if s.due != nil && step.behind != pageindex.None {
		if f := p.pool.Find(bufmgr.Page(step.behind)); f != bufmgr.NoFrame && s.due[f] == 0 {
			s.links.PushBack(&s.doomed, f)
			s.due[f] = s.loads() + s.grace
		}
	}
	window := ahead[step.windowStart:step.windowEnd]
	numberOf := func(page uint64) bufmgr.Page { return bufmgr.Page(window[page-step.Run.High-1]) }
	s.wanted = step.Prefetch(s.wanted[:0], p.Prefetch, func(page uint64) bool {
		return page-step.Run.High <= uint64(len(window)) && p.pool.Find(numberOf(page)) != bufmgr.NoFrame
	})
	// One transfer's pages, and the page in use, must not evict each other.
	s.arriving = append(s.arriving[:0], s.current)
	p.pool.Pin(s.current)
	for _, page := range s.wanted {
		if page-step.Run.High > uint64(len(window)) || !s.load(numberOf(page)) {
			break
		}
	}
	for _, f := range s.arriving {
		p.pool.Unpin(f)
	}
}

// load reads a page ahead, and reports whether there was a frame for it.
func (s *sequential) load(page bufmgr.Page) bool {
	p := s.player
	r := &p.ref
	r.Page, r.Write, r.Ahead = page, false, true
	if s.nextUse != nil {
		r.NextUse, r.Uses = s.nextUse[page], p.uses[page]
	}
	p.Prefetched++
	s.makeRoom()
	f := p.fault(r)
	if r.Ahead = false; f == bufmgr.NoFrame {
		p.Prefetched--
		return false
	}
	s.spare(f)
	p.pool.Pin(f)
	s.arriving = append(s.arriving, f)
	return true
}
