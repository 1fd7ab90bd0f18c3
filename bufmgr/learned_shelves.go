package bufmgr

import (
	"math/bits"

	"github.com/dbsim/dbsim/bufmgr/internal/reuse"
	"github.com/dbsim/dbsim/internal/core/indexlist"
)

// shelves keeps frames in one list for each worth, so that it sorts them in constant time.
type shelves struct {
	links   frameLinks
	lists   [256]frameList
	stocked [256 / 64]uint64 // a bit for each list that is not empty
	worth   []reuse.Worth    // by frame
	count   int
}

func newShelves(frames int) shelves {
	return shelves{links: indexlist.New[Frame](frames), worth: make([]reuse.Worth, frames)}
}

func (s *shelves) add(f Frame, w reuse.Worth) {
	s.links.PushBack(&s.lists[w], f)
	s.stocked[w/64] |= 1 << (w % 64)
	s.worth[f] = w
	s.count++
}

func (s *shelves) remove(f Frame) {
	w := s.worth[f]
	if s.links.Remove(&s.lists[w], f); s.lists[w].Len() == 0 {
		s.stocked[w/64] &^= 1 << (w % 64)
	}
	s.count--
}

// move leaves f in its place if its worth has not changed.
func (s *shelves) move(f Frame, w reuse.Worth) {
	if w != s.worth[f] {
		s.remove(f)
		s.add(f, w)
	}
}

// lowest returns the unpinned frame that has been longest on the lowest shelf, or NoFrame.
func (s *shelves) lowest(pool *Pool) Frame {
	for word, stocked := range s.stocked {
		for ; stocked != 0; stocked &= stocked - 1 {
			if f := pool.firstUnpinned(s.links, &s.lists[64*word+bits.TrailingZeros64(stocked)]); f != NoFrame {
				return f
			}
		}
	}
	return NoFrame
}
