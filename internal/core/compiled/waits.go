package compiled

import (
	"errors"
	"slices"
	"time"

	"github.com/dbsim/dbsim/trace"
)

// Waits is a set of the steps at which a query waits for something other than a page.
type Waits struct{ Locks, Flushes, Pauses bool }

func (w Waits) has(op trace.Op) bool {
	return op == trace.Lock && w.Locks || op == trace.Flush && w.Flushes || op == trace.Pause && w.Pauses
}

// wait adds a Lock, a Flush or a Pause. Only a Lock has a file.
func (b *Builder) wait(e *trace.Event, cpu time.Duration, file trace.FileID) error {
	step := Step{CPU: cpu, Op: e.Op}
	switch e.Op {
	case trace.Lock:
		if e.Mode > trace.KeyShare {
			return errors.New("it takes a lock in an unknown mode")
		}
		step.File, step.Kind, step.Page, step.Mode = file, b.set.Files[file].Kind, int32(e.Row), e.Mode
		step.Gap = time.Duration(e.Page)
		b.set.Waits.Locks = true
	case trace.Pause:
		if step.Gap = e.PauseLength(); step.Gap < 0 {
			return errors.New("it pauses for more than 292 years")
		}
		b.set.Waits.Pauses = true
	default:
		b.set.Waits.Flushes = true
	}
	b.query.CPU += cpu
	b.push(step)
	return nil
}

// Keeping returns the set with only the wanted waits. The CPU time of each other one goes to the step after it.
func (s *Set) Keeping(wanted Waits) *Set {
	dropped := Waits{s.Waits.Locks && !wanted.Locks, s.Waits.Flushes && !wanted.Flushes, s.Waits.Pauses && !wanted.Pauses}
	if dropped == (Waits{}) {
		return s
	}
	kept := *s
	kept.Waits = Waits{s.Waits.Locks && wanted.Locks, s.Waits.Flushes && wanted.Flushes, s.Waits.Pauses && wanted.Pauses}
	kept.Types = slices.Clone(s.Types)
	for i := range kept.Types {
		variants := slices.Clone(kept.Types[i].Variants)
		for j := range variants {
			variants[j].Steps = without(variants[j].Steps, dropped)
		}
		kept.Types[i].Variants = variants
	}
	return &kept
}

func without(steps []Step, dropped Waits) []Step {
	if !slices.ContainsFunc(steps, func(s Step) bool { return dropped.has(s.Op) }) {
		return steps
	}
	kept, unspent := make([]Step, 0, len(steps)-1), time.Duration(0)
	for _, step := range steps {
		if unspent += step.CPU; !dropped.has(step.Op) {
			step.CPU, unspent = unspent, 0
			kept = append(kept, step)
		}
	}
	return kept
}
