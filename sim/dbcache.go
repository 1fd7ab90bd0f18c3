package sim

import (
	"math/rand/v2"

	"github.com/dbsim/dbsim/bufmgr"
	"github.com/dbsim/dbsim/internal/core/compiled"
	"github.com/dbsim/dbsim/internal/core/rng"
	"github.com/dbsim/dbsim/trace"
)

// dbCache makes each query a transaction (Elhardt and Bayer 1984; Chou, section
// 5.2). A transaction changes only its own copies of pages, its update set, which
// stay pinned and so cannot reach the database. To commit, it writes them in one
// transfer to the safe, a log on a drive of its own. They then replace the
// originals and join the delayed writes. To abort, it drops them.
type dbCache struct {
	scheduler *scheduler
	buffer    *buffer
	layout    *layout
	safe      disks // a transfer's id is its slot

	transactions []transaction // by slot
	committing   queryList
	abortRate    float64
	abortStreams []*rand.Rand // by class

	safeWrites, aborts int64 // pages and transactions
}

type transaction struct {
	updates   []update
	positions map[int32]int // in updates, by page
	aborts    bool
}

type update struct {
	step   compiled.Step // the first write to the page
	frame  bufmgr.Frame
	copied bool // from the original
}

func newDBCache(clock *clock, scheduler *scheduler, buffer *buffer, layout *layout, config Config) (*dbCache, error) {
	model := config.Disk
	model.Count = 1
	safe, err := newDisks(clock, model, config.slots(), config.Seed, "safe", safeDone)
	var abortStreams []*rand.Rand
	for _, class := range config.classes() {
		abortStreams = append(abortStreams, rng.New(config.Seed, streamName("aborts", class.Name)))
	}
	return &dbCache{
		scheduler: scheduler, buffer: buffer, layout: layout, safe: safe, transactions: make([]transaction, config.slots()),
		abortRate: config.Writes.AbortRate, abortStreams: abortStreams,
	}, err
}

// begin draws in advance whether q will abort, so that all managers meet the same aborts.
func (d *dbCache) begin(q *query) {
	d.transactions[q.Slot].aborts = d.abortStreams[q.class].Float64() < d.abortRate
}

// inUpdateSet reports whether q's step writes a database page, or reads one that q has written.
func (d *dbCache) inUpdateSet(q *query) bool {
	if !compiled.InDatabase(q.step.Kind) {
		return false
	}
	_, has := d.transactions[q.Slot].positions[q.step.Page]
	return has || q.step.Op == trace.Write
}

// fetchOwnCopy makes sure that the update set has a frame for the page of q's step. If ok is false, the query is
// waiting. If own is true, the copy is pinned for the reference; otherwise the original has yet to be fetched and
// copied.
func (d *dbCache) fetchOwnCopy(q *query) (own, ok bool) {
	b := d.buffer
	t := &d.transactions[q.Slot]
	step := q.step
	at, has := t.positions[step.Page]
	if !has {
		at = len(t.updates)
		page := ownPage(d.layout.updateStart(q.Slot)+at, q.serial)
		f := b.takeFrame(q, b.refer(q, page, step, true), bufmgr.NoFrame)
		if f == bufmgr.NoFrame {
			b.awaitFrame(q)
			return false, false
		}
		b.pool.Pin(f)
		b.load(f, 0)
		if t.positions == nil {
			t.positions = map[int32]int{}
		}
		t.positions[step.Page] = at
		t.updates = append(t.updates, update{step: *step, frame: f})
	}
	u := t.updates[at]
	if u.copied {
		b.pinFor(q, u.frame)
	}
	loading := b.loading.has(u.frame)
	if loading {
		b.awaitPage(q, u.frame)
	}
	return u.copied, !loading
}

// useOwnCopy completes a reference for which inUpdateSet holds.
func (d *dbCache) useOwnCopy(q *query) {
	t := &d.transactions[q.Slot]
	u := &t.updates[t.positions[q.step.Page]]
	u.copied = true
	if q.step.Op == trace.Write {
		d.buffer.report(modified, u.frame, q)
	}
}

// commit is q's last step, and reports whether that is over. If not, q is blocked until a safeDone event.
func (d *dbCache) commit(q *query) (over bool) {
	switch t := &d.transactions[q.Slot]; {
	case len(t.updates) == 0:
	case t.aborts:
		d.aborts++
		d.end(q, false)
	default:
		q.committing = true
		d.scheduler.await(q, &d.committing, forWAL)
		d.safeWrites += int64(len(t.updates))
		d.safe.submit(int32(q.Slot), transfer{pages: int32(len(t.updates)), kind: sequentialWrite})
	}
	return !q.committing
}

// finishCommit handles a safeDone event.
func (d *dbCache) finishCommit(q *query) {
	d.safe.finish(0)
	q.committing = false
	d.end(q, true)
}

// end empties q's update set, and keeps its changes or not.
func (d *dbCache) end(q *query, keep bool) {
	b := d.buffer
	t := &d.transactions[q.Slot]
	for i := range t.updates {
		u := &t.updates[i]
		if keep {
			b.report(committed, u.frame, q)
		}
		b.unpin(u.frame)
		b.drop(u.frame)
		if keep {
			d.install(q, &u.step)
		}
	}
	t.updates = t.updates[:0]
	clear(t.positions)
}

// install gives a page its committed contents. If the original has been evicted,
// the page takes the frame that its copy has just left.
func (d *dbCache) install(q *query, step *compiled.Step) {
	b := d.buffer
	page := q.page(step)
	f := b.pool.Find(page)
	if f == bufmgr.NoFrame {
		f = b.takeFrame(q, b.refer(q, page, step, true), bufmgr.NoFrame)
		b.load(f, 0)
	}
	b.report(installed, f, q)
	b.markDirty(f, nil)
	b.pool.Clean(f, false)
}
