package bufmgr

import (
	"math/bits"

	"github.com/dbsim/dbsim/bufmgr/internal/reuse"
	"github.com/dbsim/dbsim/internal/core/indexlist"
)

// buckets is a bucket queue: it keeps frames in one list for each worth, so that finding the lowest takes constant
// time.
type buckets struct {
	links    frameLinks
	lists    [256]frameList
	nonEmpty [256 / 64]uint64 // a bit for each list that is not empty
	worth    []reuse.Worth    // by frame
	count    int
}

func newBuckets(frames int) buckets {
	return buckets{links: indexlist.New[Frame](frames), worth: make([]reuse.Worth, frames)}
}

func (s *buckets) add(f Frame, w reuse.Worth) {
	s.links.PushBack(&s.lists[w], f)
	s.nonEmpty[w/64] |= 1 << (w % 64)
	s.worth[f] = w
	s.count++
}

func (s *buckets) remove(f Frame) {
	w := s.worth[f]
	s.links.Remove(&s.lists[w], f)
	if s.lists[w].Len() == 0 {
		s.nonEmpty[w/64] &^= 1 << (w % 64)
	}
	s.count--
}

// move leaves f in its place if its worth has not changed.
func (s *buckets) move(f Frame, w reuse.Worth) {
	if w != s.worth[f] {
		s.remove(f)
		s.add(f, w)
	}
}

// lowest returns the unpinned frame that has been longest in the lowest bucket, or NoFrame.
func (s *buckets) lowest(pool *Pool) Frame {
	for word, nonEmpty := range s.nonEmpty {
		for ; nonEmpty != 0; nonEmpty &= nonEmpty - 1 {
			if f := pool.firstUnpinned(s.links, &s.lists[64*word+bits.TrailingZeros64(nonEmpty)]); f != NoFrame {
				return f
			}
		}
	}
	return NoFrame
}
