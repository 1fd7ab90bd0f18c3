package sim

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/dbsim/dbsim/bufmgr"
	"github.com/dbsim/dbsim/internal/core/walcycle"
)

// checkpointer models PostgreSQL's, whose writes compete with the queries' reads. It writes all pages that are
// dirty when a checkpoint begins, one at a time and in page order, spread evenly over a share of the cycle. As in
// IsCheckpointOnSchedule, progress is measured both in time and in WAL, and whichever is further ahead counts.
type checkpointer struct {
	Checkpoints
	clock      *clock
	buffer     *buffer
	volume     *walVolume // may be nil
	writeBack  *writeBack // likewise
	cycleBytes float64    // the WAL of a cycle, in bytes; 0 if there is no limit

	began   time.Duration
	frames  []bufmgr.Frame // that were dirty then
	next    int            // position among those
	pending []bool         // by frame: it was dirty then, and has not been written since
	writing bufmgr.Frame
	page    bufmgr.Page // in that frame
	synced  bool

	sleeping bool // until dueAt or dueBytes
	dueAt    time.Duration
	dueBytes float64
	// timerAt is the time of the earliest timer on the clock. When the WAL wakes the checkpointer first, that timer is
	// reused for the next sleep. Otherwise each page would leave a stale timer behind.
	timerAt time.Duration
}

const (
	noTimer           = time.Duration(math.MaxInt64)
	usualSegmentBytes = 16 << 20
)

func newCheckpointer(clock *clock, buffer *buffer, config Checkpoints) *checkpointer {
	c := &checkpointer{
		Checkpoints: config, clock: clock, buffer: buffer, volume: buffer.storage.volume, writeBack: buffer.storage.writeBack,
		pending: make([]bool, len(buffer.frames)), writing: bufmgr.NoFrame, timerAt: noTimer,
	}
	if c.volume != nil && c.MaxWALBytes > 0 {
		c.SegmentBytes = cmp.Or(c.SegmentBytes, usualSegmentBytes)
		c.cycleBytes = float64(walcycle.Segments(c.MaxWALBytes, c.SegmentBytes, c.Spread) * c.SegmentBytes)
	}
	return c
}

func (c *checkpointer) begin() {
	if c.volume != nil {
		c.volume.beginCycle(c.volume.cycle > 0 && c.cycleBytes > 0 && c.volume.bytes >= c.cycleEnd())
	}
	c.began = c.clock.now
	c.frames = c.frames[:0]
	c.next = 0
	c.synced = !c.Sync || c.writeBack == nil
	pool := c.buffer.pool
	for f := range bufmgr.Frame(pool.Frames()) {
		c.pending[f] = pool.Dirty(f) && !c.buffer.frames[f].transient
		if c.pending[f] {
			c.frames = append(c.frames, f)
		}
	}
	slices.SortStableFunc(c.frames, func(a, b bufmgr.Frame) int { return cmp.Compare(pool.Page(a), pool.Page(b)) })
	c.sleep()
}

// cycleEnd counts from the start of the segment in which the checkpoint began, as XLogCheckpointNeeded does.
func (c *checkpointer) cycleEnd() float64 {
	intoSegment := math.Mod(c.volume.last.bytes-c.volume.first.bytes, float64(c.SegmentBytes))
	return c.volume.last.bytes - intoSegment + c.cycleBytes
}

// sleep waits until the next write is due, or the next checkpoint.
func (c *checkpointer) sleep() {
	isWritten := c.next == len(c.frames)
	if isWritten && !c.synced {
		c.synced = true
		if !c.writeBack.sync(c) {
			return
		}
	}
	share := 1.0
	if !isWritten {
		share = c.Spread * float64(c.next) / float64(len(c.frames))
	}
	c.sleeping = true
	c.dueAt = max(c.clock.now, c.began+time.Duration(share*float64(c.Interval)))
	if c.cycleBytes > 0 {
		c.dueBytes = c.volume.last.bytes + share*c.cycleBytes
		if isWritten {
			c.dueBytes = c.cycleEnd()
		}
		if c.walIsDue() {
			c.clock.schedule(c.clock.now, checkpointDue, 0)
			return
		}
		c.volume.wakeAtBytes = c.dueBytes
	}
	c.setTimer()
}

func (c *checkpointer) walIsDue() bool { return c.cycleBytes > 0 && c.volume.bytes >= c.dueBytes }

func (c *checkpointer) setTimer() {
	if c.dueAt < c.timerAt {
		c.timerAt = c.dueAt
		c.clock.schedule(c.dueAt, checkpointDue, 0)
	}
}

// proceed handles a checkpointDue event, which may be out of date.
func (c *checkpointer) proceed() {
	if c.clock.now >= c.timerAt {
		c.timerAt = noTimer
	}
	switch {
	case !c.sleeping:
	case c.clock.now < c.dueAt && !c.walIsDue():
		c.setTimer()
	case c.next == len(c.frames):
		c.sleeping = false
		c.begin()
	default:
		c.sleeping = false
		c.writeNext()
	}
}

func (c *checkpointer) writeNext() {
	f := c.frames[c.next]
	c.next++
	if !c.pending[f] {
		c.sleep()
		return
	}
	c.writing = f
	c.page = c.buffer.pool.Page(f)
	c.buffer.pool.Clean(f, true)
}

// cleaned records that the page in f has been written or evicted. A nil checkpointer does nothing.
func (c *checkpointer) cleaned(f bufmgr.Frame) {
	if c == nil {
		return
	}
	c.pending[f] = false
	if f != c.writing {
		return
	}
	c.writing = bufmgr.NoFrame
	if c.FlushAfter && c.writeBack != nil {
		c.writeBack.writeSoon(c.page)
	}
	c.sleep()
}

// firstCycle estimates the seconds of a cycle that has not ended yet.
func (c *checkpointer) firstCycle() float64 {
	if c.cycleBytes == 0 || c.volume.bytes == c.volume.first.bytes {
		return c.Interval.Seconds()
	}
	const slowing = 2 // a guess: full-page images thin out, so the WAL rate so far is too high
	elapsed := (c.clock.now - c.began).Seconds()
	atThisRate := elapsed * c.cycleBytes / (c.volume.bytes - c.volume.first.bytes)
	return min(c.Interval.Seconds(), slowing*max(elapsed, atThisRate))
}

// addTo marks a run that is shorter than a cycle as not converged.
func (c *checkpointer) addTo(r *Result) {
	if c.volume.wholeCycles() == 0 && r.Simulated < c.Interval.Seconds() {
		r.failToConverge(Caveat{Kind: PartialCheckpoint, Queries: int(min(math.Ceil(c.firstCycle()*r.Throughput.High), MaxMeasured))})
	}
}
