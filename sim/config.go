package sim

import (
	"time"

	"github.com/dbsim/dbsim/hardware"
	"github.com/dbsim/dbsim/workload"
)

// ModelVersion rises whenever some Config comes to give a different Result.
const ModelVersion = 4

// Limits on a Config.
const (
	MaxNCQ    = 100_000
	MaxFrames = 100_000_000
)

// Config describes one run. Workload, Manager, Frames, and NCQ or Classes are required; the
// zero value of every other field is the setting of Chou's study.
type Config struct {
	Seed     uint64
	Workload *workload.Workload
	// NCQ is the number of concurrent queries: each that ends is replaced by a new one.
	NCQ     int
	Sharing Sharing
	// FixedCopies ties each of the NCQ slots to one copy of the database, so that
	// even without sharing a query may find the pages of the one before it.
	FixedCopies bool
	// PrivateTemporaries gives each query its own result and temporary files even
	// when it shares its database. Otherwise they belong to the database copy.
	PrivateTemporaries bool
	// FreeAtClose has a file's dirty pages written and its frames freed when the last
	// query that has it open closes it. Queries then share pages only while they overlap.
	FreeAtClose bool
	// ThinkTime is the mean of an exponentially distributed wait before each new query.
	ThinkTime time.Duration
	// ArrivalRate, in queries a second, opens the system: queries arrive in a
	// Poisson stream, and those beyond NCQ wait outside. It excludes ThinkTime.
	ArrivalRate float64
	// Classes divide the users into groups. NCQ is then 0 or their sum, and ThinkTime and ArrivalRate are 0.
	Classes []Class
	// Phases follow one another after a warm-up under the load of the first. The run measures
	// all of their time, and not to a precision. ColdStart leaves out the warm-up.
	Phases    []Phase
	ColdStart bool
	// Pauses makes a query wait for its client wherever its trace has a trace.Pause. A pause at the start of a query
	// is think time: it is no part of the response time, and open arrivals skip it. Later ones are round trips.
	Pauses bool
	// WakeCPU is the CPU time of the interrupt that ends a pause. It counts only if every
	// core is busy: on an idle one it is part of the pause.
	WakeCPU  time.Duration
	Crowding Crowding
	Locks    Locks

	Manager       string            // a name known to bufmgr.Lookup
	ManagerParams map[string]string // see bufmgr.Spec.Params
	Frames        int
	Deactivation  Deactivation
	Prefetch      Prefetch
	Writes        Writes
	// MissCPU is the CPU time that a miss takes beyond a hit, if its page has to be read.
	MissCPU        time.Duration
	OSCache        OSCache
	BookkeepingCPU BookkeepingCPU

	LoadControl       string            // a name known to loadctl.Lookup
	LoadControlParams map[string]string // see loadctl.Spec.Params

	CPU          hardware.CPU
	IdleSlowdown IdleSlowdown
	Disk         hardware.Disk

	Statistics Statistics
	// Timeline is how much of the start of the run to record in Result.Timeline.
	Timeline time.Duration
}

// Sharing says how many queries use one copy of the database.
type Sharing string

// The levels of sharing.
const (
	NoSharing   Sharing = "none" // every query has a copy that no other has touched
	HalfSharing Sharing = "half" // each draws one of ceil(NCQ/2) copies
	FullSharing Sharing = "full"
)

// Deactivation says which query is suspended when the system is overloaded.
type Deactivation string

// The rules for deactivation.
const (
	Faulting Deactivation = "faulting"  // the one that asked for more memory
	LeastCPU Deactivation = "least-cpu" // the one that has used the least CPU time
)

// Prefetch configures reading ahead in runs of nearly sequential references.
type Prefetch struct {
	// Depth is the number of pages read ahead, in one transfer. 0 is off.
	Depth int
	// Prepurge gives up early the pages that a run has left behind: unless it is used
	// again, such a page is evicted once a quarter of the pool has been loaded anew.
	Prepurge bool
}

// Locks configures the row locks that a trace takes with trace.Lock.
type Locks struct {
	// Rows turns them on. Each is held until its query ends.
	Rows bool
	// DeadlockTimeout is how long a deadlock lasts before its youngest query starts again.
	DeadlockTimeout time.Duration
	// RetryCPU is the CPU time in which a waiter wakes and tries again. All
	// who wait for a row do so whenever it is given up, as they do in PostgreSQL.
	RetryCPU time.Duration
}

// Crowding configures the CPU time lost to context switches and to CPU cache and TLB misses, if each slot is a
// process.
type Crowding struct {
	// SwitchCPU is the cost of context switches. It is spent after each pause, once for every doubling of the active queries on a core.
	SwitchCPU time.Duration
	// ColdCPU is spent on each reference to a cold frame: one whose page-table entry has left the CPU's caches.
	ColdCPU time.Duration
	// WarmFrames is how many frames a core keeps warm, for all slots together. The default is 12,000.
	WarmFrames int
}

// OSCache configures the operating system's page cache, which lies between the pool and the disks.
type OSCache struct {
	// Pages is its size. 0 is direct I/O.
	Pages int
	// CopyCPU is the CPU time in which a query copies a page from it or to it.
	CopyCPU time.Duration
	// DirtyExpire is Linux's dirty_expire_centisecs. When the oldest dirty page is this old, all are written. 0 is never.
	DirtyExpire time.Duration
	// DirtyBackground is Linux's dirty_background_ratio. Beyond this share of dirty pages, the oldest are written. 0 is no limit.
	DirtyBackground float64
}

// Writes configures what happens to dirty pages.
type Writes struct {
	// MaxAge is how long a page stays dirty before the cleaner writes it. 0 is no cleaner.
	MaxAge time.Duration
	// DropTemporaries writes temporary pages only to free their frames while their
	// query runs. It implies Config.PrivateTemporaries.
	DropTemporaries bool
	// DBCache makes each query a transaction under the DB-cache of Chou's section 5.2.
	DBCache bool
	// AbortRate is the share of updating transactions that abort, under DBCache.
	AbortRate float64
	// LogFlush is the time to flush the write-ahead log (WAL), on a drive of its own. 0 is no WAL. Queries commit at
	// each trace.Flush. If the workload has none, each query that changes the database commits at its end.
	LogFlush    time.Duration
	WAL         WAL
	Background  BackgroundWriter
	Checkpoints Checkpoints
}

// BackgroundWriter configures PostgreSQL's background writer, which needs the manager postgres.
type BackgroundWriter struct {
	Delay      time.Duration // between rounds; 0 is no writer
	MaxPages   int           // written in a round
	Multiplier float64       // as bgwriter_lru_multiplier: the rounds' worth of victims to keep clean
}

// Checkpoints configures the periodic writing of all dirty pages. The first begins when the warm-up ends.
type Checkpoints struct {
	Interval time.Duration // from one start to the next; 0 is none
	Spread   float64       // the share of the interval over which the writes are spread
	// MaxWALBytes is PostgreSQL's max_wal_size, which brings checkpoints on early if Writes.WAL is counted. 0 is no limit.
	MaxWALBytes int64
	// SegmentBytes is the unit in which that limit acts. The default is 16 MiB.
	SegmentBytes int64
	// FlushAfter has the page cache write each page of a checkpoint to the disks at once, as checkpoint_flush_after
	// does.
	FlushAfter bool
	// Sync ends a checkpoint with an fsync, which waits until all that is dirty in the page cache is on the disks.
	Sync bool
}

// Statistics configures measurement by batch means.
type Statistics struct {
	Batches    int     // default 20
	Confidence float64 // default 0.9
	// Precision is the wanted half-width of an interval, as a share of its figure. Default 0.02.
	Precision float64
	// PrecisionOf names that figure as results.csv does: throughput, which is the default,
	// response_time_s, response_p50_s, response_p95_s or response_p99_s. For a class, add .NAME.
	PrecisionOf string
	// WarmUp is the number of queries dropped. The default suits the workload and NCQ.
	WarmUp int
	// UntimedFrom is the least size of a pool that is filled without timing before the default warm-up, which
	// saves most of that. A page cache that has to fill counts towards it. 0 is never.
	// A run with a cleaner, the DB-cache, prefetch, prepurge or a timeline is timed throughout.
	UntimedFrom int
	// FillReferences bounds the warm-up of a pool that fills only slowly, as under an extended trace. The default
	// is 20 million, or 10 for each frame if that is more and the fill is untimed.
	FillReferences int
	// BatchQueries is the first length of a batch. The default suits the workload and NCQ.
	BatchQueries int
	// MinQueries is the least number of queries measured, unless MaxQueries is less.
	MinQueries int
	// MaxQueries caps the queries measured. The default is 64 times the first length
	// of all batches, or 4 times MinQueries if that is more.
	MaxQueries int
	// AdjustForMix corrects the measures for the sampling variance of the mix, with
	// control variates, so that a precision takes far fewer queries. Result's counts
	// and Simulated are not corrected, so their quotient is no longer the throughput.
	// It is always on for a mix with a type that is 10 times as large as its mean query.
	// It is always off with phases or several classes, whose shares of the queries are not known in advance.
	AdjustForMix bool
}
