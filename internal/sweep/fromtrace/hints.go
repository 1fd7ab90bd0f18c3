package fromtrace

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/dbsim/dbsim/trace"
)

// addHints gives the query a hot set size, and puts every reference inside an Open and its Close.
func (q *query) addHints(files []trace.File, marksScans bool, rule sizing, derived *tally) error {
	info, given := &q.info, q.givenHints()
	if info.HotSet > 0 && !slices.Contains(given.lacks, true) {
		return nil
	}
	all := profile(q.steps, files, func(int) bool { return true })
	references := 0
	for _, u := range all {
		references += len(u.string)
	}
	price := rule.price(references)
	if info.HotSet == 0 {
		var pages int
		info.HotSet, pages = hotSet(q.steps, all, rule, price)
		derived.add(finding{query: info.Name, hot: true, policy: trace.LRU}, pages, info.HotSet)
	}
	uses := all
	if given.instances > 0 {
		uses = profile(q.steps, files, func(position int) bool { return given.lacks[position] })
	}
	if given.instances+len(uses) > math.MaxUint16+1 {
		return fmt.Errorf("uses %d files, above the limit of %d for one query; cut the trace by length", given.instances+len(uses), math.MaxUint16+1)
	}
	for _, phase := range phases(uses) {
		for _, u := range phase {
			u.classify()
			u.hint.Indexed = u.isLookedUp(files[u.file], marksScans)
		}
		// QLS admits a query only while its sets leave a frame free.
		sizeSets(phase, price, rule.limit()-1-given.mostFrames)
		for _, u := range phase {
			derived.add(finding{query: info.Name, file: u.file, pattern: u.hint.Pattern, policy: u.hint.Policy}, u.curve.pages(), u.hint.Size)
		}
	}
	q.addOpens(uses, given)
	return nil
}

// given is what a query's own Opens cover.
type given struct {
	lacks      []bool // by position: a reference to a file that is not open
	instances  int
	mostFrames int
}

func (q *query) givenHints() given {
	g, frames := given{lacks: make([]bool, len(q.steps))}, 0
	open := map[uint16]*step{}
	for i := range q.steps {
		e := &q.steps[i]
		switch opening := open[e.Instance]; {
		case e.Op.IsReference():
			g.lacks[i] = opening == nil || opening.File != e.File
		case e.Op == trace.Open:
			open[e.Instance], frames = e, frames+q.hints[e.Page].Size
			g.instances, g.mostFrames = max(g.instances, int(e.Instance)+1), max(g.mostFrames, frames)
		case e.Op == trace.Close && opening != nil:
			frames -= q.hints[opening.Page].Size
			delete(open, e.Instance)
		}
	}
	return g
}

// profile sorts the wanted references by file, and returns the uses in order of their first references.
func profile(steps []step, files []trace.File, wanted func(position int) bool) []*use {
	var uses []*use
	byFile := map[trace.FileID]*use{}
	for i := range steps {
		e := &steps[i]
		if !e.Op.IsReference() || !wanted(i) {
			continue
		}
		u := byFile[e.File]
		if u == nil {
			u = &use{file: e.File, first: i, isIndex: files[e.File].Kind == trace.Index, numbers: map[uint64]uint32{}}
			uses, byFile[e.File] = append(uses, u), u
		}
		u.observe(i, e)
	}
	return uses
}

// phases splits the uses wherever none is under way.
func phases(uses []*use) [][]*use {
	var split [][]*use
	end := -1
	for _, u := range uses {
		if u.first > end {
			split = append(split, nil)
		}
		split[len(split)-1], end = append(split[len(split)-1], u), max(end, u.last)
	}
	return split
}

// addOpens closes each use after its last reference. It opens a phase's files together, so that a
// query that must wait holds no frames meanwhile; but not those of a phase with more files than a plan
// has, which would then ask for far more frames than it ever uses at once.
func (q *query) addOpens(uses []*use, g given) {
	const mostTogether = 16
	type insertion struct {
		before int
		step   step
	}
	var opens, closes []insertion
	instances := map[trace.FileID]uint16{}
	for _, phase := range phases(uses) {
		for _, u := range phase {
			instance, at := uint16(g.instances+len(instances)), u.first
			if instances[u.file] = instance; len(phase) <= mostTogether {
				at = phase[0].first
			}
			opens = append(opens, insertion{at, q.newStep(trace.Event{Op: trace.Open, File: u.file, Instance: instance, Hint: &u.hint})})
			closes = append(closes, insertion{u.last + 1, step{Op: trace.Close, File: u.file, Instance: instance}})
		}
	}
	insertions := slices.Concat(closes, opens) // a Close goes before an Open at the same place
	slices.SortStableFunc(insertions, func(a, b insertion) int { return cmp.Compare(a.before, b.before) })
	for i, lacks := range g.lacks {
		if lacks {
			q.steps[i].Instance = instances[q.steps[i].File]
		}
	}
	// Steps move back to make room, the last first, so that a long query needs no second copy.
	end := len(q.steps)
	q.steps = append(q.steps, make([]step, len(insertions))...)
	for i, inserted := range slices.Backward(insertions) {
		copy(q.steps[inserted.before+i+1:], q.steps[inserted.before:end])
		q.steps[inserted.before+i], end = inserted.step, inserted.before
	}
}
