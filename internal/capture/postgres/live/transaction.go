package live

import (
	"slices"
	"time"

	"github.com/dbsim/dbsim/internal/capture"
	"github.com/dbsim/dbsim/internal/capture/postgres/probe"
	"github.com/dbsim/dbsim/internal/capture/sqltext"
	"github.com/dbsim/dbsim/trace"
)

// transaction is one that is being recorded.
type transaction struct {
	events              []trace.Event
	forms               []*sqltext.Form // of the statements that referenced pages, each once
	began, ended        time.Duration
	unspent             time.Duration // CPU time since the latest of events
	probes              int
	scans               int
	rowSleeps           int
	coldFrames          int
	work                capture.Work
	counted             probe.Counters // by the server itself
	moves               []move
	hasWorkers          bool
	hasEnded, isDropped bool
}

// charge counts an interval of one of its processes. A leader's counters take in those of its workers.
func (t *transaction) charge(i interval, isWorker bool) {
	t.unspent, t.probes, t.work.CPU = t.unspent+i.cpu, t.probes+1, t.work.CPU+i.cpu.Seconds()
	if t.hasWorkers = t.hasWorkers || isWorker; !isWorker {
		t.counted = plus(t.counted, i.Counters)
		t.work.Reads, t.work.LogBytes = t.counted.Reads, t.work.LogBytes+i.logBytes
	}
}

func plus(a, b probe.Counters) probe.Counters {
	return probe.Counters{Hits: a.Hits + b.Hits, Reads: a.Reads + b.Reads, Dirtied: a.Dirtied + b.Dirtied}
}

func (t *transaction) add(e trace.Event) {
	e.CPU, t.unspent = t.unspent, 0
	t.events = append(t.events, e)
}

// boundaryVerbs say nothing of what a transaction is for, though a deferred check may give them pages.
var boundaryVerbs = []string{"begin", "start", "commit", "end", "rollback", "abort", "savepoint", "release"}

func (t *transaction) note(form *sqltext.Form) {
	const mostStatements = 100
	if n := len(t.forms); n < mostStatements && (n == 0 || t.forms[n-1] != form) && !slices.Contains(t.forms, form) &&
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
