package live

import (
	"slices"
	"time"

	"github.com/dbsim/dbsim/internal/capture"
	"github.com/dbsim/dbsim/internal/capture/postgres"
	"github.com/dbsim/dbsim/internal/capture/postgres/probe"
	"github.com/dbsim/dbsim/internal/capture/sqltext"
	"github.com/dbsim/dbsim/trace"
)

// transaction is one that is being recorded, or several that have been joined into one query.
type transaction struct {
	events       []trace.Event
	forms        []*sqltext.Form // of the statements that referenced pages, each once
	title        *sqltext.Form   // names it if none did
	class        capture.Class
	began, ended time.Duration
	trailingCPU  time.Duration // CPU time since the latest of events
	scans        int
	workers      int // under way
	ahead        map[trace.FileID]readAhead
	unspilled    probe.TemporaryCounters // pages that no event holds yet
	moves        []move
	outlasting   []lockID // the locks that it took for its session
	counts

	hasWorkers, hasTemporaryTables bool
	hasEnded, isDropped            bool
	hasFailed, isPrepared          bool
	isBlock                        bool // it had a statement such as BEGIN or COMMIT
	// isImplicit is true for work that no statement asked for, such as that of connecting.
	isImplicit bool
	// isPiece is true if its start or its end is missing. isOversized says that it was cut to bound the memory.
	isPiece, isOversized bool
	// isFirst is true for the first of its session in a window, whose think time was not seen.
	isFirst bool
}

// counts is what adds up when transactions are joined.
type counts struct {
	probes, rowSleeps int
	streamed          int64 // the reads of scans and of vacuum, which I/O workers may have made
	work              capture.Work
	counted           probe.Counters // by the server itself
	temporary         probe.TemporaryCounters
	spent             spent
}

func (c *counts) addCounts(more *counts) {
	c.probes += more.probes
	c.rowSleeps += more.rowSleeps
	c.streamed += more.streamed
	c.work.Add(more.work)
	c.counted = plus(c.counted, more.counted)
	c.temporary.Read += more.temporary.Read
	c.temporary.Written += more.temporary.Written
	c.spent.add(more.spent)
}

// charge counts all of an interval but its sleep.
func (t *transaction) charge(i interval) {
	t.trailingCPU += i.cpu
	t.work.CPU += i.cpu.Seconds()
	t.spent[onCPU] += i.cpu
	t.spent[onRunQueue] += i.queued
	t.counted = plus(t.counted, i.Counters)
	t.work.Reads += i.Reads
	t.work.LogBytes += i.logBytes
	t.temporary.Read += i.temporary.Read
	t.temporary.Written += i.temporary.Written
}

func plus(a, b probe.Counters) probe.Counters {
	return probe.Counters{Hits: a.Hits + b.Hits, Reads: a.Reads + b.Reads, Dirtied: a.Dirtied + b.Dirtied}
}

func (t *transaction) add(e trace.Event) {
	e.CPU += t.trailingCPU
	t.trailingCPU = 0
	t.events = append(t.events, e)
}

// absorb appends the events and the counts of another.
func (t *transaction) absorb(other *transaction) {
	for _, e := range other.events {
		if e.Instance != 0 {
			e.Instance = postgres.ScanInstance(int(e.Instance) + t.scans)
		}
		t.add(e)
	}
	t.trailingCPU += other.trailingCPU
	t.scans += other.scans
	t.hasWorkers = t.hasWorkers || other.hasWorkers
	t.addCounts(&other.counts)
}

// boundaryVerbs say nothing of what a transaction is for, though a deferred check may give them pages.
var boundaryVerbs = []string{"begin", "start", "commit", "end", "rollback", "abort", "savepoint", "release"}

func (t *transaction) note(form *sqltext.Form) {
	const mostStatements = 100
	if n := len(t.forms); form != nil && n < mostStatements && (n == 0 || t.forms[n-1] != form) && !slices.Contains(t.forms, form) &&
		(form.Name != "" || !slices.Contains(boundaryVerbs, form.Verb)) {
		t.forms = append(t.forms, form)
	}
}

// latestReference returns the position of the reference by which the server holds a page, or -1 if it is long past.
func (t *transaction) latestReference(file trace.FileID, block uint32) int {
	const farthest = 4096
	for i := len(t.events) - 1; i >= max(len(t.events)-farthest, 0); i-- {
		if e := &t.events[i]; e.Page == uint64(block) && e.File == file && e.Op.IsReference() {
			return i
		}
	}
	return -1
}
