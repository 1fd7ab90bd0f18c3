package replay

import (
	"slices"

	"github.com/dbsim/dbsim/bufmgr"
	"github.com/dbsim/dbsim/internal/core/pageindex"
	"github.com/dbsim/dbsim/internal/readahead"
)

// sequential does a player's prefetch and prepurge. It is the readahead.File of the run at hand.
type sequential struct {
	player  *player
	reader  *readahead.Reader
	nextUse []int64 // by page, for a look-ahead policy

	current bufmgr.Frame // of the latest reference
	step    *runStep
	window  []int32        // the dense numbers of the pages that follow the run's highest
	pinned  []bufmgr.Frame // one transfer's pages, and the page in use, must not evict each other
}

func newSequential(p *player) *sequential {
	s := &sequential{player: p, reader: readahead.New(p.pool, p.Prefetch, p.Prepurge)}
	if p.Policy.Spec.NeedsFuture {
		s.nextUse = slices.Clone(p.firstUse)
	}
	return s
}

// used follows every reference.
func (s *sequential) used(f bufmgr.Frame, r *bufmgr.Ref) {
	s.current = f
	s.reader.Used(f)
	if s.nextUse != nil {
		s.nextUse[r.Page] = r.NextUse
	}
}

func (s *sequential) follow(step *runStep, ahead []int32) {
	s.step, s.window, s.pinned = step, ahead[step.windowStart:step.windowEnd], s.pinned[:0]
	s.pin(s.current)
	s.reader.Follow(step.Step, s)
	for _, f := range s.pinned {
		s.player.pool.Unpin(f)
	}
}

func (s *sequential) pin(f bufmgr.Frame) {
	s.player.pool.Pin(f)
	s.pinned = append(s.pinned, f)
}

// Page knows only the pages that the reader can ask for: the one just left behind, and those ahead.
func (s *sequential) Page(number uint64) (bufmgr.Page, bool) {
	switch high := s.step.Run.High; {
	case number <= high:
		return bufmgr.Page(s.step.behind), s.step.behind != pageindex.None
	case number-high <= uint64(len(s.window)):
		return bufmgr.Page(s.window[number-high-1]), true
	}
	return 0, false
}

func (s *sequential) Load(page bufmgr.Page) bool {
	p := s.player
	r := &p.ref
	r.Page, r.Write, r.Ahead = page, false, true
	if s.nextUse != nil {
		r.NextUse, r.Uses = s.nextUse[page], p.uses[page]
	}
	f := p.fault(r)
	if r.Ahead = false; f == bufmgr.NoFrame {
		return false
	}
	p.Prefetched++
	s.pin(f)
	return true
}
