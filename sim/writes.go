package sim

import "github.com/dbsim/dbsim/bufmgr"

// urgency is the stage of a write of a page that stays in its frame. A later stage supersedes an earlier one.
type urgency uint8

const (
	noWrite urgency = iota
	delayed         // on the delayed queue; the frame is not pinned until the write starts
	issued          // on the FIFO queue or in service, and pinned
)

// writeState is the progress of writing a dirty page that stays in its frame.
type writeState struct {
	write     urgency
	redirtied bool      // modified since that write was queued, so it will stay dirty
	nextWrite urgency   // one that must wait for the frame's present I/O
	request   requestID // of a delayed write
}

// dirtyPageWatcher is told what becomes of dirty frames.
type dirtyPageWatcher interface {
	dirtied(f bufmgr.Frame)
	// vacated reports that f has lost its page.
	vacated(f bufmgr.Frame)
	// written reports the end of a write of a page that stays in f.
	written(f bufmgr.Frame, stillDirty bool)
}

// markDirty records that q, or a commit if q is nil, has modified the page in f.
func (b *buffer) markDirty(f bufmgr.Frame, q *query) {
	if q != nil {
		b.report(modified, f, q)
		if b.flushes != nil && q.step.Logs() {
			b.flushes[f] = b.storage.nextFlush()
		}
		if volume := b.storage.volume; volume != nil && q.step.Logs() && !b.storage.untimed {
			volume.log(b.pool.Page(f), q)
		}
	}
	state := &b.frames[f]
	state.redirtied = state.write != noWrite
	if !b.pool.Dirty(f) {
		b.pool.SetDirty(f, true)
		if b.watcher != nil {
			b.watcher.dirtied(f)
		}
	}
}

// clean queues a write of the dirty frame f. It carries out bufmgr.Pool.Clean.
func (b *buffer) clean(f bufmgr.Frame, urgent bool) {
	state := &b.frames[f]
	wanted := delayed
	if urgent || b.storage.cache != nil { // a write to the page cache has no drive to wait for
		wanted = issued
	}
	switch loading := b.loading.has(f); {
	case state.transient && !urgent: // it may yet be dropped unwritten
	case loading || state.write >= wanted:
		if loading || state.redirtied {
			state.nextWrite = max(state.nextWrite, wanted)
		}
	case wanted == issued:
		b.writeNow(f)
	default:
		state.write = delayed
		state.request, _ = b.write(f, b.pool.Page(f), delayedWrite)
	}
}

func (b *buffer) writeNow(f bufmgr.Frame) {
	b.withdrawDelayedWrite(f)
	b.pinForWrite(f)
	switch _, over := b.write(f, b.pool.Page(f), pageWrite); {
	case over && b.storage.untimed:
		b.finishCleaning(f)
	case over:
		b.clock.schedule(b.clock.now, copyDone, int32(f)) // the manager may be in the middle of a call
		b.storage.disks.interrupt()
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
		b.storage.withdraw(state.request)
		state.writeState = writeState{}
	}
}

// cancelCleaning is for a frame that is losing its page, which is then written once, by its evictor.
func (b *buffer) cancelCleaning(f bufmgr.Frame) {
	b.withdrawDelayedWrite(f)
	if b.watcher != nil {
		b.watcher.vacated(f)
	}
}

func (b *buffer) pinForWrite(f bufmgr.Frame) {
	b.frames[f].write = issued
	b.pool.Pin(f)
}

func (b *buffer) finishCleaning(f bufmgr.Frame) {
	state := &b.frames[f]
	stillDirty := state.redirtied
	b.pool.SetDirty(f, stillDirty)
	state.write = noWrite
	state.redirtied = false
	b.unpin(f)
	b.startNextWrite(f)
	if b.watcher != nil {
		b.watcher.written(f, stillDirty)
	}
}

func (b *buffer) startNextWrite(f bufmgr.Frame) {
	if next := b.frames[f].nextWrite; next != noWrite {
		b.frames[f].nextWrite = noWrite
		b.pool.Clean(f, next == issued)
	}
}
