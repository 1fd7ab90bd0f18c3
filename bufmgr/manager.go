// Package bufmgr holds the buffer pool and the managers that decide what stays in it.
//
// Mechanism is kept apart from strategy. The [Pool] has the frames, the page table, pin
// counts and dirty bits. A [Manager] is a replacement policy: it only orders frames and
// picks victims. The harness, which is the timed simulator or replay, counts hits and does
// the I/O. So a manager cannot miscount its hit ratio. It is written once, added with
// [Register], and then serves both harnesses.
//
// Frames and pages are small integers, so the page table and a manager's lists are arrays.
// No built-in manager allocates memory once its history is full.
//
// # Terms
//
//   - A frame is a place for one page. It is pinned while a query or the disk is
//     using it, and dirty while its page differs from the disk's copy.
//   - A fault, or miss, is a reference to a page that is in no frame. The victim is
//     the frame that is taken for it.
//   - A disowned page is still in its frame, but can no longer be found: say, the
//     private page of a query that has ended.
//   - A ghost is what a manager remembers of a page that it has evicted. Together they are its history.
//   - A hint is what the optimizer says when a query opens a file: its access pattern, and the frames that it needs.
//   - A query's virtual time is the CPU time that it has used.
//   - A file instance is one opening of a file by a query. A self-join has two.
//   - A resident set is the frames that a manager holds for one query or file instance.
//   - A frame is committed if an [Allocator] has promised it to an active query,
//     whether or not the query has filled it yet.
//
// # The pool's rules
//
//  1. A page is in at most one frame.
//  2. Empty frames are used first, except by PostgreSQL's scan ring. Only then is
//     the manager asked for a victim.
//  3. A pinned frame is never a victim, and the manager is not asked while all are pinned.
//  4. A dirty victim is reported to the harness, which writes it before reusing the frame.
//
// # How the managers are checked
//
// Each but rand, qls and learned is compared, on seeded random traces, with a naive model: the
// policy written again, slowly and simply. None may miss less than opt. Closed forms check loops and
// vmin, and random pins, drops and prefetches check the pool's rules.
//
// # What is left out
//
// Chapter 3 of Chou's thesis also names these, but leaves open what is given in brackets:
//
//   - ALD, the loop detection of ATLAS (its statistics).
//   - DWS, the damped working set (how a set is clipped).
//   - GWS and GOPT (the costs of keeping and fetching a page). With equal costs they are ws and vmin.
//   - AC/RT (which round-trip frequency is low, over what span, and which page goes).
//   - Effelsberg and Haerder's domains of varying size (their windows, and which page goes).
//   - Ghanem's optimal windows, the knee criterion and Chamberlin's equal fault rates
//     (how to get a query's curve while it runs).
//   - A fixed, imbalanced partition (the sizes). hot is one.
//   - LT/RT load control (how long a query loads, and how many may).
//   - Blake's optimal load control (the model behind its decisions).
package bufmgr

import (
	"time"

	"github.com/dbsim/dbsim/trace"
)

// Frame is a place for one page, numbered from 0.
type Frame int32

// NoFrame stands for the lack of a frame.
const NoFrame Frame = -1

// Page identifies a page for as long as a pool lives, so a manager may remember
// it after eviction. The low 32 bits are a small dense number, by which the pool
// indexes its page table. The high bits differ between copies of the database
// that use the same number one after the other.
type Page uint64

// Ref is a page reference. It is valid only during the call that it is passed to.
type Ref struct {
	Page  Page
	Query *Query
	// Time is the simulated clock.
	Time time.Duration
	// NextUse is the position of the next reference to this page, counting the
	// trace's references from 0, or math.MaxInt64 if there is none. Uses counts the
	// references to it in the whole trace. Both are set only under [Spec.NeedsFuture].
	NextUse, Uses int64
	// Repeats counts references to this page that came directly before this one
	// and were not reported. It is 0 except under [Spec.FoldsRepeats].
	Repeats  int
	File     trace.FileID
	Instance uint16 // index into Query.Open
	Kind     trace.FileKind
	Height   uint8 // of an index page above the leaves
	Write    bool
	// Unlogged marks a write that put nothing in the write-ahead log (WAL).
	Unlogged bool
	// Fresh marks a reference that creates its page, so that a miss reads nothing. It does not count if Ahead is set.
	Fresh bool
	// Ahead marks a page that is loaded for the query without being referenced, as by prefetch.
	Ahead bool
}

// hint returns the hint of the file instance that r is made through, or nil.
func (r *Ref) hint() *trace.Hint {
	if int(r.Instance) < len(r.Query.Open) {
		return r.Query.Open[r.Instance]
	}
	return nil
}

// Query is what a manager may know of a running query. The harness keeps it up to date.
type Query struct {
	trace.QueryInfo
	// Slot is a small number that no other query in the system has at the same time.
	Slot int
	// CPU is the query's virtual time: the CPU time it has used.
	CPU time.Duration
	// Open holds the hint of each open file instance, and nil for a closed one.
	Open []*trace.Hint
	// Opening is true while [Allocator.Extra] is asked about files that the query
	// has just opened, and false while it is asked about a fault.
	Opening bool
}

// Manager is a replacement policy. It is asked for a victim before it is told of the new page, because a victim
// may have to be written, or none may be free. The optional interfaces [Follower] and [Allocator] keep this one
// small.
type Manager interface {
	// Hit reports a reference to the page in f.
	Hit(f Frame, r *Ref)
	// Victim picks an unpinned frame for the page that r missed, and forgets it;
	// Load follows at once. It may return NoFrame if it will give up only frames
	// that are pinned now, and is then asked again later.
	Victim(r *Ref) Frame
	// Load reports that f now holds the page that r missed.
	Load(f Frame, r *Ref)
	// Drop reports that f was emptied without being a victim.
	Drop(f Frame)
}

// Follower is a manager that keeps something for each query or open file, and so
// is told when they end. Unlike an [Allocator] it has no say in who runs.
type Follower interface {
	Manager
	// Deactivate reports that q is suspended or has finished.
	Deactivate(q *Query, finished bool)
	// Close follows the closing of a file instance by an active query.
	Close(q *Query, instance uint16)
}

// Allocator is a manager that divides the pool among queries, and so does its own admission control. It only
// counts frames; the harness keeps the queue. The harness admits a query when its Demand is at most Uncommitted,
// and suspends one when Extra is more than Uncommitted.
type Allocator interface {
	Follower
	// Demand is the number of uncommitted frames that the inactive query needs to run.
	Demand(q *Query) int
	// Uncommitted is the number of frames promised to no active query. It may be negative.
	Uncommitted() int
	// Extra is the number of uncommitted frames that the active query needs to go
	// on. It is called before each of its faults and after it has opened files.
	Extra(q *Query) int
	// Activate admits or resumes q, with the files that it has open.
	Activate(q *Query)
	// Open follows the opening of a file instance by an active query.
	Open(q *Query, instance uint16)
	// Preempt reports that q has used up a quantum.
	Preempt(q *Query)
	// Holder returns the query that f is allotted to, or nil.
	Holder(f Frame) *Query
	// Bookkeeping returns the operations counted so far.
	Bookkeeping() Operations
}

// Overcommitter is an [Allocator] that can let its active queries need more than was promised to them.
type Overcommitter interface {
	Allocator
	// Overcommits is asked once. If it is true, no query is suspended for memory,
	// whatever Extra returns. Admission still goes by Demand and Uncommitted.
	Overcommits() bool
}

// Operations counts bookkeeping in the units of Chou's cost analysis (section 4.4).
type Operations struct {
	StackUpdates    int64 `json:"stack_updates"`
	VariableUpdates int64 `json:"variable_updates"`
	Comparisons     int64 `json:"comparisons"`
}
