package sim

import "github.com/dbsim/dbsim/bufmgr"

// urgency says how far a write of a page that stays in its frame has got, or is to get at once.
type urgency uint8

const (
	noWrite urgency = iota
	delayed         // on the delayed queue; the frame is not pinned until the write starts
	issued          // on the FIFO queue or in service, and pinned
)

// writeState is the progress of writing a dirty page that stays in its frame.
type writeState struct {
	write     urgency
	redirtied bool    // modified since that write was queued, so it will stay dirty
	nextWrite urgency // one that must wait for the frame's present I/O
}

// markDirty records that q, or a commit if q is nil, has modified the page in f.
func (b *buffer) markDirty(f bufmgr.Frame, q *query) {
	if q != nil {
		b.report(modified, f, q)
		if b.log != nil && q.step.Logs() {
			b.log.record(f)
		}
	}
	state := &b.frames[f]
	state.redirtied = state.write != noWrite
	if !b.pool.Dirty(f) {
		b.pool.SetDirty(f, true)
		b.cleaner.add(f)
	}
}

// clean queues a write of the dirty frame f. It carries out bufmgr.Pool.Clean.
func (b *buffer) clean(f bufmgr.Frame, urgent bool) {
	state, wanted := &b.frames[f], delayed
	if urgent || b.osCache != nil { // a write to that cache has no drive to wait for
		wanted = issued
	}
	switch loading := b.loading.has(f); {
	case b.cleanAtOnce != nil:
		b.cleanAtOnce(f, urgent)
	case state.transient && !urgent: // it may yet be dropped unwritten
	case loading || state.write >= wanted:
		if loading || state.redirtied {
			state.nextWrite = max(state.nextWrite, wanted)
		}
	case wanted == issued:
		b.withdrawDelayedWrite(f)
		state.write = issued
		b.pool.Pin(f)
		if b.submit(f, transfer{page: b.pool.Page(f), pages: 1, kind: pageWrite}) {
			b.clock.schedule(b.clock.now, copyDone, int32(f)) // the manager may be in the middle of a call
			b.disks.interrupt()
		}
	default:
		state.write = delayed
		b.submit(f, transfer{page: b.pool.Page(f), pages: 1, kind: delayedWrite})
	}
}

// writeOldPage serves the cleaner. A transient page does not outlast its query, so its age does not matter.
func (b *buffer) writeOldPage(f bufmgr.Frame) {
	if !b.frames[f].transient {
		b.pool.Clean(f, true)
	}
}

func (b *buffer) withdrawDelayedWrite(f bufmgr.Frame) {
	if state := &b.frames[f]; state.write == delayed {
		b.withdraw(f)
		state.writeState = writeState{}
	}
}

// cancelCleaning is for a frame that is losing its page, which is then written once, by its evictor.
func (b *buffer) cancelCleaning(f bufmgr.Frame) {
	b.withdrawDelayedWrite(f)
	b.cleaner.remove(f)
	b.checkpointer.cleaned(f)
}

func (b *buffer) beginDelayedWrite(f bufmgr.Frame) {
	b.frames[f].write = issued
	b.pool.Pin(f)
}

func (b *buffer) finishCleaning(f bufmgr.Frame) {
	state := &b.frames[f]
	b.pool.SetDirty(f, state.redirtied)
	b.cleaner.remove(f)
	if state.redirtied {
		b.cleaner.add(f)
	}
	state.write, state.redirtied = noWrite, false
	b.unpin(f)
	b.startNextWrite(f)
	b.writer.cleaned(f)
	b.checkpointer.cleaned(f)
}

func (b *buffer) startNextWrite(f bufmgr.Frame) {
	if next := b.frames[f].nextWrite; next != noWrite {
		b.frames[f].nextWrite = noWrite
		b.pool.Clean(f, next == issued)
	}
}
