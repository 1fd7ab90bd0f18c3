package live

import (
	"errors"
	"slices"
	"time"

	"github.com/dbsim/dbsim/trace"
)

// chain is the transactions of a backend that have ended, and wait to be joined with later ones into one query.
// A simulation draws each query by itself, so whatever depends on another transaction must be in the same.
type chain struct {
	// span is those over which the session has held an advisory lock, or a prepared transaction that awaits its commit.
	span []*transaction
	// lead is the preliminaries, which the client does not count as transactions: a ping, a driver's preparing of a statement, an attempt that failed.
	lead      []*transaction
	hasWorked bool
	// lacksLead is true if the probes went on during what would have been the lead of its next work.
	lacksLead bool
}

const (
	mostInSpan = 1000
	mostInLead = 256
	// mostPageless is low, or a session that seldom touches a page would have few and huge queries.
	mostPageless = 16
)

// link adds a whole transaction to its backend's chain, and passes on what is complete.
func (r *recorder) link(b *backend, tx *transaction) (err error) {
	if n := len(b.span); n > 0 && b.span[n-1].isPrepared && !tx.isOnlyAnEnd() { // another session will
		err = r.endSpan(b)
	}
	b.span = append(b.span, tx)
	switch {
	case b.sessionLocks == 0 && !tx.isPrepared:
		return errors.Join(err, r.endSpan(b))
	case len(b.span) == mostInSpan || r.held >= mostHeld:
		return errors.Join(err, r.breakSpan(b))
	}
	return err
}

// isOnlyAnEnd is true of COMMIT PREPARED, and of the ROLLBACK after an error.
func (t *transaction) isOnlyAnEnd() bool {
	return t.title != nil && (t.title.Verb == "commit" || t.title.Verb == "rollback")
}

func (r *recorder) endSpan(b *backend) error {
	if len(b.span) == 0 {
		return nil
	}
	whole := r.join(b.span)
	clear(b.span)
	b.span = b.span[:0]
	return r.follow(b, whole)
}

// breakSpan gives up on locks that a session keeps for long, as one does that has been elected leader.
func (r *recorder) breakSpan(b *backend) (err error) {
	for one := range b.held {
		one.lock.isLost = one.lock.isLost || one.forSession
	}
	b.forget(func(one hold) bool { return one.forSession })
	for _, tx := range b.span {
		tx.outlasting = nil
		err = errors.Join(err, r.follow(b, tx))
	}
	b.span = nil
	return err
}

func (t *transaction) isWork() bool {
	return givenName(t.forms) != "" || t.work.References+t.work.NewPages > 0 && !t.hasFailed && !t.isImplicit
}

// follow joins work with the lead before it, so that a query is what the client counts as one transaction.
func (r *recorder) follow(b *backend, tx *transaction) error {
	if n := len(b.lead); n > 0 && b.lead[n-1].hasFailed && tx.isOnlyAnEnd() && !tx.isWork() {
		tx.hasFailed = true // it is the ROLLBACK that the error calls for
		b.lead[n-1] = r.join([]*transaction{b.lead[n-1], tx})
		return nil
	}
	b.lead = append(b.lead, tx)
	pageless := 0
	for _, one := range b.lead {
		if !one.hasFailed {
			pageless++
		}
	}
	switch {
	case tx.isWork():
		b.hasWorked = true
		return r.keepLead(b, len(b.lead))
	case pageless > mostPageless || len(b.lead) > mostInLead:
		return r.keepSingly(b)
	}
	return nil
}

// keepLead makes one query of the first so many, and names it after the last of them.
func (r *recorder) keepLead(b *backend, count int) error {
	parts := b.lead[:count]
	forms, title := parts[count-1].forms, parts[count-1].title
	moved := r.gatherThinkTime(parts)
	whole := r.join(parts)
	whole.forms = forms
	whole.title = title
	whole.began += moved
	b.lead = slices.Delete(b.lead, 0, count)
	isCut := b.lacksLead && whole.work.References > 0
	b.lacksLead = false
	if isCut { // the whole ones stand for it, as for any end that a window cuts off
		r.held -= len(whole.events)
		r.ledger.enter(whole)
		r.leftOut.Partial++
		return nil
	}
	return r.keep(b, whole)
}

// keepSingly is for a session that does nothing but what would be a lead.
func (r *recorder) keepSingly(b *backend) (err error) {
	for len(b.lead) > 0 {
		asked := slices.IndexFunc(b.lead, func(tx *transaction) bool { return !tx.isImplicit })
		if asked < 0 && len(b.lead) <= mostPageless {
			break
		}
		err = errors.Join(err, r.keepLead(b, max(asked, 0)+1))
	}
	return err
}

// gatherThinkTime moves all but a round trip of each pause between transactions to the front, where it is no part of the response time.
func (r *recorder) gatherThinkTime(parts []*transaction) (moved time.Duration) {
	const roundTrip = time.Millisecond
	for _, tx := range parts[1:] {
		if len(tx.events) > 0 && tx.events[0].Op == trace.Pause && tx.events[0].PauseLength() > roundTrip {
			moved += tx.events[0].PauseLength() - roundTrip
			tx.events[0].Page = uint64(roundTrip)
		}
	}
	if moved == 0 {
		return 0
	}
	first := parts[0]
	if len(first.events) == 0 || first.events[0].Op != trace.Pause {
		first.events = slices.Insert(first.events, 0, trace.Event{Op: trace.Pause, Time: first.began})
		r.held++
	}
	first.events[0].Page += uint64(moved)
	return moved
}

// join appends transactions to the first. Each but the last gives up its own locks where it ended.
func (r *recorder) join(parts []*transaction) *transaction {
	whole, unlockedTo := parts[0], 0
	for i, tx := range parts[1:] {
		if before := parts[i]; !before.isPrepared {
			r.unlock(whole, unlockedTo, before.ended)
			unlockedTo = len(whole.events)
		}
		whole.absorb(tx)
		for _, form := range tx.forms {
			whole.note(form)
		}
		whole.ended = tx.ended
		whole.outlasting = append(whole.outlasting, tx.outlasting...)
		whole.hasFailed = whole.hasFailed && tx.hasFailed
		whole.isImplicit = whole.isImplicit && tx.isImplicit
	}
	whole.isPrepared = false
	return whole
}

// unlock gives up the locks that were taken from one event on, except those of the session.
func (r *recorder) unlock(tx *transaction, from int, now time.Duration) {
	var done map[lockID]bool
	for _, e := range tx.events[from:] {
		id := lockID{e.File, e.Row}
		if e.Op != trace.Lock && e.Op != trace.LockTable || done[id] || slices.Contains(tx.outlasting, id) {
			continue
		}
		if done == nil {
			done = map[lockID]bool{}
		}
		done[id] = true
		r.add(tx, trace.Event{Op: trace.Unlock, File: e.File, Row: e.Row, Time: now})
	}
}

// endChain is for a session that has ended, or whose next transaction the capture will not see whole.
func (r *recorder) endChain(b *backend, hasExited bool) (err error) {
	switch n := len(b.span); {
	case hasExited:
		err = r.endSpan(b)
	case n > 1 && b.span[n-1].ended-b.span[0].began > time.Second:
		err = r.breakSpan(b)
	}
	if hasExited || !b.hasWorked {
		err = errors.Join(err, r.keepSingly(b))
	}
	for _, tx := range slices.Concat(b.lead, b.span) {
		r.drop(tx, &r.leftOut.Partial)
	}
	b.chain = chain{hasWorked: b.hasWorked}
	return err
}
