package sim

import (
	"slices"

	"github.com/dbsim/dbsim/internal/core/indexlist"
)

// priorities orders the new queries in the admission queue by priority, and within a priority by arrival. It
// remembers where each priority begins, so that an insertion needs no scan. Suspended queries stay ahead of them
// all, since they may hold locks that others wait for.
type priorities struct {
	ranks []int   // by class; 0 is the highest priority
	heads []int32 // by rank: the slot of its first query in the queue, or indexlist.None
	// overtook says that some query has gone ahead of another since the warm-up.
	overtook bool
}

// newPriorities returns nil if all classes have the same.
func newPriorities(classes []Class) *priorities {
	var levels []int
	for _, class := range classes {
		levels = append(levels, class.Priority)
	}
	slices.Sort(levels)
	levels = slices.Compact(levels)
	if len(levels) < 2 {
		return nil
	}
	slices.Reverse(levels)
	p := &priorities{heads: slices.Repeat([]int32{indexlist.None}, len(levels))}
	for _, class := range classes {
		p.ranks = append(p.ranks, slices.Index(levels, class.Priority))
	}
	return p
}

// promote moves a new query from the back of the queue to its priority's place.
func (p *priorities) promote(q *query, s *scheduler) {
	rank := p.ranks[q.class]
	if p.heads[rank] == indexlist.None {
		p.heads[rank] = int32(q.Slot)
	}
	for _, head := range p.heads[rank+1:] {
		if head != indexlist.None {
			s.links.Remove(q.queue, int32(q.Slot))
			s.links.InsertBefore(q.queue, int32(q.Slot), head)
			p.overtook = true
			return
		}
	}
}

// leave records that the new query at the front is about to be admitted.
func (p *priorities) leave(q *query, s *scheduler) {
	rank := p.ranks[q.class]
	next := s.links.Next(int32(q.Slot))
	p.heads[rank] = indexlist.None
	if next != indexlist.None && p.ranks[s.queries[next].class] == rank {
		p.heads[rank] = next
	}
}
