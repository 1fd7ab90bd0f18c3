package live

import (
	"slices"
	"time"

	"github.com/dbsim/dbsim/internal/capture"
	"github.com/dbsim/dbsim/trace"
)

const (
	// shortestPiece is the busy time below which a transaction that was seen in part is left out.
	shortestPiece = 100 * time.Millisecond
	// sliceLength is about how long each query of a piece lasts, so that a short simulation meets many.
	sliceLength = 250 * time.Millisecond
)

// cut ends a piece of a transaction that goes on, to make room.
func (r *recorder) cut(b *backend, now time.Duration) error {
	tx := b.tx
	part := *tx
	part.ended = now
	part.isOversized = true
	*tx = transaction{
		began: now, class: tx.class, forms: tx.forms, title: tx.title, scans: tx.scans, workers: tx.workers, hasWorkers: tx.hasWorkers,
		isPiece: true, isOversized: true,
	}
	return r.keepPiece(b, &part)
}

// keepPiece spools a part of a long transaction, or the work of autovacuum.
func (r *recorder) keepPiece(b *backend, tx *transaction) error {
	b.lacksLead = tx.work.References == 0 && !tx.isBlock
	isBrief := tx.ended-tx.began-tx.spent[onClient] < shortestPiece
	if r.isFull() || isBrief && !tx.isOversized && tx.class != capture.Autovacuum {
		r.drop(tx, &r.leftOut.Partial)
		return nil
	}
	r.held -= len(tx.events)
	tx.complete()
	if tx.class != capture.Autovacuum {
		tx.class = capture.Long
	}
	r.ledger.enter(tx)
	for _, slice := range tx.slice() {
		if err := r.write(b, slice); err != nil {
			return err
		}
	}
	kind := r.types.ofClass(tx.class, tx.forms)
	kind.longest = max(kind.longest, tx.work.Response)
	return nil
}

// slice cuts a piece by the clock. What was counted only for the whole is shared out by the number of events.
func (t *transaction) slice() []*transaction {
	whole := &transaction{}
	for _, e := range t.events {
		whole.addInSteps(e)
	}
	if t.trailingCPU > sliceLength {
		whole.addInSteps(trace.Event{Op: trace.Pause, Page: 1, CPU: t.trailingCPU, Time: t.ended})
	} else {
		whole.trailingCPU = t.trailingCPU
	}
	var all []*transaction
	var readAheads []trace.Event // they hold only until a query's end, so each slice repeats those before it
	events, began := whole.events, t.began
	for from := 0; from < len(events); {
		to := from + 1
		for to < len(events) && events[to].Time < began+sliceLength {
			to++
		}
		s := &transaction{began: began, ended: max(events[to-1].Time, began), class: t.class, forms: t.forms, hasWorkers: t.hasWorkers}
		if to == len(events) {
			s.ended = t.ended
			s.trailingCPU = whole.trailingCPU
		}
		for _, e := range readAheads {
			e.CPU = 0
			e.Time = began
			s.events = append(s.events, e)
		}
		s.events = append(s.events, events[from:to]...)
		for _, e := range events[from:to] {
			if e.Op == trace.ReadAhead {
				readAheads = append(slices.DeleteFunc(readAheads, func(old trace.Event) bool { return old.File == e.File }), e)
			}
		}
		s.takeShare(&t.counts, func(n int64) int64 { return n*int64(to)/int64(len(events)) - n*int64(from)/int64(len(events)) })
		all = append(all, s)
		from = to
		began = s.ended
	}
	return all
}

// addInSteps adds an event, with its CPU time and its wait split into steps no longer than a slice.
func (t *transaction) addInSteps(e trace.Event) {
	var wait time.Duration
	if e.Op == trace.Pause || e.Op == trace.Delay {
		wait = e.PauseLength()
	}
	for ; e.CPU > sliceLength; e.CPU -= sliceLength {
		t.add(trace.Event{Op: trace.Pause, Page: 1, CPU: sliceLength, Height: e.Height, Time: t.notBeforeLatest(e.Time - wait - e.CPU + sliceLength)})
	}
	for ; wait > sliceLength; wait -= sliceLength {
		t.add(trace.Event{Op: e.Op, File: e.File, Page: uint64(sliceLength), Time: t.notBeforeLatest(e.Time - wait + sliceLength)})
		e.Page -= uint64(sliceLength)
	}
	t.add(e)
}

func (t *transaction) notBeforeLatest(when time.Duration) time.Duration {
	if len(t.events) == 0 {
		return max(when, 0)
	}
	return max(when, t.events[len(t.events)-1].Time)
}

// takeShare fills in a slice's counts.
func (t *transaction) takeShare(whole *counts, share func(int64) int64) {
	t.probes = int(share(int64(whole.probes)))
	t.streamed = share(whole.streamed)
	w := &whole.work
	t.work = capture.Work{
		Transactions: 1, References: share(w.References), NewPages: share(w.NewPages), Reads: share(w.Reads), Dirtied: share(w.Dirtied),
		RowLocks: share(w.RowLocks), Flushes: share(w.Flushes), LogBytes: share(w.LogBytes), CPU: t.trailingCPU.Seconds(), Response: (t.ended - t.began).Seconds(),
	}
	for i := range t.events {
		e := &t.events[i]
		t.work.CPU += e.CPU.Seconds()
		if e.Op == trace.Pause {
			t.work.Pauses += e.PauseLength().Seconds()
		}
	}
}
