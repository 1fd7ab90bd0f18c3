package bufmgr

import (
	"fmt"
	"reflect"
	"strings"
)

// checkMethods refuses a manager that was evidently meant as an [Allocator] or a [Follower], and
// is none. Harnesses find these by type assertion, so it would compile, and none of those methods
// would ever be called. A name alone is no evidence: Close() error has nothing to do with queries.
func checkMethods(m Manager) error {
	// Admission control takes Demand, Uncommitted and Activate at the least. Fewer may be a manager's own helpers.
	const leastOfAllocator = 3
	if _, whole := m.(Allocator); whole || m == nil {
		return nil
	}
	own := reflect.TypeOf(m)
	follower := compareMethods(own, reflect.TypeFor[Follower](), reflect.TypeFor[Manager]())
	allocator := compareMethods(own, reflect.TypeFor[Allocator](), reflect.TypeFor[Follower]())
	switch {
	case allocator.exact+allocator.near >= leastOfAllocator:
		return incomplete("Allocator", "admission control", append(allocator.problems, follower.problems...))
	case len(follower.problems) > 0 && (follower.exact > 0 || follower.near == len(follower.problems)):
		return incomplete("Follower", "being told when queries and files end", follower.problems)
	}
	return nil
}

func incomplete(role, lost string, problems []string) error {
	return fmt.Errorf("has only part of bufmgr.%s, and would run without %s: %s", role, lost, strings.Join(problems, "; "))
}

// methodMatch is how far a type has the methods that one interface adds to another.
type methodMatch struct {
	exact    int // with the right signature
	near     int // with another that takes a query
	problems []string
}

func compareMethods(own, wanted, embedded reflect.Type) (l methodMatch) {
	for want := range wanted.Methods() {
		if _, inherited := embedded.MethodByName(want.Name); inherited {
			continue
		}
		have, found := signature(own, want.Name)
		byPointer, _ := signature(reflect.PointerTo(own), want.Name)
		switch {
		case have == want.Type:
			l.exact++
		case byPointer == want.Type:
			l.exact++
			l.problems = append(l.problems, want.Name+" has a pointer receiver, so New must return a pointer")
		case !found:
			l.problems = append(l.problems, "it lacks the method "+formatMethod(want.Name, want.Type))
		default:
			if takesQuery(have) {
				l.near++
			}
			l.problems = append(l.problems, fmt.Sprintf("its method %s must be %s", formatMethod(want.Name, have), formatMethod(want.Name, want.Type)))
		}
	}
	return l
}

// signature is the type of a method without its receiver, as an interface has it.
func signature(own reflect.Type, name string) (reflect.Type, bool) {
	method, found := own.MethodByName(name)
	if !found {
		return nil, false
	}
	return reflect.Zero(own).Method(method.Index).Type(), true
}

func takesQuery(method reflect.Type) bool {
	for in := range method.Ins() {
		if in == reflect.TypeFor[*Query]() || in == reflect.TypeFor[Query]() {
			return true
		}
	}
	return false
}

func formatMethod(name string, method reflect.Type) string {
	return name + strings.TrimPrefix(method.String(), "func")
}
