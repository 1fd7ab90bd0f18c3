package trace

import "time"

// Op is what an event does.
type Op uint8

// The operations. Read and Write are page references; the rest give them structure.
const (
	Read  Op = iota
	Write    // modifies the page
	Open     // opens a file instance; Event.Hint is set
	Close    // closes a file instance
	Begin    // starts a query; Event.Query is set
	End      // ends a query
	Lock     // takes the row Event.Row of a page, until the query ends
	Flush    // waits for the log to reach the disk, as a commit does
	Pause    // waits for the client; see [Event.PauseLength]
	// Delay waits for something that is not modelled, for [Event.PauseLength]. Its file is a [Resource] that names the wait.
	Delay
	LockTable // locks a whole file, until the query ends
	Unlock    // gives up the lock on Event.Row, or with row 0 that on the whole file
	// ReadAhead says how the query's later references to a file are read if they miss: Event.Row reads
	// may be under way at once, and each may join Event.Page consecutive pages.
	ReadAhead
	// Parallel lets Event.Row processes share the CPU time of the next event, as far as there are idle cores.
	Parallel
	// Spill reads Event.Row pages of temporary files from the disks and writes Event.Page, past the pool.
	Spill
)

// MaxReadAhead is the limit on both numbers of a [ReadAhead].
const MaxReadAhead = 1024

// MaxParallel is the limit on the processes of a [Parallel], and MaxSpill that on both numbers of a [Spill].
const (
	MaxParallel = 1024
	MaxSpill    = 1024
)

// HasFile reports whether Event.File has a meaning for the operation.
func (op Op) HasFile() bool { return op < Begin || op == Lock || op > Pause && op < Parallel }

// IsReference reports whether the operation touches a page.
func (op Op) IsReference() bool { return op <= Write }

// FileID is a position in a [Source]'s list of files.
type FileID uint32

// Event is one record of a trace. A page is identified by File and Page together.
type Event struct {
	Page uint64        // for a Pause or a Delay, its length in nanoseconds
	CPU  time.Duration // CPU time used since the query's previous event
	Time time.Duration // clock time since the trace began
	Txn  uint64        // transaction; only equality has meaning
	File FileID
	// Instance tells apart the uses of files within a query. An Open gives it
	// its meaning until the matching Close.
	Instance uint16
	Op       Op
	// Fresh marks the first Write to a page that did not exist, which needs no read.
	Fresh bool
	// Height is how far an index page is above the leaves; 0 for all other pages.
	Height uint8
	// Ring marks a reference that the server made through a small ring of frames, as for a large scan.
	Ring bool
	// Unlogged marks a Write that put nothing in the log, so the page can go to disk without waiting for it.
	Unlogged bool
	Mode     LockMode // of a Lock or a LockTable
	// Row is the row that a Lock takes. It keeps its number when it moves to another page; only equality has meaning.
	Row   uint32
	Hint  *Hint
	Query *QueryInfo
}

// PauseLength is how long a Pause or a Delay lasts. It shares the field Page, which keeps an Event within one cache line.
func (e *Event) PauseLength() time.Duration { return time.Duration(e.Page) }

// LockMode says which other locks on its row a Lock waits for. The modes are PostgreSQL's.
type LockMode uint8

// The modes, strongest first.
const (
	Exclusive LockMode = iota // waits for all others; a delete, or a change of key
	Update                    // waits for all but KeyShare; a change that leaves the key
	Share                     // waits for Exclusive and Update
	KeyShare                  // waits for Exclusive; the check of a foreign key
)

// The modes of a [LockTable], which are PostgreSQL's too, in its order.
const (
	AccessShare          LockMode = KeyShare + 1 + iota // SELECT
	RowShare                                            // SELECT FOR UPDATE
	RowExclusive                                        // INSERT, UPDATE and DELETE
	ShareUpdateExclusive                                // VACUUM and ANALYZE
	TableShare                                          // CREATE INDEX; PostgreSQL calls it SHARE
	ShareRowExclusive                                   // CREATE TRIGGER
	TableExclusive                                      // lets only SELECT in; PostgreSQL calls it EXCLUSIVE
	AccessExclusive                                     // TRUNCATE, and most of ALTER TABLE
)

// FileKind says what a file holds.
type FileKind uint8

// The kinds of file.
const (
	Table     FileKind = iota // also any file of unknown kind
	Index                     // a B+-tree
	Result                    // a query's output
	Temporary                 // an intermediate result, of no use once its query ends
	Scratch                   // an operator's working memory, written only if it is paged out
	Resource                  // has no pages, and names something that is locked or waited for
)

// File describes one file of a trace.
type File struct {
	Name  string
	Kind  FileKind
	Pages uint64 // 0 if unknown
}

// QueryInfo is what the optimizer knows of a whole query.
type QueryInfo struct {
	Name   string
	HotSet int           // frames under the hot set model; 0 if unknown
	Window time.Duration // working-set window that suits the query; 0 if unknown
}
