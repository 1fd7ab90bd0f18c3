package live

import (
	"slices"

	"github.com/dbsim/dbsim/internal/capture/postgres"
	"github.com/dbsim/dbsim/internal/capture/postgres/probe"
	"github.com/dbsim/dbsim/trace"
)

func forkOf(p probe.Page) postgres.Fork {
	const forks = 4
	return postgres.Fork{Relation: postgres.Relation{Tablespace: p.Tablespace, Database: p.Database, Filenode: p.Filenode}, Number: uint8(p.Fork % forks)}
}

func (r *recorder) fileID(p probe.Page) trace.FileID {
	fork := forkOf(p)
	id, known := r.fileIDs[fork]
	if !known {
		id = trace.FileID(len(r.forks))
		r.fileIDs[fork], r.forks = id, append(r.forks, fork)
	}
	return id
}

// takeWork follows what a process does with pages, rows and locks.
func (r *recorder) takeWork(b *backend, event *probe.Event) (err error) {
	e := &event.Record
	if b.open() == nil && b.isCounted() && !b.isWorker && (b.atBoundary || !b.isSkipping) {
		// One message holds several transactions, or the process connects, or it was busy as the probes went on.
		err = r.begin(b, e.Time)
		b.tx.isPiece = b.previous == probe.Opening
		b.tx.isImplicit = !b.tx.isPiece && (b.isIdle || b.form == nil)
	}
	tx := b.open()
	if tx == nil {
		if e.Kind == probe.Read && !b.isCounted() {
			b.outside++
		}
		return err
	}
	if !b.isIdle {
		r.addPause(b, e.Time) // within a statement, as for the rows of COPY
	}
	if b.role == probe.Autovacuum {
		b.ring = probe.Vacuum
	}
	row := version{forkOf(e.Page).Relation, e.Row}
	switch e.Kind {
	case probe.Read, probe.Extend:
		r.reference(b, e)
	case probe.Renew:
		r.renew(b, e)
	case probe.Dirty:
		r.dirty(b, e)
	case probe.Hint:
		b.hint = *e
	case probe.Lock, probe.Unlock, probe.UnlockAll, probe.Key:
		r.takeLock(b, event)
	case probe.Update:
		b.key = nil
		b.update, b.lock = attempt{row, trace.Update}, attempt{}
	case probe.Delete:
		b.key = nil
		b.lock = attempt{row, trace.Exclusive}
		b.lockDeletes = true
	case probe.LockRow: // if this follows an update, then another transaction got there first
		b.key = nil
		b.update, b.lock, b.lockDeletes = attempt{}, attempt{row, lockModes[int(e.Mode)%len(lockModes)]}, false
	case probe.Scan:
		b.startScan(row.table, e)
	case probe.Ring:
		if e.Mode != probe.BulkRead {
			b.ring = e.Mode
		} else if b.previous == probe.Scan && b.latestScan != nil {
			b.latestScan.HasRing = true
		}
	default:
	}
	return err
}

func (b *backend) startScan(table postgres.Relation, e *probe.Record) {
	if e.Mode == probe.Sequential {
		b.tx.scans++
		b.latestScan = b.scans.Start(table, b.tx.scans, e.IsParallel != 0)
	} else if !slices.Contains(b.bitmaps, table) {
		b.bitmaps = append(b.bitmaps, table)
	}
}

// scanOf returns the sequential scan that a reference goes on with, or nil. In a piece it infers one that began before the capture.
func (b *backend) scanOf(e *probe.Record, file trace.FileID) *postgres.Scan {
	const leastInOrder = 4 * leastRun
	if b.previous == probe.Update || b.previous == probe.Delete || b.previous == probe.LockRow {
		return nil
	}
	scan := b.scans.Of(forkOf(e.Page), e.Page.Block)
	latest := b.runs[int(file)%len(b.runs)]
	if scan == nil && b.tx.isPiece && b.ring == 0 && e.Page.Fork == 0 && latest == (run{file, e.Page.Block, leastInOrder}) {
		b.tx.scans++
		b.latestScan = b.scans.Start(forkOf(e.Page).Relation, b.tx.scans, b.tx.hasWorkers)
		b.latestScan.HasRing = true
		return b.scans.Of(forkOf(e.Page), e.Page.Block)
	}
	return scan
}

func (r *recorder) reference(b *backend, e *probe.Record) {
	if e.Owner != probe.None {
		r.leftOut.Temporary++
		b.tx.hasTemporaryTables = true
		return
	}
	tx, page := b.tx, trace.Event{File: r.fileID(e.Page), Page: uint64(e.Page.Block), Time: e.Time}
	tx.note(b.form)
	if e.Kind == probe.Extend || e.NewPages > 0 {
		page.Op, page.Fresh, page.Ring = trace.Write, true, b.ring == probe.BulkWrite && e.Page.Fork == 0
		for range e.NewPages {
			r.add(tx, page)
			page.Page++
		}
		tx.work.NewPages += int64(e.NewPages)
		return
	}
	page.Ring = b.ring == probe.Vacuum && e.Page.Fork == 0
	scan := b.scanOf(e, page.File)
	if scan != nil {
		page.Instance = scan.Instance
		page.Ring = scan.HasRing
	}
	r.noteReadAhead(b, e, page.File, scan != nil)
	r.add(tx, page)
	tx.work.References++
}

// renew turns the latest reference into a new page. An index is built past the pool, and has no such reference.
func (r *recorder) renew(b *backend, e *probe.Record) {
	if b.previous != probe.Read || e.Owner != probe.None {
		return
	}
	tx := b.tx
	if at := tx.latestReference(r.fileID(e.Page), e.Page.Block); at >= 0 {
		page := &tx.events[at]
		page.Op = trace.Write
		page.Fresh = true
		page.Ring = b.ring == probe.BulkWrite && e.Page.Fork == 0
		tx.work.References--
		tx.work.NewPages++
	}
}

// settleHint follows a hint, which the server may have declined to write. For a clean page its counter tells.
func (r *recorder) settleHint(b *backend) {
	isTaken := r.hints >= 0
	if b.hint.WasClean() {
		isTaken = b.dirtied > 0
		if isTaken {
			r.hints++
		} else {
			r.hints--
		}
	}
	if isTaken {
		r.markWritten(b.tx, &b.hint, b.logBytes > 0) // it is logged under checksums
	}
}

func (r *recorder) markWritten(tx *transaction, e *probe.Record, isLogged bool) {
	file := r.fileID(e.Page)
	at := tx.latestReference(file, e.Page.Block)
	if at < 0 {
		at = len(tx.events)
		r.add(tx, trace.Event{File: file, Page: uint64(e.Page.Block), Time: e.Time})
	}
	written := &tx.events[at]
	written.Unlogged = !isLogged && (written.Op == trace.Read || written.Unlogged)
	written.Op = trace.Write
	if e.WasClean() {
		tx.work.Dirtied++
	}
}

func (r *recorder) dirty(b *backend, e *probe.Record) {
	tx := b.tx
	r.markWritten(tx, e, true)
	switch {
	case b.lock.isOn(e.Page):
		r.lock(b, b.lock, e)
		if b.lockDeletes {
			tx.moves = append(tx.moves, move{from: b.lock.version})
		}
		b.lock = attempt{}
	case b.update.isOn(e.Page) && e.Row != b.update.place: // an update may dirty its page once before it has a successor
		if e.ChangedKey() {
			b.update.mode = trace.Exclusive
		}
		successor := version{b.update.table, e.Row}
		r.rows.set(successor, r.lock(b, b.update, e))
		tx.moves, b.update = append(tx.moves, move{b.update.version, successor}), attempt{}
	}
}

func (r *recorder) lock(b *backend, a attempt, e *probe.Record) (row uint32) {
	tx := b.tx
	b.unblock()
	row = r.rows.of(a.version)
	r.add(tx, trace.Event{Op: trace.Lock, File: r.fileID(e.Page), Page: uint64(e.Page.Block), Row: row, Mode: a.mode, Time: e.Time})
	tx.work.RowLocks++
	return row
}
