// Package warmth says how much a server's processes crowd each other out of the processor's caches.
// The simulation adds that cost, and a capture takes it out, so both count it here.
package warmth

import "math"

// Doublings is how often the processes on a core have doubled since each had one to itself.
func Doublings(processes, cores int) float64 {
	return math.Log2(max(float64(processes)/float64(cores), 1))
}

// StretchBytes is the memory whose entries in a page table share a line of the processor's cache.
const StretchBytes = 32 << 10

// The frames that a core keeps warm.
const (
	UsualFrames = 12_000 // calibrated, on the loads that docs/validation.md lists as studied
	MostFrames  = 1_000_000
)

// Cache holds the stretches of a pool that processes have been in lately. Each process has
// a page table of its own, so a stretch counts once for each. The first in is the first out.
type Cache struct {
	perStretch int // frames
	held       map[entry]struct{}
	order      []entry
	oldest     int
	room       int
}

type entry struct{ process, stretch uint32 }

// NewCache has room for so many frames.
func NewCache(frames, pageSize int) *Cache {
	perStretch := max(StretchBytes/pageSize, 1)
	return &Cache{perStretch: perStretch, held: map[entry]struct{}{}, room: max(frames/perStretch, 1)}
}

func (c *Cache) entry(process, frame int) entry {
	return entry{uint32(process), uint32(frame / c.perStretch)}
}

// IsCold reports whether a process has not been near a frame lately.
func (c *Cache) IsCold(process, frame int) bool {
	_, isHeld := c.held[c.entry(process, frame)]
	return !isHeld
}

// Touch makes a frame warm for a process, and reports whether it was cold.
func (c *Cache) Touch(process, frame int) (wasCold bool) {
	if !c.IsCold(process, frame) {
		return false
	}
	e := c.entry(process, frame)
	if len(c.order) < c.room {
		c.order = append(c.order, e)
	} else {
		delete(c.held, c.order[c.oldest])
		c.order[c.oldest], c.oldest = e, (c.oldest+1)%c.room
	}
	c.held[e] = struct{}{}
	return true
}
