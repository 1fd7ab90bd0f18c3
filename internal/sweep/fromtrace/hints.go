package fromtrace

import (
	"fmt"
	"iter"
	"math"

	"github.com/dbsim/dbsim/internal/core/pageindex"
	"github.com/dbsim/dbsim/trace"
)

// profiler studies one query after another, in the same memory.
type profiler struct {
	rule       sizing
	marksScans bool
	tally      tally

	uses    []*use // in order of their first references
	byFile  []*use
	index   pageindex.Index
	inFile  []uint32 // for each page of the query, its number in its use
	whole   lruStack
	derives Hints
}

// addHints gives the query a hot set size, and leaves a use with a hint for each file that it has not opened.
func (p *profiler) addHints(q *query, files []trace.File, derives Hints) error {
	p.derives = derives
	info, given := &q.info, &q.given
	if p.forget(); info.HotSet > 0 && !given.lacking {
		return nil
	}
	price := 0.0
	if derives == AllHints {
		price = p.rule.price(p.profile(q, files, false))
		if info.HotSet == 0 {
			info.HotSet = hotSet(p.whole.curve(), p.uses, p.rule, price)
			p.tally.add(finding{query: info.Name, hot: true, policy: trace.LRU}, p.index.Len(), info.HotSet)
		}
	}
	if derives != AllHints || given.instances() > 0 {
		p.profile(q, files, true)
	}
	if all := given.instances() + len(p.uses); all > math.MaxUint16+1 {
		return fmt.Errorf("uses %d files, above the limit of %d for one query; cut the trace by length", all, math.MaxUint16+1)
	}
	for i, u := range p.uses {
		u.instance, u.hint = uint16(given.instances()+i), trace.Hint{Pattern: trace.IndependentRandom, Policy: trace.LRU}
		if derives != NoHints {
			u.classify()
			u.hint.Indexed = u.isLookedUp(files[u.file], p.marksScans)
		}
	}
	if derives != AllHints {
		info.HotSet = 0 // so that no manager that needs sizes takes the query
		return nil
	}
	for phase := range phases(p.uses) {
		// QLS admits a query only while its sets leave a frame free.
		sizeSets(phase, price, p.rule.limit()-1-given.mostFrames)
		for _, u := range phase {
			p.tally.add(finding{query: info.Name, file: u.file, pattern: u.hint.Pattern, policy: u.hint.Policy}, u.curve.pages(), u.hint.Size)
		}
	}
	return nil
}

func (p *profiler) forget() {
	for _, u := range p.uses {
		p.byFile[u.file] = nil
	}
	p.uses = p.uses[:0]
}

// profile sorts the query's references into uses. It returns how many it has observed: all that are no immediate repeat.
func (p *profiler) profile(q *query, files []trace.File, onlyLacking bool) (references int) {
	p.forget()
	p.byFile = append(p.byFile, make([]*use, len(files)-len(p.byFile))...)
	p.inFile = p.inFile[:0]
	p.index.Reset()
	p.whole.reset()
	for number := range q.blocks() {
		block := q.block(number)
		for i := range block {
			s, position := &block[i], number*blockSteps+i
			if !s.Op.IsReference() || onlyLacking && !s.lacksHint {
				continue
			}
			u := p.byFile[s.File]
			if u == nil {
				u = p.newUse(s.File, position, files[s.File].Kind == trace.Index)
			}
			if u.last = position; p.derives == NoHints {
				continue
			}
			page := p.index.Number(s.File, s.Page)
			if int(page) == len(p.inFile) {
				p.inFile = append(p.inFile, uint32(u.pages()))
			}
			if !onlyLacking {
				p.whole.touch(uint32(page))
			}
			if u.length == 0 || s.Page != u.latest {
				u.observe(s, p.inFile[page])
				references++
			}
		}
	}
	return references
}

func (p *profiler) newUse(file trace.FileID, first int, isIndex bool) *use {
	n := len(p.uses)
	if n == cap(p.uses) {
		p.uses = append(p.uses, nil)
	}
	if p.uses = p.uses[:n+1]; p.uses[n] == nil {
		p.uses[n] = new(use)
	}
	u := p.uses[n]
	u.reset(file, first, isIndex)
	p.byFile[file] = u
	return u
}

// phases splits the uses wherever none is under way.
func phases(uses []*use) iter.Seq[[]*use] {
	return func(yield func([]*use) bool) {
		start, end := 0, -1
		for i, u := range uses {
			if end = max(end, u.last); i+1 == len(uses) || uses[i+1].first > end {
				if !yield(uses[start : i+1]) {
					return
				}
				start = i + 1
			}
		}
	}
}
