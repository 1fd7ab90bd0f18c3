package fromtrace

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/dbsim/dbsim/internal/input/usererr"
	"github.com/dbsim/dbsim/param"
	"github.com/dbsim/dbsim/trace"
)

// The ways to cut, beside none.
const (
	byMarks       = "marks"
	byTransaction = "transaction"
	byLength      = "length"
)

var errEnough = errors.New("the references asked for have been read")

// cutter sorts a trace's events into parts, each of which becomes a query.
type cutter struct {
	way           string
	length, first int
	// keepsHints is false where a cut could part an Open from its references.
	keepsHints bool

	parts      []*query
	sizes      []int // of the parts
	chunks     [][]step
	byTxn      map[uint64]int
	between    bool          // after an End
	unspent    time.Duration // CPU time of dropped events, which goes to the next one kept
	events     int
	references int
}

func newCutter(fields trace.Fields, values param.Values) (*cutter, error) {
	c := &cutter{way: values["cut"].String(), length: values["length"].Int(), first: values["first"].Int(), byTxn: map[uint64]int{}}
	if c.way == auto {
		c.way = naturalWay(fields, c.length)
	}
	switch {
	case c.way == byLength && c.length == 0:
		return nil, errors.New("cutting by length needs a length, such as length: 1000")
	case c.way != byLength && c.length != 0:
		return nil, fmt.Errorf("a length applies only when cutting by length, not by %s; remove one of the two settings", c.way)
	case c.way == byMarks && !fields.Has(trace.HasQueries):
		return nil, errors.New("the trace has no marks of queries to cut at; cut it by length")
	case c.way == byTransaction && !fields.Has(trace.HasTxns):
		return nil, errors.New("the trace has no transactions to cut by; name their column with transaction_column, or cut it by length")
	}
	wholeQueries := c.way == byMarks || (c.way == none && !fields.Has(trace.HasQueries))
	c.keepsHints = wholeQueries && values["derive"].String() != "all"
	return c, nil
}

func naturalWay(fields trace.Fields, length int) string {
	switch {
	case length > 0:
		return byLength
	case fields.Has(trace.HasQueries):
		return byMarks
	case fields.Has(trace.HasTxns):
		return byTransaction
	}
	return none
}

// cut returns the queries in the order in which they start.
func (c *cutter) cut(source trace.Source) ([]*query, error) {
	err := trace.EachBatch(source, func(batch []trace.Event) error {
		for i := range batch {
			if err := c.add(batch[i]); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil && !errors.Is(err, errEnough) {
		return nil, err
	}
	c.distribute()
	c.parts = slices.DeleteFunc(c.parts, func(q *query) bool {
		return !slices.ContainsFunc(q.steps, func(s step) bool { return s.Op.IsReference() })
	})
	if len(c.parts) == 0 {
		return nil, usererr.Errorf("the trace references no page")
	}
	for _, q := range c.parts {
		if q.steps[len(q.steps)-1].Op != trace.End {
			q.steps = append(q.steps, step{Op: trace.End})
		}
	}
	last := c.parts[len(c.parts)-1].steps
	last[len(last)-1].CPU += c.unspent
	return c.parts, nil
}

func (c *cutter) add(e trace.Event) error {
	if e.Op.IsReference() && c.references == c.first && c.first > 0 {
		return errEnough
	}
	if c.events++; c.events > mostEvents {
		return usererr.Errorf("the trace has more than the limit of %d events for a workload; take its start with the setting first", mostEvents)
	}
	c.unspent += e.CPU
	switch {
	case e.Op == trace.Begin && c.way == byMarks:
		c.start(e.Query)
	case isWait(e.Op) && c.way == byLength && c.references%c.length == 0 && len(c.parts) > 0: // it stays with the reference before it
		e.CPU, c.unspent = c.unspent, 0
		c.keep(len(c.parts)-1, c.parts[len(c.parts)-1].newStep(e))
	case isWait(e.Op) && c.way == byLength && len(c.parts) == 0:
	case e.Op == trace.Open && e.Hint == nil:
		return errors.New("the source gave an Open without a hint")
	case e.Op.IsReference(), isWait(e.Op), e.Op == trace.End && c.way == byMarks, c.keepsHints:
		part := c.partFor(e.Txn)
		e.CPU, c.unspent, c.between = c.unspent, 0, e.Op == trace.End
		c.keep(part, c.parts[part].newStep(e))
		c.references += oneIf(e.Op.IsReference())
	}
	if len(c.parts) > mostQueries {
		return usererr.Errorf("the trace is cut into more than the limit of %d queries; take its start with the setting first", mostQueries)
	}
	return nil
}

func isWait(op trace.Op) bool { return op == trace.Lock || op == trace.Flush || op == trace.Pause }

// partFor returns the position of the part to which the next event belongs, starting one if need be.
func (c *cutter) partFor(txn uint64) int {
	switch {
	case c.way == byTransaction:
		if _, known := c.byTxn[txn]; !known {
			c.byTxn[txn] = c.start(nil)
		}
		return c.byTxn[txn]
	case len(c.parts) == 0, c.between, c.way == byLength && c.references%c.length == 0:
		return c.start(nil)
	}
	return len(c.parts) - 1
}

func (c *cutter) start(info *trace.QueryInfo) int {
	q := &query{}
	if info != nil {
		q.info = *info
	}
	if !c.keepsHints {
		q.info.HotSet = 0
	}
	c.parts, c.sizes, c.between = append(c.parts, q), append(c.sizes, 0), false
	return len(c.parts) - 1
}

// keep puts a step by until the parts' sizes are known. Growing each part
// as it is read would take several times the memory.
func (c *cutter) keep(part int, s step) {
	const chunkSize = 4096
	if len(c.chunks) == 0 || len(c.chunks[len(c.chunks)-1]) == chunkSize {
		c.chunks = append(c.chunks, make([]step, 0, chunkSize))
	}
	s.part = int32(part)
	c.chunks[len(c.chunks)-1] = append(c.chunks[len(c.chunks)-1], s)
	c.sizes[part]++
}

// distribute hands the steps to their parts, with room to spare for the marks and some hints.
func (c *cutter) distribute() {
	for part, size := range c.sizes {
		c.parts[part].steps = append(make([]step, 0, size+size/64+4), step{Op: trace.Begin})
	}
	for _, chunk := range c.chunks {
		for _, s := range chunk {
			c.parts[s.part].steps = append(c.parts[s.part].steps, s)
		}
	}
	c.chunks = nil
}

func (c *cutter) describe() string {
	if c.way == none {
		return fmt.Sprintf("The trace's %d references are one query; the setting length cuts them into several.", c.references)
	}
	if len(c.parts) == 1 {
		return fmt.Sprintf("The trace's %d references, cut by %s, are one query.", c.references, c.way)
	}
	return fmt.Sprintf("The trace's %d references are cut by %s into %d queries.", c.references, c.way, len(c.parts))
}
