package fromtrace

import (
	"cmp"
	"slices"

	"github.com/dbsim/dbsim/trace"
)

// output gives the events of a query, with each reference inside an Open and its Close.
type output struct {
	query      *query // nil after its End
	byFile     []*use
	insertions []insertion
	inserted   int
	steps      []step // what is left of a block
	position   int

	// What events point to must not change. The next events mostly want the same again.
	info *trace.QueryInfo
	hint *trace.Hint
}

// insertion is the Open or the Close of a use.
type insertion struct {
	before int // a position
	op     trace.Op
	use    *use
}

// start closes each use after its last reference. It opens a phase's files together, so that a
// query that must wait holds no frames meanwhile; but not those of a phase with more files than a plan
// has, which would then ask for far more frames than it ever uses at once.
func (o *output) start(q *query, p *profiler) {
	o.query, o.byFile, o.insertions, o.inserted, o.steps, o.position = q, p.byFile, o.insertions[:0], 0, nil, 0
	for phase := range phases(p.uses) {
		for _, u := range phase {
			at := u.first
			if len(phase) <= fewFiles {
				at = phase[0].first
			}
			o.insertions = append(o.insertions, insertion{at, trace.Open, u}, insertion{u.last + 1, trace.Close, u})
		}
	}
	slices.SortStableFunc(o.insertions, func(a, b insertion) int {
		return cmp.Or(cmp.Compare(a.before, b.before), cmp.Compare(b.op, a.op)) // a Close goes before an Open at the same place
	})
}

// read gives the next insertion, or else steps up to that.
func (o *output) read(batch []trace.Event) int {
	if o.inserted < len(o.insertions) {
		next := o.insertions[o.inserted]
		if next.before == o.position {
			o.insert(&batch[0], next)
			return 1
		}
		batch = batch[:min(len(batch), next.before-o.position)]
	}
	q := o.query
	if len(o.steps) == 0 {
		o.steps = q.block(o.position / blockSteps)
	}
	n := min(len(batch), len(o.steps))
	for i := range n {
		e, s := &batch[i], &o.steps[i]
		switch s.give(e); {
		case s.lacksHint:
			e.Instance = o.byFile[s.File].instance
		case s.Op == trace.Open:
			e.Page, e.Hint = 0, q.hints[s.Page]
		case s.Op == trace.Begin:
			e.Query = lasting(&o.info, q.info)
		}
	}
	if o.steps, o.position = o.steps[n:], o.position+n; o.position == len(q.packed)*blockSteps+len(q.last) {
		o.query = nil
	}
	return n
}

func (o *output) insert(e *trace.Event, i insertion) {
	o.inserted++
	if *e = (trace.Event{Op: i.op, File: i.use.file, Instance: i.use.instance}); i.op == trace.Open {
		e.Hint = lasting(&o.hint, i.use.hint)
	}
}

// lasting returns a copy of the value, which is the last one if that is equal.
func lasting[T comparable](last **T, value T) *T {
	if *last == nil || **last != value {
		*last = new(value)
	}
	return *last
}
