// Package stackdist gives the exact depth of each reference in the LRU stack
// (Mattson and others 1970), in O(log m) time and O(m) memory for m pages.
//
// Each reference takes the next slot on a time line, and leaves a hole in the
// slot of its page's previous reference. Its depth is then the number of slots
// since that one, less the holes among them. When the line is full the holes
// are squeezed out, which is why memory does not follow the trace's length.
package stackdist

import "slices"

// Cold is the depth of a page's first reference. All others count from 1.
const Cold = 0

// MaxPages is the most pages that a stack can number.
const MaxPages = 1 << 29

// slotsPerPage trades the size of the time line against how often it is squeezed.
const slotsPerPage = 4

// chunk is small enough to fit in the free slots after any squeeze.
const chunk = fewestSlots / 8

// Stack is an LRU stack of densely numbered pages. The zero value is empty.
type Stack struct {
	slotOf []uint32 // by page; slots count from 1, and 0 means absent
	holes  holeSet
	newest uint32 // the last slot taken
	pages  int
}

// Len returns the number of pages in the stack.
func (s *Stack) Len() int { return s.pages }

// Touch moves a page to the top and returns the depth it had, or [Cold]. A
// reference hits in an LRU pool of n frames if its depth is from 1 to n.
func (s *Stack) Touch(page uint32) int {
	s.makeRoom(page)
	if s.full() {
		s.squeeze()
	}
	s.newest++
	previous := s.slotOf[page]
	s.slotOf[page] = s.newest
	if previous == 0 {
		s.pages++
		return Cold
	}
	return int(s.newest - previous - s.holes.add(previous))
}

// TouchAll is Touch for each page in turn, with the depths put in depths. On a
// stack beyond the processor's cache it is several times as fast, because the
// waits for memory overlap.
func (s *Stack) TouchAll(pages, depths []uint32) {
	for len(pages) > 0 {
		n := min(len(pages), chunk)
		s.makeRoom(slices.Max(pages[:n]))
		if int(s.newest)+n >= s.holes.slots() {
			s.squeeze()
		}
		s.touchChunk(pages[:n], depths[:n])
		pages, depths = pages[n:], depths[n:]
	}
}

func (s *Stack) touchChunk(pages, depths []uint32) {
	var previous [chunk]uint32
	slotOf, first := s.slotOf, s.newest+1
	for i, page := range pages {
		previous[i], slotOf[page] = slotOf[page], first+uint32(i)
	}
	var spans [chunk]uint32
	reused := 0
	for i, slot := range previous[:len(pages)] {
		depths[i], previous[reused], spans[reused] = slot, slot, first+uint32(i)-slot
		if slot != 0 {
			reused++
		}
	}
	s.holes.addAll(previous[:reused], spans[:reused])
	s.newest, s.pages = s.newest+uint32(len(pages)), s.pages+len(pages)-reused
	next := 0
	for i, slot := range depths {
		if slot != 0 {
			depths[i] = spans[next]
			next++
		}
	}
}

func (s *Stack) makeRoom(page uint32) {
	if int(page) >= len(s.slotOf) {
		s.slotOf = append(s.slotOf, make([]uint32, int(page)+1-len(s.slotOf))...)
	}
}

// Remove takes a page out, so that those below it rise and its number can be used again.
func (s *Stack) Remove(page uint32) {
	if int(page) < len(s.slotOf) && s.slotOf[page] != 0 {
		s.holes.add(s.slotOf[page])
		s.slotOf[page] = 0
		s.pages--
	}
}

func (s *Stack) full() bool { return int(s.newest)+1 >= s.holes.slots() }

// squeeze renumbers the slots in use from 1, keeping their order.
func (s *Stack) squeeze() {
	if s.newest > 0 {
		s.holes.closeUp(s.slotOf)
	}
	s.newest = uint32(s.pages)
	s.holes.reset(slotsPerPage * len(s.slotOf))
}

// Indexed is a stack that can also tell which page is at a depth, for 16 more
// bytes a page. The zero value is empty.
type Indexed struct {
	stack  Stack
	pageIn []uint32 // by slot
}

// Len returns the number of pages in the stack.
func (x *Indexed) Len() int { return x.stack.pages }

// Touch moves a page to the top.
func (x *Indexed) Touch(page uint32) {
	s := &x.stack
	squeezed := s.full()
	s.Touch(page)
	if squeezed {
		x.pageIn = slices.Grow(x.pageIn[:0], s.holes.slots())[:s.holes.slots()]
		for page, slot := range s.slotOf {
			x.pageIn[slot] = uint32(page)
		}
	}
	x.pageIn[s.newest] = page
}

// At returns the page at a depth from 1 to Len.
func (x *Indexed) At(depth int) uint32 {
	s := &x.stack
	untaken := s.holes.slots() - 1 - int(s.newest)
	return x.pageIn[s.holes.solidFromEnd(untaken+depth-1)]
}
