package sim

import (
	"github.com/dbsim/dbsim/bufmgr"
	"github.com/dbsim/dbsim/hardware"
	"github.com/dbsim/dbsim/internal/core/compiled"
	"github.com/dbsim/dbsim/trace"
)

// transaction is a query's part in the DB-cache (Elhardt and Bayer 1984; Chou,
// section 5.2). It changes only its own copies of pages, which stay pinned in its
// update set and so cannot reach the database. To commit, it writes them to the
// safe in one transfer; they then replace the originals and join the delayed
// writes, which serve as the global update list. To abort, it drops them.
type transaction struct {
	updates    []update
	positions  map[int32]int // in updates, by page
	aborts     bool          // drawn in advance, so that all managers meet the same aborts
	committing bool
}

type update struct {
	step   *compiled.Step // the first write to the page
	frame  bufmgr.Frame
	copied bool // from the original
}

// isUpdated reports whether the step writes a database page under the DB-cache, or reads one that q has written.
func (e *engine) isUpdated(q *query, step *compiled.Step) bool {
	if !e.config.Writes.DBCache || !compiled.InDatabase(step.Kind) {
		return false
	}
	_, has := q.positions[step.Page]
	return has || step.Op == trace.Write
}

// fetchOwnCopy makes sure that the update set has a frame for the step's page.
// If ok is false the query is waiting. If own is true the copy is pinned for the
// reference; otherwise the original has yet to be fetched and copied.
func (e *engine) fetchOwnCopy(q *query, step *compiled.Step) (own, ok bool) {
	at, has := q.positions[step.Page]
	if !has {
		at = len(q.updates)
		page := ownPage(e.layout.updateStart(q.Slot)+at, q.serial)
		f := e.takeFrame(q, e.refer(q, page, step, true), bufmgr.NoFrame)
		if f == bufmgr.NoFrame {
			e.starve(q)
			return false, false
		}
		e.pool.Pin(f)
		e.load(f, 0)
		if q.positions == nil {
			q.positions = map[int32]int{}
		}
		q.positions[step.Page], q.updates = at, append(q.updates, update{step: step, frame: f})
	}
	u := q.updates[at]
	if u.copied {
		e.pool.Pin(u.frame)
		q.pinned = u.frame
	}
	return u.copied, e.await(q, u.frame)
}

func (e *engine) useInTransaction(q *query, step *compiled.Step) {
	u := &q.updates[q.positions[step.Page]]
	u.copied = true
	if e.audit != nil && step.Op == trace.Write {
		e.audit(modified, u.frame, q)
	}
}

// commit is the query's last step.
func (e *engine) commit(q *query) {
	e.detach(q)
	switch {
	case len(q.updates) == 0:
		e.finish(q)
	case q.aborts:
		e.counts[aborts]++
		e.endTransaction(q, false)
	default:
		q.committing = true
		e.counts[safeWrites] += int64(len(q.updates))
		e.safe.Submit(hardware.Request{ID: int32(q.Slot), Pages: int32(len(q.updates)), Write: true, Sequential: true})
		e.stir(e.safe)
	}
}

func (e *engine) finishCommit(q *query) {
	e.safe.Finish()
	e.stir(e.safe)
	e.endTransaction(q, true)
}

func (e *engine) endTransaction(q *query, keep bool) {
	for _, u := range q.updates {
		if keep && e.audit != nil {
			e.audit(committed, u.frame, q)
		}
		e.unpin(u.frame)
		e.drop(u.frame)
		if keep {
			e.install(q, u.step)
		}
	}
	q.updates, q.committing = q.updates[:0], false
	clear(q.positions)
	e.finish(q)
}

// install gives a page its committed contents. If the original has been evicted,
// the page takes the frame that its copy has just left.
func (e *engine) install(q *query, step *compiled.Step) {
	page := q.page(step)
	f := e.pool.Find(page)
	if f == bufmgr.NoFrame {
		f = e.takeFrame(q, e.refer(q, page, step, true), bufmgr.NoFrame)
		e.load(f, 0)
	}
	if e.audit != nil {
		e.audit(installed, f, q)
	}
	e.markDirty(f, nil)
	e.pool.Clean(f, false)
}
