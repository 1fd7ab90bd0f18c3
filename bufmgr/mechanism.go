package bufmgr

import (
	"fmt"
	"slices"
)

// Manager returns the pool's manager. A harness reports hits to it directly.
func (p *Pool) Manager() Manager { return p.manager }

// Find returns the frame that holds the page, or NoFrame.
func (p *Pool) Find(page Page) Frame {
	if number := uint32(page); uint(number) < uint(len(p.table)) && p.table[number] > 0 {
		return Frame(p.table[number]) - 1
	}
	return NoFrame
}

// Eviction says what a frame held before [Pool.Fault] reused it.
type Eviction struct {
	Page  Page
	Dirty bool
}

// Fault gives a frame to the page that r missed. It returns NoFrame if none can
// be had until one is unpinned, and panics if the manager breaks the pool's rules.
func (p *Pool) Fault(r *Ref) (Frame, Eviction) { return p.FaultPreferring(NoFrame, r) }

// FaultPreferring is [Pool.Fault], but where the manager would be asked for a victim
// it takes the given frame, unless that is pinned or NoFrame. The manager is told by Drop.
func (p *Pool) FaultPreferring(victim Frame, r *Ref) (Frame, Eviction) {
	number := int(uint32(r.Page))
	if number >= len(p.table) {
		p.growTable(number)
	}
	p.faultEntry = p.table[number]
	if p.faultEntry > 0 { // a page of an earlier copy of the database
		p.Disown(Frame(p.faultEntry) - 1)
	}
	f := NoFrame
	if p.recycler != nil {
		f = p.recycler.recycle(r)
	}
	switch {
	case f != NoFrame:
	case len(p.empty) > 0:
		f = p.empty[len(p.empty)-1]
		p.empty = p.empty[:len(p.empty)-1]
	case p.used < len(p.frames):
		f = Frame(p.used)
		p.used++
	case p.pinned < len(p.frames):
		if len(p.disowned) > 0 {
			f = p.takeDisowned()
		}
		switch {
		case f != NoFrame:
		case victim != NoFrame && !p.Pinned(victim):
			f = victim
			p.manager.Drop(f)
			p.faultEntry = p.table[number] // the manager may have removed the page's ghost
		default:
			f = p.manager.Victim(r)
		}
	}
	if f == NoFrame {
		return NoFrame, Eviction{}
	}
	state := &p.frames[f]
	evicted := Eviction{Page: state.page, Dirty: state.dirty}
	if state.pins > 0 {
		panic(fmt.Sprintf("bufmgr: the manager chose pinned frame %d as its victim", f))
	}
	p.unlist(f, 0)
	p.table[number] = entry(f + 1)
	state.page = r.Page
	state.full = true
	state.listed = true
	state.dirty = false
	p.held++
	p.manager.Load(f, r)
	return f, evicted
}

// growTable doubles, because append's smaller steps leave much more garbage.
func (p *Pool) growTable(number int) {
	larger := make([]entry, max(number+1, 2*len(p.table)))
	copy(larger, p.table)
	p.table = larger
}

// Disown takes the page in f out of the page table. It keeps its frame until it
// is evicted, like any page that is never referenced again (but see [Spec.Hoards]).
func (p *Pool) Disown(f Frame) {
	if p.reusesDisowned && p.frames[f].listed {
		p.disowned = append(p.disowned, f)
	}
	p.unlist(f, 0)
}

// takeDisowned takes an unpinned, disowned frame away from the manager, or returns NoFrame. Call it only when no frame is empty.
func (p *Pool) takeDisowned() Frame {
	for i := len(p.disowned) - 1; i >= 0; i-- {
		f := p.disowned[i]
		if !p.frames[f].listed && p.Pinned(f) {
			continue
		}
		p.disowned = slices.Delete(p.disowned, i, i+1)
		if !p.frames[f].listed {
			p.manager.Drop(f)
			return f
		}
	}
	return NoFrame
}

// unlist takes the page in f out of the table, if it is there, and leaves another entry in its place.
func (p *Pool) unlist(f Frame, leave entry) {
	if state := &p.frames[f]; state.listed {
		p.table[uint32(state.page)] = leave
		state.listed = false
		p.held--
	}
}

// Drop empties the unpinned frame f, dirty or not.
func (p *Pool) Drop(f Frame) {
	if !p.frames[f].full || p.frames[f].pins > 0 {
		panic(fmt.Sprintf("bufmgr: dropping frame %d, which is empty or pinned", f))
	}
	p.manager.Drop(f)
	p.unlist(f, 0)
	p.frames[f] = frame{}
	p.empty = append(p.empty, f)
}

// Pin keeps f from being a victim until the matching Unpin.
func (p *Pool) Pin(f Frame) {
	p.frames[f].pins++
	if p.frames[f].pins == 1 {
		p.pinned++
	}
}

// Unpin undoes one Pin.
func (p *Pool) Unpin(f Frame) {
	p.frames[f].pins--
	if p.frames[f].pins == 0 {
		p.pinned--
	}
}

// SetDirty records that f was modified, or that it has been written.
func (p *Pool) SetDirty(f Frame, dirty bool) {
	p.frames[f].dirty = dirty
	if !dirty && p.cleanListener != nil {
		p.cleanListener.written(f)
	}
}

// Check verifies that every frame is accounted for.
func (p *Pool) Check() error {
	full, pinned := 0, 0
	for f, state := range p.frames[:p.used] {
		if state.pins < 0 || state.pins > 0 && !state.full {
			return fmt.Errorf("frame %d has %d pins", f, state.pins)
		}
		if state.full {
			full++
		}
		if state.pins > 0 {
			pinned++
		}
	}
	if full != p.Resident() || pinned != p.pinned {
		return fmt.Errorf("%d frames are full and %d pinned, but %d and %d are counted", full, pinned, p.Resident(), p.pinned)
	}
	if checked, ok := p.manager.(interface{ tracked() int }); ok && checked.tracked() != full {
		return fmt.Errorf("the manager tracks %d frames of the %d that are full", checked.tracked(), full)
	}
	return nil
}
