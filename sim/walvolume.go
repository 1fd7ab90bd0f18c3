package sim

import (
	"math"
	"time"

	"github.com/dbsim/dbsim/bufmgr"
)

// WAL configures the volume of the write-ahead log. If both sizes are 0, nothing is counted.
type WAL struct {
	// ChangeBytes is logged for each reference that changes a table or an index.
	ChangeBytes float64
	// ImageBytes is the size of a full-page image, which is logged with a page's first change after a checkpoint has
	// begun, unless the page is new.
	ImageBytes float64
	// Bandwidth, in bytes a second, makes a flush take longer than Writes.LogFlush by its bytes. 0 is no limit.
	Bandwidth float64
}

func (w WAL) isCounted() bool { return w.ChangeBytes > 0 || w.ImageBytes > 0 }

// walVolume counts the bytes of the WAL, which decide when max_wal_size forces a checkpoint. Checkpoints in turn
// cause full-page images, so the volume has to be simulated and cannot be a fixed rate.
type walVolume struct {
	WAL
	clock    *clock
	disks    *disks
	finished *int64 // queries

	// stamps has, by dense page number, the checkpoint cycle of the page's last change. So a checkpoint need not clear
	// a bit for every page. A private page's stamp includes its owner, to tell it from those of the slot's earlier
	// queries.
	stamps        []uint32
	cycle         uint32
	bytes, images float64
	wakeAtBytes   float64 // the checkpointer is woken when the bytes reach it

	first, last walMark // the end of the warm-up, and the start of the present cycle
	forced      int     // cycles that the WAL has ended
}

type walMark struct {
	at                     time.Duration
	bytes, images, queries float64
}

func walVolumeMemory(w WAL, layout *layout) int64 {
	if !w.isCounted() {
		return 0
	}
	return 4 * int64(layout.size())
}

func newWALVolume(clock *clock, disks *disks, config WAL, layout *layout) *walVolume {
	return &walVolume{WAL: config, clock: clock, disks: disks, stamps: make([]uint32, layout.size()), wakeAtBytes: math.Inf(1)}
}

// log records q's change to a page. A step's repeats are logged with its first reference, since the fast path
// takes them together.
func (v *walVolume) log(page bufmgr.Page, q *query) {
	if q.repeats == q.step.Repeats {
		v.bytes += v.ChangeBytes * float64(1+q.repeats)
	}
	const spreadOwners = 2654435761
	stamp := v.cycle + uint32(page>>32)*spreadOwners
	if v.stamps[uint32(page)] != stamp && v.ImageBytes > 0 && v.cycle > 0 && !q.createsPage() {
		v.bytes += v.ImageBytes
		v.images++
	}
	v.stamps[uint32(page)] = stamp
	if v.bytes >= v.wakeAtBytes {
		v.wakeAtBytes = math.Inf(1)
		v.clock.schedule(v.clock.now, checkpointDue, 0)
		v.disks.interrupt()
	}
}

func (v *walVolume) mark() walMark {
	return walMark{at: v.clock.now, bytes: v.bytes, images: v.images, queries: float64(*v.finished)}
}

// endWarmUp is given the count of finished queries, which it goes on reading.
func (v *walVolume) endWarmUp(finished *int64) {
	v.finished = finished
	v.first = v.mark()
}

func (v *walVolume) beginCycle(forced bool) {
	v.cycle++
	v.last = v.mark()
	if forced {
		v.forced++
	}
}

// wholeCycles is 0 for a nil walVolume.
func (v *walVolume) wholeCycles() int64 {
	if v == nil {
		return 0
	}
	return max(0, int64(v.cycle)-1)
}

// addTo reports the WAL's volume. It leaves out the last, unfinished cycle if there is a whole one, since most
// full-page images come early in a cycle.
func (v *walVolume) addTo(r *Result) {
	end := v.mark()
	r.CheckpointCycles = v.wholeCycles()
	if r.CheckpointCycles > 0 {
		end = v.last
		r.CheckpointCycle = (end.at - v.first.at).Seconds() / float64(r.CheckpointCycles)
		r.ForcedCheckpoints = float64(v.forced) / float64(r.CheckpointCycles)
	}
	r.WALBytesPerQuery = ratio(end.bytes-v.first.bytes, end.queries-v.first.queries)
	r.ImagesPerQuery = ratio(end.images-v.first.images, end.queries-v.first.queries)
}
