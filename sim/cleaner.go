package sim

import (
	"time"

	"github.com/dbsim/dbsim/bufmgr"
	"github.com/dbsim/dbsim/internal/core/indexlist"
)

// cleaner has pages written once they have been dirty for maxAge, which bounds what a crash could lose. All pages
// have the same limit, so a FIFO list is in order of deadline, and one timer serves it. A nil cleaner does
// nothing.
type cleaner struct {
	clock     *clock
	maxAge    time.Duration
	write     func(bufmgr.Frame)
	links     indexlist.Links[bufmgr.Frame]
	dirty     indexlist.List[bufmgr.Frame] // oldest first
	deadline  []time.Duration              // by frame; 0 if it is not in that list
	scheduled bool                         // a cleanerDue event is to come
}

func newCleaner(clock *clock, frames int, maxAge time.Duration, write func(bufmgr.Frame)) *cleaner {
	return &cleaner{clock: clock, maxAge: maxAge, write: write, links: indexlist.New[bufmgr.Frame](frames), deadline: make([]time.Duration, frames)}
}

// add records that f has just become dirty.
func (c *cleaner) add(f bufmgr.Frame) {
	if c != nil {
		c.deadline[f] = c.clock.now + c.maxAge
		c.links.PushBack(&c.dirty, f)
		c.schedule()
	}
}

// remove records that f no longer needs writing. It need not have been added.
func (c *cleaner) remove(f bufmgr.Frame) {
	if c != nil && c.deadline[f] != 0 {
		c.deadline[f] = 0
		c.links.Remove(&c.dirty, f)
	}
}

func (c *cleaner) schedule() {
	if !c.scheduled && c.dirty.Len() > 0 {
		c.scheduled = true
		c.clock.schedule(c.deadline[c.dirty.Front()], cleanerDue, 0)
	}
}

// writeOldPages handles a cleanerDue event.
func (c *cleaner) writeOldPages() {
	for f := c.dirty.Front(); f != bufmgr.NoFrame && c.deadline[f] <= c.clock.now; f = c.dirty.Front() {
		c.remove(f)
		c.write(f)
	}
	c.scheduled = false
	c.schedule()
}
