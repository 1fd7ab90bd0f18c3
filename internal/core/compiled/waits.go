package compiled

import (
	"errors"
	"time"

	"github.com/dbsim/dbsim/trace"
)

// Waits is a set of the steps at which a query waits for something other than a page.
type Waits struct{ Locks, Flushes, Pauses bool }

func (w Waits) has(op trace.Op) bool {
	return (op == trace.Lock || op == trace.Unlock) && w.Locks || op == trace.Flush && w.Flushes || op == trace.Pause && w.Pauses
}

// count returns how many of a query's steps are in the set.
func (w Waits) count(o *Outline) (steps int32) {
	if w.Locks {
		steps += o.locks
	}
	if w.Flushes {
		steps += o.flushes
	}
	if w.Pauses {
		steps += o.pauses
	}
	return steps
}

// wait adds a step for an operation from Lock on.
func (b *Builder) wait(e *trace.Event, file trace.FileID) error {
	step := Step{CPU: e.CPU, Op: e.Op}
	if e.Op.HasFile() {
		step.File = file
		step.Kind = b.set.Files[file].Kind
	}
	switch e.Op {
	case trace.Lock, trace.LockTable, trace.Unlock:
		if err := step.takeLock(e); err != nil {
			return err
		}
		b.set.Waits.Locks = true
		b.query.locks++
	case trace.Delay:
		step.Gap = e.PauseLength()
		if step.Gap < 0 {
			return errors.New("it has a delay of more than 292 years")
		}
		b.set.Delays = true
	case trace.ReadAhead:
		step.Page = int32(min(max(e.Row, 1), trace.MaxReadAhead))
		step.Gap = time.Duration(min(max(e.Page, 1), trace.MaxReadAhead))
		b.set.ReadsAhead = true
	case trace.Parallel:
		step.Page = int32(min(e.Row, trace.MaxParallel))
		b.set.Parallel = true
	case trace.Spill:
		step.Page = int32(min(e.Row, trace.MaxSpill))
		step.Gap = time.Duration(min(e.Page, trace.MaxSpill))
		b.set.Spills = true
	case trace.Pause:
		if step.Gap = e.PauseLength(); step.Gap < 0 {
			return errors.New("it pauses for more than 292 years")
		}
		b.set.Waits.Pauses = true
		b.query.pauses++
	default:
		b.set.Waits.Flushes = true
		b.query.flushes++
	}
	b.waits = true
	*b.push() = step
	return nil
}

// takeLock fills in a step from an event that takes a lock or gives one up.
func (s *Step) takeLock(e *trace.Event) error {
	if e.Mode > trace.AccessExclusive || (e.Mode >= trace.AccessShare) != (e.Op == trace.LockTable) {
		return errors.New("it takes a lock in an unknown mode")
	}
	s.Mode = e.Mode
	if e.Op == trace.LockTable {
		s.Op = trace.Lock
		s.Gap = -1 // no page has this number, so the lock stays where it is when pages are redrawn
		return nil
	}
	s.Page = int32(e.Row)
	s.Gap = time.Duration(e.Page)
	return nil
}

// Keeping returns the set with only the wanted waits. The CPU time of each other one goes to the step after it.
func (s *Set) Keeping(wanted Waits) *Set {
	kept := *s
	kept.dropped = Waits{s.Waits.Locks && !wanted.Locks, s.Waits.Flushes && !wanted.Flushes, s.Waits.Pauses && !wanted.Pauses}
	kept.Waits = Waits{s.Waits.Locks && wanted.Locks, s.Waits.Flushes && wanted.Flushes, s.Waits.Pauses && wanted.Pauses}
	return &kept
}

// dropWaits takes them out of the reader's next steps.
func (r *Reader) dropWaits(steps []Step) []Step {
	kept := steps[:0]
	for _, step := range steps {
		if r.unspent += step.CPU; !r.set.dropped.has(step.Op) {
			step.CPU, r.unspent = r.unspent, 0
			kept = append(kept, step)
		}
	}
	return kept
}
