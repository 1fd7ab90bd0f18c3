package live

import (
	"math"
	"slices"

	"github.com/dbsim/dbsim/internal/capture"
)

// sideClasses run beside the clients.
var sideClasses = []capture.Class{capture.Spill, capture.Long, capture.Autovacuum}

// classSum is all the kinds of one class.
type classSum struct {
	pace
	work capture.Work
}

func (t *types) sum(classes ...capture.Class) (sum classSum) {
	for _, k := range t.kinds {
		if slices.Contains(classes, k.class) {
			sum.add(k.pace, 1)
			sum.work.Add(k.work)
		}
	}
	return sum
}

func (t *types) moveToClients(class capture.Class) {
	for _, k := range t.kinds {
		if k.class == class {
			k.class = capture.Clients
		}
	}
}

// dropCutEnds removes the pieces of ordinary transactions that the ends of a window cut.
// The whole ones stand for them, and their sessions are counted among the clients already.
// Pieces that took longer together than so many whole ones are of another query.
func (t *types) dropCutEnds(ends int) {
	var whole []*txType
	for _, k := range t.kinds {
		if k.class == capture.Clients || k.class == capture.Spill {
			whole = append(whole, k)
		}
	}
	t.kinds = slices.DeleteFunc(t.kinds, func(piece *txType) bool {
		return piece.class == capture.Long && slices.ContainsFunc(whole, func(k *txType) bool {
			if piece.work.References == 0 { // as of pg_sleep, which is no part of a type's name
				return piece.longest <= 2*k.longest
			}
			return k.hasAllOf(piece) && piece.work.Response <= float64(ends)*k.pace.busy/k.pace.queries
		})
	})
}

// asClass gives a class the fewest users that can keep it as busy as it was, and has them think for the rest of the time.
func (s classSum) asClass(name capture.Class, seconds float64) capture.ObservedClass {
	const slack = 0.1 // of a user, which the ends of the capture can account for
	taken := s.busy + s.idle
	users := max(math.Ceil(taken/seconds-slack), 1)
	return capture.ObservedClass{Name: name, Busy: s.busy / seconds, Users: int(users), ThinkTime: max(users*seconds-taken, 0) / s.queries}
}

// sortIntoClasses lists the classes beside that of the clients. One that hardly counts is left out,
// since a run would have to go on until it had seen enough of its queries.
func (r *recorder) sortIntoClasses(o *capture.Observation) {
	const seldom = 0.1 // of the time; what is there for longer may hold locks
	t := &r.types
	t.dropCutEnds(r.load.sessionEnds)
	if !r.load.spillsRunApart() {
		t.moveToClients(capture.Spill)
	}
	if t.sum(capture.Clients).queries == 0 {
		o.Clients = t.sum(capture.Long).asClass(capture.Long, r.load.represented).Users
		t.moveToClients(capture.Long)
	}
	clients := t.sum(capture.Clients).work
	for _, name := range sideClasses {
		sum := t.sum(name)
		class := sum.asClass(name, r.load.represented)
		switch {
		case sum.queries == 0:
		case class.Busy < seldom && isNegligible(sum.work, clients):
			o.Negligible = append(o.Negligible, name)
			t.kinds = slices.DeleteFunc(t.kinds, func(k *txType) bool { return k.class == name })
		default:
			o.Classes = append(o.Classes, class)
		}
	}
}

// isNegligible counts a few pages of I/O as nothing even beside clients that do none.
func isNegligible(part, whole capture.Work) bool {
	const share, fewPages = 0.01, 1000
	pages := func(w capture.Work) float64 { return float64(w.Reads + w.Dirtied) }
	return part.CPU <= share*whole.CPU && pages(part) <= max(share*pages(whole), fewPages)
}
