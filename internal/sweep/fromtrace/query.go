package fromtrace

import (
	"io"
	"time"

	"github.com/dbsim/dbsim/trace"
)

// query is one part of the trace, from its Begin to its End.
type query struct {
	info  trace.QueryInfo
	steps []step
	hints []trace.Hint
}

// step is what the simulator needs of a [trace.Event], in less space and with no pointer to collect.
type step struct {
	Page     uint64 // for an Open, the position in hints
	CPU      time.Duration
	File     trace.FileID
	part     int32 // while cutting: the position of its query
	Instance uint16
	Op       trace.Op
	Fresh    bool
	Height   uint8
	Unlogged bool
	Mode     trace.LockMode
	Row      uint32
}

// newStep keeps the event's hint, but does not add the step.
func (q *query) newStep(e trace.Event) step {
	if e.Op == trace.Open {
		e.Page, q.hints = uint64(len(q.hints)), append(q.hints, *e.Hint)
	}
	return step{Page: e.Page, CPU: e.CPU, File: e.File, Instance: e.Instance, Op: e.Op, Fresh: e.Fresh, Height: e.Height, Unlogged: e.Unlogged, Mode: e.Mode, Row: e.Row}
}

func (q *query) event(s step) trace.Event {
	e := trace.Event{Page: s.Page, CPU: s.CPU, File: s.File, Instance: s.Instance, Op: s.Op, Fresh: s.Fresh, Height: s.Height, Unlogged: s.Unlogged, Mode: s.Mode, Row: s.Row}
	switch s.Op {
	case trace.Open:
		e.Page, e.Hint = 0, &q.hints[s.Page]
	case trace.Begin:
		e.Query = &q.info
	default:
	}
	return e
}

type source struct {
	files   []trace.File
	queries []*query
	next    int // step of the first query
}

func (s *source) Fields() trace.Fields {
	return trace.HasFiles | trace.HasWrites | trace.HasCPU | trace.HasQueries | trace.HasHints
}

func (s *source) Files() []trace.File { return s.files }

func (s *source) Read(batch []trace.Event) (int, error) {
	if len(s.queries) == 0 {
		return 0, io.EOF
	}
	q := s.queries[0]
	n := min(len(batch), len(q.steps)-s.next)
	for i := range n {
		batch[i] = q.event(q.steps[s.next+i])
	}
	if s.next += n; s.next == len(q.steps) {
		s.queries, s.next = s.queries[1:], 0
	}
	return n, nil
}
