package sim

import "github.com/dbsim/dbsim/bufmgr"

// writers are the background processes that write dirty pages before they are evicted. They share one hook in the
// buffer, so that a run without them pays a single test. Each is nil when it is off.
type writers struct {
	cleaner      *cleaner
	background   *backgroundWriter
	checkpointer *checkpointer
}

func writersMemory(c Config) (bytes int64) {
	if c.Writes.MaxAge > 0 {
		bytes += 16 * int64(c.Frames) // a place in the list, and a deadline
	}
	if c.Writes.Checkpoints.Interval > 0 {
		bytes += 11 * int64(c.Frames) // a mark, and a place in a list that grows
	}
	return bytes
}

// start makes those that are on, and has them watch the buffer.
func (w *writers) start(clock *clock, b *buffer, config Writes) {
	if config.MaxAge > 0 {
		w.cleaner = newCleaner(clock, b.pool.Frames(), config.MaxAge, b.writeOldPage)
	}
	if sweeper, ok := b.manager.(sweeper); ok && config.Background.Delay > 0 {
		w.background = newBackgroundWriter(clock, b.pool, sweeper, config.Background)
	}
	if config.Checkpoints.Interval > 0 {
		w.checkpointer = newCheckpointer(clock, b, config.Checkpoints)
	}
	if *w != (writers{}) {
		b.watcher = w
	}
}

func (w *writers) dirtied(f bufmgr.Frame) { w.cleaner.add(f) }

func (w *writers) vacated(f bufmgr.Frame) {
	w.cleaner.remove(f)
	w.checkpointer.cleaned(f)
}

func (w *writers) written(f bufmgr.Frame, stillDirty bool) {
	w.cleaner.remove(f)
	if stillDirty {
		w.cleaner.add(f)
	}
	w.background.cleaned(f)
	w.checkpointer.cleaned(f)
}
