package sqlite

import (
	"fmt"
	"slices"
	"strings"
	"time"

	lib "modernc.org/sqlite/lib"

	"github.com/dbsim/dbsim/internal/capture"
	"github.com/dbsim/dbsim/internal/capture/sqltext"
	"github.com/dbsim/dbsim/internal/input/usererr"
	"github.com/dbsim/dbsim/internal/output/progress"
	"github.com/dbsim/dbsim/param"
	"github.com/dbsim/dbsim/trace"
)

// mapBudget is how many pages may be walked in all to follow allocations statement by statement.
const mapBudget = 200_000

// builder makes a recording. References wait until there is a map of the pages from
// after their statement, since only that knows the pages which it allocated.
type builder struct {
	*capture.Recording
	costs    costs
	recorder *recorder
	names    catalog
	pages    *pageMap
	waiting  []waiting

	room      int // in references
	mapBudget int
	txn       uint64
	commits   map[uint64]bool // by transaction
	spilled   int64           // bytes
}

type waiting struct {
	execution
	statement sqltext.Statement
	txn       uint64
}

func newBuilder(cpu param.Value) *builder {
	b := &builder{
		Recording: &capture.Recording{Engine: "SQLite " + lib.SQLITE_VERSION, Fields: trace.HasTxns},
		costs:     modelCosts, recorder: &recorder{}, room: capture.MaxReferences, mapBudget: mapBudget, commits: map[uint64]bool{},
	}
	switch each := cpu.Duration(); {
	case each > 0:
		b.costs = costs{reference: each}
		b.Notef("CPU time is %v for each reference.", each)
	case cpu.String() == capture.Measured:
		b.Notef("CPU time was measured on this machine in the built-in SQLite, which is slower than the C library. It differs from capture to capture.")
	default:
		b.Notef("CPU time is modelled, at %v a statement, %v an instruction of SQLite and %v a reference; --cpu changes that.",
			b.costs.statement, b.costs.instruction, b.costs.reference)
	}
	return b
}

func (b *builder) runAll(s *session, statements []sqltext.Statement) (err error) {
	if err := s.cacheOverflowPages(); err != nil {
		return err
	}
	if b.pages, err = readPageMap(s.conn, &b.names); err != nil {
		return s.databaseError(s.ctx, err)
	}
	s.watch(1, func() bool {
		r := b.recorder
		r.instructions++
		return len(r.references) <= b.room && s.ctx.Err() == nil
	})
	meter := progress.Start(s.Log, "Recorded", "statements")
	defer meter.Stop()
	for i, statement := range statements {
		meter.Set(i, len(statements))
		wrote, err := b.run(s, statement)
		if err != nil {
			return err
		}
		if last := i == len(statements)-1; last || wrote && b.mapBudget > 0 {
			if err := b.resolve(s); err != nil {
				return s.databaseError(s.ctx, err)
			}
		}
	}
	b.Files, b.PageSize = b.names.files, s.pageSize
	b.markCommits()
	if len(s.ignored) > 0 {
		b.Notef("Ignored, since the capture arranges its own storage: PRAGMA %s.", strings.Join(s.ignored, ", "))
	}
	if b.spilled > 0 {
		b.Notef("Sorts and temporary B-trees spilled %d KiB to files. Sorts bypass the page cache, so their pages are not in the traces.", b.spilled>>10)
	}
	if s.inTransaction() {
		b.Notef("The last transaction has no COMMIT.")
	}
	return nil
}

func (b *builder) run(s *session, statement sqltext.Statement) (wrote bool, err error) {
	if !s.inTransaction() {
		b.txn++
	}
	err = s.execute(statement, func(prepared stmt) error {
		done, err := b.recorder.record(func() error { return prepared.run(nil) })
		if b.recorder.references, b.room = nil, b.room-len(done.references); b.room < 0 {
			return usererr.At(s.SQLFile, statement.Line, "here the capture passes its limit of %d references; capture fewer or smaller statements", capture.MaxReferences)
		}
		b.waiting = append(b.waiting, waiting{done, statement, b.txn})
		b.spilled += s.counter(lib.SQLITE_DBSTATUS_TEMPBUF_SPILL)
		wrote = !prepared.readOnly() || statement.Verb == "ROLLBACK"
		return err
	})
	b.commits[b.txn] = !s.inTransaction() && statement.Verb != "ROLLBACK"
	return wrote, err
}

// markCommits gives each commit to the last statement of its transaction that changed the database. A COMMIT that references no page is no query.
func (b *builder) markCommits() {
	for i, s := range slices.Backward(b.Statements) {
		at := slices.IndexFunc(s.Events, func(e trace.Event) bool { return e.Op == trace.Write && b.Files[e.File].Kind <= trace.Index })
		if at >= 0 && b.commits[s.Events[at].Txn] {
			b.Statements[i].Commits, b.commits[s.Events[at].Txn] = true, false
			b.Fields |= trace.HasServer
		}
	}
}

// resolve turns the waiting references into events.
func (b *builder) resolve(s *session) error {
	before := b.pages
	now, err := readLayout(s.conn)
	if err == nil && now != before.layout {
		b.pages, err = readPageMap(s.conn, &b.names)
		b.mapBudget -= int(now.pages)
	}
	if err != nil {
		return err
	}
	for _, w := range b.waiting {
		events := make([]trace.Event, len(w.references))
		for i, r := range w.references {
			o := b.ownerOf(r, w.lasting[r.slot], before)
			events[i] = trace.Event{
				File: o.file, Page: uint64(r.page), Height: o.height, Fresh: r.fresh, Txn: w.txn,
				CPU: b.costs.reference + time.Duration(r.instructions)*b.costs.instruction,
			}
			if r.write {
				events[i].Op = trace.Write
			}
		}
		b.Statements = append(b.Statements, capture.Statement{
			Name: w.statement.Name, Text: w.statement.Text, Events: events, Misses: -1,
			LastCPU: b.costs.statement + time.Duration(w.last)*b.costs.instruction,
		})
	}
	b.waiting = nil
	return nil
}

func (b *builder) ownerOf(r reference, lasting bool, before *pageMap) owner {
	switch {
	case r.slot > 0 && lasting:
		return owner{file: b.names.id("(temp tables)", trace.Temporary)}
	case r.slot > 0:
		return owner{file: b.names.id(fmt.Sprintf("(temporary b-tree %d)", r.slot), trace.Scratch)}
	case before.owner(r.page).known:
		return before.owner(r.page)
	case b.pages.owner(r.page).known:
		return b.pages.owner(r.page)
	}
	return owner{file: b.names.id("(free list and pointer map)", trace.Table)}
}
