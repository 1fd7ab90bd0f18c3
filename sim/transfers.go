package sim

import "github.com/dbsim/dbsim/bufmgr"

// This file takes a frame's transfer past the log and through the operating system's cache to the disks.

// isDirect reports whether a transfer has neither on its way.
func (b *buffer) isDirect() bool { return b.log == nil && b.osCache == nil }

// submit begins a transfer, and reports whether it is over already. If not, endTransfer follows.
func (b *buffer) submit(f bufmgr.Frame, t transfer) (over bool) {
	if b.log != nil && b.log.holds(f, t) {
		b.disks.interrupt()
		return false
	}
	return b.send(f, t)
}

// release is for a transfer that the log has held.
func (b *buffer) release(f bufmgr.Frame, t transfer) {
	if b.send(f, t) {
		b.endTransfer(f, t)
	}
}

func (b *buffer) send(f bufmgr.Frame, t transfer) (over bool) {
	if b.osCache == nil {
		b.disks.submit(int32(f), t)
		return false
	}
	b.startTransfer(int32(f), t)
	job := b.osCache.begin(f, t)
	if t.kind == pageRead {
		for part := f; part != bufmgr.NoFrame; part = b.frames[part].next {
			b.osCache.read(b.pool.Page(part), job)
		}
	} else {
		b.osCache.write(t.page, job)
	}
	return !b.continueJob(f)
}

// continueJob reports whether the cache has more for the disks to do for frame f, and submits that.
func (b *buffer) continueJob(f bufmgr.Frame) bool {
	t, ok := b.osCache.jobs[f].next()
	if ok {
		b.disks.submit(int32(f), t)
	}
	return ok
}

// finishTransfer handles a transferDone event.
func (b *buffer) finishTransfer(f bufmgr.Frame) {
	switch t := b.disks.finish(int32(f)); {
	case b.osCache != nil:
		if !b.continueJob(f) {
			b.endTransfer(f, b.osCache.jobs[f].asked)
		}
	case t.kind == pageRead:
		b.finishLoading(f)
	default:
		b.endTransfer(f, t)
	}
}

// withdraw takes back a delayed write that has not started.
func (b *buffer) withdraw(f bufmgr.Frame) {
	if b.log == nil || !b.log.withdraw(f) {
		b.disks.withdraw(int32(f))
	}
}
