package bufmgr_test

import (
	"slices"
	"testing"
	"time"

	"github.com/dbsim/dbsim/bufmgr"
	"github.com/dbsim/dbsim/trace"
)

// scene plays a scenario against one manager. Pages are letters.
type scene struct {
	*testing.T
	*bufmgr.Pool
	bufmgr.Allocator
	cleaned string // the pages that it asked to have written
	queries int
}

func newScene(t *testing.T, manager string, frames int, params map[string]string) *scene {
	spec, err := bufmgr.Lookup(manager)
	if err != nil {
		t.Fatal(err)
	}
	s := &scene{T: t}
	s.Pool, err = bufmgr.NewPool(bufmgr.PoolConfig{Frames: frames, Manager: spec, Params: params, Clean: func(f bufmgr.Frame, urgent bool) {
		s.cleaned += string(rune(s.Page(f)))
		if urgent {
			s.Pin(f)
		}
	}})
	if err != nil {
		t.Fatal(err)
	}
	s.Allocator, _ = s.Manager().(bufmgr.Allocator)
	return s
}

func (s *scene) start(hotSet int, hints ...*trace.Hint) *bufmgr.Query {
	q := &bufmgr.Query{QueryInfo: trace.QueryInfo{HotSet: hotSet}, Slot: s.queries, Open: hints}
	if s.queries++; s.Allocator != nil {
		s.Activate(q)
	}
	return q
}

// refer references each page, a millisecond of CPU time apart, and returns those that missed. A capital writes.
func (s *scene) refer(q *bufmgr.Query, pages string) (missed string) {
	for _, letter := range pages {
		q.CPU += time.Millisecond
		r := &bufmgr.Ref{Page: bufmgr.Page(letter | 0x20), Query: q}
		f := s.Find(r.Page)
		if f != bufmgr.NoFrame {
			s.Hit(f, r)
		} else {
			if missed += string(letter); s.Allocator != nil {
				s.Extra(q)
			}
			if f, _ = s.Fault(r); f == bufmgr.NoFrame {
				return missed + "?"
			}
		}
		if letter < 'a' {
			s.SetDirty(f, true)
		}
	}
	return missed
}

func (s *scene) Hit(f bufmgr.Frame, r *bufmgr.Ref) { s.Manager().Hit(f, r) }

// held returns the pages allotted to q, or with nil those on the free list, in alphabetical order.
func (s *scene) held(q *bufmgr.Query) string {
	var pages []rune
	for f := range bufmgr.Frame(s.Resident()) {
		if s.Allocator == nil || s.Holder(f) == q {
			pages = append(pages, rune(s.Page(f)))
		}
	}
	slices.Sort(pages)
	return string(pages)
}

func expect[T comparable](s *scene, what string, got, want T) {
	s.Helper()
	if got != want {
		s.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func set(size int, policy trace.Policy) *trace.Hint { return &trace.Hint{Size: size, Policy: policy} }
