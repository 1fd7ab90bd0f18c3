package bufmgr

import "github.com/dbsim/dbsim/internal/core/indexlist"

type (
	frameLinks = indexlist.Links[Frame]
	frameList  = indexlist.List[Frame]
)

// firstUnpinned returns the unpinned frame nearest the front of the list, or NoFrame.
func (p *Pool) firstUnpinned(links frameLinks, list *frameList) Frame {
	f := list.Front()
	for f != NoFrame && p.Pinned(f) {
		f = links.Next(f)
	}
	return f
}

// lastUnpinned returns the unpinned frame nearest the back of the list, or NoFrame.
func (p *Pool) lastUnpinned(links frameLinks, list *frameList) Frame {
	f := list.Back()
	for f != NoFrame && p.Pinned(f) {
		f = links.Prev(f)
	}
	return f
}

// share returns that fraction of the pool's frames, rounded down.
func (p *Pool) share(fraction float64) int {
	const slack = 1e-7 // in binary, 0.29 * 100 falls just short of 29
	return int(float64(fraction*float64(p.Frames())) + slack)
}

// queue keeps all frames in one list, loading at the back and evicting from the
// front. It has every method of a Manager except Hit.
type queue struct {
	pool  *Pool
	links frameLinks
	order frameList
}

func newQueue(pool *Pool) queue {
	return queue{pool: pool, links: indexlist.New[Frame](pool.Frames())}
}

func (q *queue) Load(f Frame, _ *Ref) { q.links.PushBack(&q.order, f) }
func (q *queue) Drop(f Frame)         { q.links.Remove(&q.order, f) }
func (q *queue) tracked() int         { return q.order.Len() }

func (q *queue) Victim(*Ref) Frame {
	f := q.pool.firstUnpinned(q.links, &q.order)
	q.Drop(f)
	q.pool.expectVictims(q.links, &q.order)
	return f
}

// stack is a queue that evicts from the back.
type stack struct{ queue }

func (s *stack) Victim(*Ref) Frame {
	f := s.pool.lastUnpinned(s.links, &s.order)
	s.Drop(f)
	return f
}
