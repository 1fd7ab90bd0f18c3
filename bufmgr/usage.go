package bufmgr

// Managers that count uses place a prefetched page as if it had been missed, and
// take its first reference for that miss, so that a scan is not mistaken for reuse.

// unread marks, by frame, the pages that were loaded ahead and not yet referenced.
type unread []bool

// reuses returns how many of the references that a Hit reports are not the page's first.
func (u unread) reuses(f Frame, r *Ref) int {
	if u[f] {
		u[f] = false
		return r.Repeats
	}
	return 1 + r.Repeats
}

// reuseCounts holds, by frame, a small count of reuses, which is -1 for an unread page.
type reuseCounts []int8

func (c reuseCounts) start(f Frame, r *Ref) {
	c[f] = 0
	if r.Ahead {
		c[f] = -1
	}
}

// raise counts the references that a Hit reports, up to a limit.
func (c reuseCounts) raise(f Frame, r *Ref, limit int) {
	c[f] = int8(min(int(c[f])+1+r.Repeats, limit))
}

// hand goes round the frames.
type hand struct{ at, frames Frame }

func newHand(pool *Pool) hand { return hand{frames: Frame(pool.Frames())} }

// next returns the frame under the hand, and moves on.
func (h *hand) next() Frame {
	f := h.at
	h.at++
	if h.at == h.frames {
		h.at = 0
	}
	return f
}
