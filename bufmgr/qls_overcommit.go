package bufmgr

// This file is QLS without its admission control. The locality sets may then add up
// to more than the pool, and a fault may find the free list empty. The thesis has no
// such case. Here replacement stays local: the set that faults gives up a page of its own.

func (m *qls) Overcommits() bool { return !m.admits }

// Uncommitted is the whole pool without admission control, since nothing is promised.
func (m *qls) Uncommitted() int {
	if !m.admits {
		return m.pool.Frames()
	}
	return m.local.Uncommitted()
}

func (m *qls) Victim(r *Ref) Frame {
	f := m.local.Victim(r)
	if f != NoFrame || m.admits {
		return f
	}
	f = m.unpinnedVictim(m.sets.at(r.Query.Slot).at(int(r.Instance)))
	if f == NoFrame {
		f = m.victimOfLargestSet()
	}
	if f != NoFrame {
		m.Drop(f)
	}
	return f
}

// unpinnedVictim follows the set's policy unless that picks a pinned frame. It returns NoFrame if the set has no other.
func (m *qls) unpinnedVictim(set *localitySet) Frame {
	if f := m.localVictim(set); f == NoFrame || !m.pool.Pinned(f) {
		return f
	}
	return m.pool.firstUnpinned(m.links, &set.frames)
}

// victimOfLargestSet serves a set that has no page to give up, as when its file has just been opened.
func (m *qls) victimOfLargestSet() Frame {
	victim := NoFrame
	largest := 0
	for _, ofQuery := range m.sets {
		for _, set := range *ofQuery {
			if set.frames.Len() <= largest {
				continue
			}
			if f := m.unpinnedVictim(set); f != NoFrame {
				victim = f
				largest = set.frames.Len()
			}
		}
	}
	return victim
}
