package sim

import (
	"time"

	"github.com/dbsim/dbsim/bufmgr"
)

// sweeper is a manager with PostgreSQL's clock hand.
type sweeper interface {
	// Sweep returns the number of frames that the hand has passed, and of those that it has taken.
	Sweep() (passed, taken int64)
	// Unused reports whether the hand would take f if it came to it now.
	Unused(f bufmgr.Frame) bool
}

// backgroundWriter cleans the frames that the clock hand is about to take, so that a query seldom has to write its
// victim before it can read. It follows PostgreSQL's BgBufferSync: it writes one page at a time, and sleeps
// between rounds.
type backgroundWriter struct {
	BackgroundWriter
	clock   *clock
	pool    *bufmgr.Pool
	sweeper sweeper

	passed, taken   int64   // by the hand, when the last round began
	next            int64   // its own position, counted as the hand's is
	scansPerVictim  float64 // frames passed for each that is taken, smoothed
	victimsPerRound float64 // frames taken in a round, smoothed

	// Of the round under way.
	from                   int64
	found, wanted, written int
	writing                bufmgr.Frame
}

// These constants are those of BgBufferSync.
const (
	smoothingRounds     = 16
	firstScansPerVictim = 10
	wholePoolScanTime   = 2 * time.Minute // the writer covers the pool in this time even if no frame is taken
)

func newBackgroundWriter(clock *clock, pool *bufmgr.Pool, sweeper sweeper, config BackgroundWriter) *backgroundWriter {
	w := &backgroundWriter{BackgroundWriter: config, clock: clock, pool: pool, sweeper: sweeper, scansPerVictim: firstScansPerVictim, writing: bufmgr.NoFrame}
	clock.schedule(config.Delay, writerDue, 0)
	return w
}

// beginRound handles a writerDue event.
func (w *backgroundWriter) beginRound() {
	passed, taken := w.sweeper.Sweep()
	recent := float64(taken - w.taken)
	w.updateScansPerVictim(passed-w.passed, recent)
	w.passed = passed
	w.taken = taken
	w.next = max(w.next, passed)
	w.victimsPerRound = max(recent, w.victimsPerRound+(recent-w.victimsPerRound)/smoothingRounds)

	cleanAhead := int(float64(w.next-passed) / w.scansPerVictim)
	least := int(float64(w.pool.Frames()) * w.Delay.Seconds() / wholePoolScanTime.Seconds())
	w.from = w.next
	w.found = 0
	w.written = 0
	w.wanted = max(int(w.victimsPerRound*w.Multiplier)-cleanAhead, least)
	w.scan()
}

func (w *backgroundWriter) updateScansPerVictim(passed int64, unused float64) {
	if passed > 0 && unused > 0 {
		w.scansPerVictim += (float64(passed)/unused - w.scansPerVictim) / smoothingRounds
	}
}

// scan goes on to the next write, or to the end of the round.
func (w *backgroundWriter) scan() {
	for frames := int64(w.pool.Frames()); w.next < w.passed+frames && w.found < w.wanted && w.written < w.MaxPages; {
		f := bufmgr.Frame(w.next % frames)
		w.next++
		if w.pool.Pinned(f) || !w.sweeper.Unused(f) {
			continue
		}
		w.found++
		if w.pool.Dirty(f) {
			w.written++
			w.writing = f
			w.pool.Clean(f, true)
			return
		}
	}
	w.updateScansPerVictim(w.next-w.from, float64(w.found))
	w.writing = bufmgr.NoFrame
	w.clock.schedule(w.clock.now+w.Delay, writerDue, 0)
}

// cleaned is told of every write of a page that stays in its frame. A nil writer does nothing.
func (w *backgroundWriter) cleaned(f bufmgr.Frame) {
	if w != nil && f == w.writing {
		w.scan()
	}
}
