package live

import (
	"errors"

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

// takeWork follows what a process does with pages and rows.
func (r *recorder) takeWork(b *backend, e *probe.Record) (err error) {
	if b.atBoundary && !b.isIdle && b.form != nil { // one message holds several transactions, or calls a procedure that commits
		err = r.begin(b, e.Time)
	}
	tx := b.open()
	if tx != nil && r.held >= mostHeld {
		r.drop(tx, &r.leftOut.TooLong)
		tx, b.isSkipping = nil, true
	}
	if tx == nil {
		if e.Kind == probe.Read && !b.isSkipping {
			r.leftOut.Outside++
		}
		return errors.Join(err, r.close(b)) // or the last one would be charged for this
	}
	row := version{forkOf(e.Page).Relation, e.Row}
	switch e.Kind {
	case probe.Read, probe.Extend:
		r.reference(b, e)
	case probe.Dirty, probe.Hint:
		r.dirty(b, e)
	case probe.Update:
		b.update, b.lock = attempt{row, trace.Update}, attempt{}
	case probe.Delete:
		b.lock = attempt{row, trace.Exclusive}
		b.lockDeletes = true
	case probe.LockRow: // if this follows an update, then another transaction got there first
		b.update, b.lock, b.lockDeletes = attempt{}, attempt{row, lockModes[int(e.Mode)%len(lockModes)]}, false
	case probe.Scan:
		tx.scans++
		b.latestScan = b.scans.Start(row.table, tx.scans, e.IsParallel != 0)
	case probe.Ring:
		if e.Mode != probe.BulkRead {
			b.ring = e.Mode
		} else if b.latest.Kind == probe.Scan && b.latestScan != nil {
			b.latestScan.HasRing = true
		}
	default:
	}
	return err
}

func (r *recorder) reference(b *backend, e *probe.Record) {
	if e.Owner != probe.None {
		r.leftOut.Temporary++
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
	if isForRow := b.latest.Kind == probe.Update || b.latest.Kind == probe.Delete || b.latest.Kind == probe.LockRow; !isForRow {
		if scan := b.scans.Of(forkOf(e.Page), e.Page.Block); scan != nil {
			page.Instance, page.Ring = scan.Instance, scan.HasRing
		}
	}
	if r.pool.touch(e.PID, page.File, e.Page.Block) {
		tx.coldFrames++
	}
	r.add(tx, page)
	tx.work.References++
}

func (r *recorder) dirty(b *backend, e *probe.Record) {
	tx, file := b.tx, r.fileID(e.Page)
	at := tx.latestReference(file, e.Page.Block)
	if at < 0 {
		at = len(tx.events)
		r.add(tx, trace.Event{File: file, Page: uint64(e.Page.Block), Time: e.Time})
	}
	written := &tx.events[at]
	written.Op, written.Unlogged = trace.Write, e.Kind == probe.Hint && (written.Op == trace.Read || written.Unlogged)
	if e.WasClean() {
		tx.work.Dirtied++
	}
	switch {
	case e.Kind == probe.Hint:
		b.hinted = at + 1
	case b.lock.isOn(e.Page):
		if r.lock(tx, b.lock, e); b.lockDeletes {
			tx.moves = append(tx.moves, move{from: b.lock.version})
		}
		b.lock = attempt{}
	case b.update.isOn(e.Page) && e.Row != b.update.place: // an update may dirty its page once before it has a successor
		if e.ChangedKey() {
			b.update.mode = trace.Exclusive
		}
		successor := version{b.update.table, e.Row}
		r.rows.set(successor, r.lock(tx, b.update, e))
		tx.moves, b.update = append(tx.moves, move{b.update.version, successor}), attempt{}
	}
}

func (r *recorder) lock(tx *transaction, a attempt, e *probe.Record) (row uint32) {
	row = r.rows.of(a.version)
	r.add(tx, trace.Event{Op: trace.Lock, File: r.fileID(e.Page), Page: uint64(e.Page.Block), Row: row, Mode: a.mode, Time: e.Time})
	tx.work.RowLocks++
	return row
}
