package sim

import (
	"cmp"
	"slices"
	"time"

	"github.com/dbsim/dbsim/bufmgr"
)

// checkpointer writes all pages that are dirty when a checkpoint begins: one at a
// time, in the order of their numbers, and evenly over a share of the interval.
type checkpointer struct {
	Checkpoints
	clock  *clock
	buffer *buffer

	began   time.Duration
	frames  []bufmgr.Frame // that were dirty then
	next    int            // position among those
	owed    []bool         // by frame: nobody has written it since
	writing bufmgr.Frame
}

func newCheckpointer(clock *clock, buffer *buffer, config Checkpoints) *checkpointer {
	return &checkpointer{Checkpoints: config, clock: clock, buffer: buffer, owed: make([]bool, len(buffer.frames)), writing: bufmgr.NoFrame}
}

func (c *checkpointer) begin() {
	pool := c.buffer.pool
	c.began, c.frames, c.next = c.clock.now, c.frames[:0], 0
	for f := range bufmgr.Frame(pool.Frames()) {
		if c.owed[f] = pool.Dirty(f) && !c.buffer.frames[f].transient; c.owed[f] {
			c.frames = append(c.frames, f)
		}
	}
	slices.SortStableFunc(c.frames, func(a, b bufmgr.Frame) int { return cmp.Compare(pool.Page(a), pool.Page(b)) })
	c.rest()
}

// rest waits until the next page is due, or the next checkpoint.
func (c *checkpointer) rest() {
	share := 1.0
	if c.next < len(c.frames) {
		share = c.Spread * float64(c.next) / float64(len(c.frames))
	}
	c.clock.schedule(max(c.clock.now, c.began+time.Duration(share*float64(c.Interval))), checkpointDue, 0)
}

// proceed handles a checkpointDue event.
func (c *checkpointer) proceed() {
	if c.next == len(c.frames) {
		c.begin()
		return
	}
	f := c.frames[c.next]
	if c.next++; c.owed[f] {
		c.writing = f
		c.buffer.pool.Clean(f, true)
	} else {
		c.rest()
	}
}

// cleaned is for a frame whose page has been written or has left it. A nil checkpointer does nothing.
func (c *checkpointer) cleaned(f bufmgr.Frame) {
	if c == nil {
		return
	}
	if c.owed[f] = false; f == c.writing {
		c.writing = bufmgr.NoFrame
		c.rest()
	}
}
