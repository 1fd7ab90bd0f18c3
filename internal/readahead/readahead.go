// Package readahead carries out prefetch and prepurge (Hsu, Smith and Young 1999,
// section 4.3) in a pool, for the timed simulator and for replay alike.
//
// To prefetch is to read the pages ahead of a sequential run. To prepurge is to
// give up early those that it has left behind. The paper does not evict these at
// once, since they may still be needed, but puts them at some depth in the LRU
// stack. So that this works under any policy, such a page here is the victim once
// as many pages have been loaded as lay below that depth: in 100 frames at a depth
// of 75%, the 25th load takes its frame, unless it was used again or evicted before.
package readahead

import (
	"math"

	"github.com/dbsim/dbsim/bufmgr"
	"github.com/dbsim/dbsim/internal/core/indexlist"
	"github.com/dbsim/dbsim/internal/core/seqrun"
)

// NoPrepurge is the depth of prepurge that turns it off.
const NoPrepurge = -1

// File is the file of one sequential run, as a harness knows it.
type File interface {
	// Page returns the pool's name for the page with this number, or false if there is none.
	Page(number uint64) (bufmgr.Page, bool)
	// Load starts to read a page ahead, through [Reader.Fault], and reports whether there was a frame for it.
	Load(page bufmgr.Page) bool
}

// Reader prefetches and prepurges in one pool.
type Reader struct {
	pool   *bufmgr.Pool
	depth  int
	wanted []uint64 // room for the pages of one prefetch

	loads  int64 // of any page, on demand or ahead
	grace  int64 // the loads that a page left behind outlasts
	links  indexlist.Links[bufmgr.Frame]
	behind indexlist.List[bufmgr.Frame] // the frames of such pages, oldest first
	due    []int64                      // by frame: the load that takes it, or 0 if it is not in that list. Nil without prepurge.
}

// New makes a reader that prefetches so many pages, and prepurges at a depth from 0 to 1.
func New(pool *bufmgr.Pool, prefetch int, prepurge float64) *Reader {
	r := &Reader{pool: pool, depth: prefetch}
	if prepurge != NoPrepurge {
		r.links, r.due = indexlist.New[bufmgr.Frame](pool.Frames()), make([]int64, pool.Frames())
		r.grace = int64(math.Round((1 - prepurge) * float64(pool.Frames())))
	}
	return r
}

// Fault takes the place of the pool's own, so that a prepurged page can be the victim.
func (r *Reader) Fault(ref *bufmgr.Ref) (bufmgr.Frame, bufmgr.Eviction) {
	victim := r.behind.Front()
	if victim != bufmgr.NoFrame && r.due[victim] > r.loads+1 {
		victim = bufmgr.NoFrame
	}
	f, evicted := r.pool.FaultPreferring(victim, ref)
	if f != bufmgr.NoFrame {
		r.loads++
		r.Used(f)
	}
	return f, evicted
}

// Used follows every reference. A page that is used again is no longer to be prepurged.
func (r *Reader) Used(f bufmgr.Frame) {
	if r.due != nil && r.due[f] != 0 {
		r.links.Remove(&r.behind, f)
		r.due[f] = 0
	}
}

// Follow acts on what a reference did to its run. It returns the length of the one
// transfer that reads the pages loaded, which passes over resident pages in between.
func (r *Reader) Follow(step seqrun.Step, file File) (pages int) {
	if number, ok := step.Prepurge(); ok && r.due != nil {
		if f := r.find(file, number); f != bufmgr.NoFrame && r.due[f] == 0 {
			r.links.PushBack(&r.behind, f)
			r.due[f] = r.loads + r.grace
		}
	}
	r.wanted = step.Prefetch(r.wanted[:0], r.depth, func(number uint64) bool { return r.find(file, number) != bufmgr.NoFrame })
	for _, number := range r.wanted {
		if page, exists := file.Page(number); !exists || !file.Load(page) { // a prefetch never waits for a frame
			break
		}
		pages = int(number-r.wanted[0]) + 1
	}
	return pages
}

func (r *Reader) find(file File, number uint64) bufmgr.Frame {
	if page, exists := file.Page(number); exists {
		return r.pool.Find(page)
	}
	return bufmgr.NoFrame
}
