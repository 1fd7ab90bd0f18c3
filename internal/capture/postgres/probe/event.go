// Package probe watches a running PostgreSQL from outside, through eBPF uprobes and a perf event on context switches.
//
// The BPF programs are put together here for the very program that the server
// runs, so no compiler is needed. They only read the server's memory. The kernel
// holds them through this process's descriptors, so they go however it ends.
//
// USDT probes are used where the server was built with them, and otherwise its exported functions.
// Nearly all of a probe's cost is the trap, so there are as few as will do, and each
// also reports the process's clocks and counters. None waits for a function to
// return, since that would mean changing the server's stack.
package probe

import "time"

// Kind is what happened.
type Kind uint32

// The kinds of event, and the fields that each sets beside those that all have.
const (
	Statement Kind = iota // a message with a statement came in: Text, IsCut, InTransaction, Process
	Idle                  // the server is about to wait for its client: InTransaction, Process
	Commit
	Abort
	Flush   // the log is flushed up to the transaction's latest record
	Read    // Page, Owner; or, if NewPages is not 0, as Extend
	Extend  // NewPages are added from Page on; Owner
	Dirty   // Page, BufferState; and, on the page of the latest Update, Row and RowFlags of that row's successor
	Hint    // as Dirty, for a change that the server could do without
	Update  // is about to be tried: Page without its Block, Row
	Delete  // likewise
	LockRow // likewise, and Mode
	Scan    // a scan starts: Page without its Block, IsParallel, and Mode, which is Sequential or Bitmap
	Ring    // the statement takes a ring of frames: Mode
	Exit
	Prepare   // PREPARE TRANSACTION has been logged
	Renew     // the page that was just read is a new one: Page, Owner
	Lock      // is about to be asked for: LockTag, Mode, IsForSession, IsConditional
	Unlock    // LockTag, Mode, IsForSession
	UnlockAll // of the session's advisory locks
	Key       // is about to go into a unique index: Page without its Block, Text
	Sleep     // the process goes to sleep for another reason than the last time since its previous event: Mode, a Wait
	Opening   // the state of a process before the probes go on: as Statement, and Wait is the sleep that it is in
	Closing   // likewise when they are off, but without Text
	Switch    // the process goes to sleep, in a baseline: Process, and Wait is the sleep that begins
)

// Page is laid out as the server's BufferTag.
type Page struct{ Tablespace, Database, Filenode, Fork, Block uint32 }

// RowPlace is laid out as the server's ItemPointerData.
type RowPlace struct{ BlockHigh, BlockLow, Line uint16 }

// Block returns the row's page.
func (p RowPlace) Block() uint32 { return uint32(p.BlockHigh)<<16 | uint32(p.BlockLow) }

// Counters is laid out as the start of the server's BufferUsage: a process's own count for the shared pool.
type Counters struct{ Hits, Reads, Dirtied int64 }

// TemporaryCounters is the part of BufferUsage that counts the pages of temporary files.
type TemporaryCounters struct{ Read, Written int64 }

// LockTag names what is locked. For an advisory lock it holds the key, which must never be written.
type LockTag struct {
	Database, Object uint32
	Rest             [2]uint32
}

// The types of lock that are probed, among the server's LockTagType.
const (
	relationLock = 0
	advisoryLock = 10
)

// IsAdvisory is false for a lock on a relation, whose OID is then the Object.
func (t LockTag) IsAdvisory() bool { return uint8(t.Rest[1]>>16) == advisoryLock }

// Process says what a process is to the server.
type Process struct {
	Type   int32 // its BackendType, whose values differ between versions
	Number int32
	Leader int32 // the Number of the process that a parallel worker works for, or None
}

// None is the Owner of a page in the shared pool, and the Leader of a process that has none.
const None = -1

// The values of Record.Mode for a Ring.
const (
	BulkRead = iota + 1
	BulkWrite
	Vacuum
)

// The values of Record.Mode for a Scan, which are the server's ScanOptions.
const (
	Sequential = 1
	Bitmap     = 2
)

// Record is what a BPF program writes. It has no padding.
type Record struct {
	Time time.Duration
	// CPU and Queued are the process's time on a core and waiting for one, as of the scheduler's last look at it.
	CPU, Queued time.Duration
	Counters    Counters
	Temporary   TemporaryCounters
	LogBytes    int64
	// InTransaction and IsParallel are pointers of the server, which say yes unless they are 0.
	InTransaction, IsParallel uint64

	PID    uint32
	Serial uint32 // counts the process's events, the lost ones too
	Kind   Kind

	Page        Page
	Owner       int32
	NewPages    uint32
	BufferState uint32
	Mode        uint32
	Row         RowPlace
	RowFlags    uint16
	Process     Process // also in a process's first event
	Sleeps      uint32  // counts the times that the process has given up its core of itself
	Wait        Wait    // why it has slept since its previous event

	IsForSession, IsConditional bool
	_                           [2]byte
}

// SleepsEnded is Sleeps without the one that a Sleep begins.
func (r *Record) SleepsEnded() uint32 {
	if r.Kind == Sleep {
		return r.Sleeps - 1
	}
	return r.Sleeps
}

// LockTag is for a Lock or an Unlock, which have it in the place of a Page.
func (r *Record) LockTag() LockTag {
	return LockTag{r.Page.Tablespace, r.Page.Database, [2]uint32{r.Page.Filenode, r.Page.Fork}}
}

// WasClean reports whether the page of a Dirty or Hint had no unwritten change before.
func (r *Record) WasClean() bool {
	const isDirty = 1 << 23 // BM_DIRTY
	return r.BufferState&isDirty == 0
}

// ChangedKey reports whether the update that a Dirty tells of changed a key of its row.
func (r *Record) ChangedKey() bool {
	const keysUpdated = 0x2000 // HEAP_KEYS_UPDATED
	return r.RowFlags&keysUpdated != 0
}

// Event is one firing of a probe.
type Event struct {
	Record
	// Text holds the statement's values, or a key. It is valid until the next event, and must never be written.
	Text  []byte
	IsCut bool
}
