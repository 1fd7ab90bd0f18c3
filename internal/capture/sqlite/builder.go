package sqlite

import (
	"slices"
	"strings"

	lib "modernc.org/sqlite/lib"

	"github.com/dbsim/dbsim/internal/capture"
	"github.com/dbsim/dbsim/internal/capture/sqltext"
	"github.com/dbsim/dbsim/internal/input/usererr"
	"github.com/dbsim/dbsim/param"
	"github.com/dbsim/dbsim/trace"
)

// mapBudget is how many pages may be walked in all to follow allocations statement by statement.
const mapBudget = 200_000

// builder makes a recording. A statement's pages get their owners once there is a
// map of the pages from after it, since only that knows the pages which it allocated.
type builder struct {
	*capture.Recording
	history  *history
	recorder *recorder
	pages    *pageMap

	room      int // in references
	mapBudget int
	txn       uint64
	lastWrite int   // the transaction's last statement that changed the database, or -1
	spilled   int64 // bytes
	vacuumed  bool
}

func newBuilder(cpu param.Value) *builder {
	h := &history{costs: modelCosts, formIDs: map[form]uint32{}}
	b := &builder{
		Recording: &capture.Recording{Engine: "SQLite " + lib.SQLITE_VERSION, Fields: trace.HasTxns, Packed: h},
		history:   h, recorder: &recorder{}, room: capture.MaxReferences, mapBudget: mapBudget,
	}
	switch each := cpu.Duration(); {
	case each > 0:
		h.costs = costs{reference: each}
		b.Notef("CPU time is %v for each reference.", each)
	case cpu.String() == capture.Measured:
		b.Notef("CPU time was measured on this machine in the built-in SQLite, which is slower than the C library. It differs from capture to capture.")
	default:
		b.Notef("CPU time is modelled, at %v a statement, %v an instruction of SQLite and %v a reference; --cpu changes that.",
			h.costs.statement, h.costs.instruction, h.costs.reference)
	}
	return b
}

func (b *builder) runAll(s *session, statements *script) (err error) {
	if err := s.replaceFileMethods(); err != nil {
		return err
	}
	if b.pages, err = readPageMap(s.conn, &b.history.names); err != nil {
		return s.databaseError(s.ctx, err)
	}
	r, calls := b.recorder, 0
	s.watch(1, func() bool {
		r.instructions++
		calls++
		return calls%1024 != 0 || len(r.references) <= b.room && s.ctx.Err() == nil
	})
	b.history.entries = make([]entry, 0, statements.count)
	err = statements.each(s.Log, "Recorded", func(statement sqltext.Statement) error {
		if statement.Verb == "VACUUM" {
			return b.vacuum(s, statement)
		}
		wrote, err := b.run(s, statement)
		if err == nil && wrote && b.mapBudget > 0 {
			return b.resolve(s)
		}
		return err
	})
	if err == nil {
		err = b.resolve(s)
	}
	b.Files, b.PageSize = b.history.files(), s.pageSize
	b.addNotes(s)
	return err
}

func (b *builder) addNotes(s *session) {
	if len(s.ignored) > 0 {
		b.Notef("Ignored, since the capture arranges its own storage: PRAGMA %s.", strings.Join(s.ignored, ", "))
	}
	if s.isWAL {
		b.Notef("As in WAL mode, a commit writes page 1 only if the transaction has changed it.")
	}
	if b.vacuumed {
		b.Notef("VACUUM was run but not recorded. It gives the pages other numbers.")
	}
	if b.spilled > 0 {
		b.Notef("Sorts and temporary B-trees spilled %d KiB to files. Sorts bypass the page cache, so their pages are not in the traces.", b.spilled>>10)
	}
	if s.inTransaction() {
		b.Notef("The last transaction has no COMMIT.")
	}
}

func (b *builder) run(s *session, statement sqltext.Statement) (wrote bool, err error) {
	if !s.inTransaction() {
		b.txn, b.lastWrite = b.txn+1, -1
	}
	err = s.execute(statement, func(prepared stmt) error {
		done, err := b.recorder.record(func() error { return prepared.run(nil) })
		if b.room -= len(done.references); b.room < 0 {
			return usererr.At(statement.File, statement.Line, "here the capture passes its limit of %d references; capture fewer or smaller statements", capture.MaxReferences)
		}
		if slices.ContainsFunc(done.references, func(r reference) bool { return r.write && r.slot == 0 }) {
			b.lastWrite = b.history.Len()
		}
		b.history.add(statement, b.txn, done)
		b.recorder.references = done.references[:0]
		b.spilled += s.counter(lib.SQLITE_DBSTATUS_TEMPBUF_SPILL)
		wrote = !prepared.readOnly() || statement.Verb == "ROLLBACK"
		return err
	})
	// A COMMIT that references no page is no query, so the flush goes to the last change.
	if b.lastWrite >= 0 && !s.inTransaction() && statement.Verb != "ROLLBACK" {
		b.history.entries[b.lastWrite].commits = true
		b.Fields |= trace.HasServer
	}
	return wrote, err
}

// vacuum moves every page, so it needs a map from just before and one from just after.
func (b *builder) vacuum(s *session, statement sqltext.Statement) error {
	if err := b.resolve(s); err != nil {
		return err
	}
	if err := s.execute(statement, func(prepared stmt) error { return prepared.run(nil) }); err != nil {
		return err
	}
	b.vacuumed = true
	b.history.add(statement, b.txn, execution{})
	s.counter(lib.SQLITE_DBSTATUS_TEMPBUF_SPILL)
	return b.resolve(s) // it has changed the version of the schema
}

// resolve gives owners to the pages of the statements so far.
func (b *builder) resolve(s *session) error {
	before := b.pages
	now, err := readLayout(s.conn)
	if err == nil && now != before.layout {
		b.pages, err = readPageMap(s.conn, &b.history.names)
		b.mapBudget -= int(now.pages)
	}
	if err != nil {
		return s.databaseError(s.ctx, err)
	}
	b.history.endEra(before, b.pages)
	return nil
}
