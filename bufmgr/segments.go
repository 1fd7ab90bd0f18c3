package bufmgr

import "github.com/dbsim/dbsim/internal/core/indexlist"

// segments keeps each frame in one of several numbered lists, oldest first. It is the
// common part of the policies that have several queues, such as ARC, 2Q and LIRS.
type segments struct {
	pool    *Pool
	links   frameLinks
	lists   []frameList
	segment []uint8 // by frame
}

const segmentsBytes = linkBytes + 1 // for each frame

func newSegments(pool *Pool, count int) segments {
	return segments{
		pool: pool, links: indexlist.New[Frame](pool.Frames()),
		lists: make([]frameList, count), segment: make([]uint8, pool.Frames()),
	}
}

func (s *segments) size(segment uint8) int { return s.lists[segment].Len() }
func (s *segments) Drop(f Frame)           { s.links.Remove(&s.lists[s.segment[f]], f) }

// push makes f, which is in no segment, the newest of one.
func (s *segments) push(segment uint8, f Frame) {
	s.segment[f] = segment
	s.links.PushBack(&s.lists[segment], f)
}

// move makes f the newest of a segment, which may be the one that it is in.
func (s *segments) move(segment uint8, f Frame) {
	s.Drop(f)
	s.push(segment, f)
}

// moveToFront makes f the oldest of a segment.
func (s *segments) moveToFront(segment uint8, f Frame) {
	s.Drop(f)
	s.segment[f] = segment
	s.links.PushFront(&s.lists[segment], f)
}

// oldest returns a segment's oldest unpinned frame, or NoFrame.
func (s *segments) oldest(segment uint8) Frame {
	return s.pool.firstUnpinned(s.links, &s.lists[segment])
}

// take removes the oldest unpinned frame of the preferred segment, or else of
// the first that has one. The caller can still read its segment.
func (s *segments) take(preferred uint8) Frame {
	f := s.oldest(preferred)
	for other := uint8(0); f == NoFrame; other++ {
		f = s.oldest(other)
	}
	s.remove(f)
	return f
}

// remove is Drop for one of a segment's oldest frames, whose followers are likely to go next.
func (s *segments) remove(f Frame) {
	s.Drop(f)
	s.pool.expectVictims(s.links, &s.lists[s.segment[f]])
}

func (s *segments) tracked() (frames int) {
	for i := range s.lists {
		frames += s.lists[i].Len()
	}
	return frames
}
