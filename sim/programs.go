package sim

import (
	"slices"
	"unsafe"

	"github.com/dbsim/dbsim/bufmgr"
	"github.com/dbsim/dbsim/internal/core/compiled"
)

// program is the steps of the query in one slot. Traces are kept packed, because a large one would not fit in
// memory otherwise, and are unpacked a window at a time.
type program struct {
	steps  []compiled.Step // the window
	next   int             // the position there of the step after the present one
	passed int             // steps before the window
	length int             // all steps
	// private lists the pages so far that may be private, in order of first use.
	private []int32

	reader       *compiled.Reader
	redraw       compiled.Redraw // nil if all types are repeated
	firstPrivate int32
	listed       []uint64   // a bit for each page from there on; nil if there are none
	list         []int32    // the memory of private
	lookAhead    *lookAhead // nil if the page table is small
}

// programs starts the program of each new query. It keeps a small workload unpacked, so that its queries share
// their steps.
type programs struct {
	set          *compiled.Set
	firstPrivate int
	lookAhead    *lookAhead
	newRedraw    compiled.NewRedraw // nil if all types are repeated
	// unpacked keeps whole queries from their first turn on, by type and variant. It is nil for a large set.
	unpacked [][]unpacked
}

type unpacked struct {
	steps   []compiled.Step
	private []int32
}

func newPrograms(set *compiled.Set, layout *layout, buffer *buffer, seed uint64) (p programs, err error) {
	p = programs{set: set, firstPrivate: layout.firstPrivate}
	const fitsInCache = 1 << 15 // pages
	if layout.size() > fitsInCache {
		p.lookAhead = &lookAhead{pool: buffer.pool, cache: buffer.storage.cache}
	}
	if set.Sequel != nil {
		p.newRedraw, err = set.Sequel(seed)
	} else if isSmall(set) {
		for i := range set.Types {
			p.unpacked = append(p.unpacked, make([]unpacked, set.Types[i].Variants()))
		}
	}
	return p, err
}

// programMemory is for one slot: its window of steps, the pages that it draws ahead, and its list of private pages.
func programMemory(set *compiled.Set, layout *layout) int64 {
	if set.Sequel == nil && isSmall(set) { // all share the unpacked steps
		return 0
	}
	var steps, pages int64
	for _, t := range set.Types {
		for _, o := range t.Outlines {
			steps = max(steps, o.References-o.Repeats+2*int64(o.Instances)+1)
			pages = max(pages, int64(o.Pages))
		}
	}
	const perStep = 2 * int64(unsafe.Sizeof(compiled.Step{})) // as unpacked, and as redrawn
	private := int64(len(set.Pages) - layout.firstPrivate)
	return perStep*min(steps, compiled.WindowSteps) + 4*set.DrawnAhead + private/8 + 8*min(pages, private)
}

// isSmall reports whether the set's steps would stay in the processor's cache if they were unpacked.
func isSmall(set *compiled.Set) bool {
	room := 1 << 16
	for t := range set.Types {
		for _, q := range set.Queries(t) {
			room -= q.Steps
			if room < 0 {
				return false
			}
		}
	}
	return true
}

// start puts a slot's program before the first step of the given query.
func (ps *programs) start(p *program, o *querySpec) {
	p.steps = nil
	p.next = 0
	p.passed = 0
	p.length = o.variant.Steps
	if ps.unpacked == nil {
		ps.startReading(p, o)
		return
	}
	whole := &ps.unpacked[o.turn.Type][o.turn.Variant]
	if whole.steps == nil {
		ps.startReading(p, o)
		whole.steps = p.reader.Rest()
		p.listPrivate(whole.steps)
		whole.private = slices.Clone(p.private)
	}
	p.steps = whole.steps
	p.private = whole.private
}

func (ps *programs) startReading(p *program, o *querySpec) {
	if p.reader == nil {
		p.reader = ps.set.NewReader()
		p.firstPrivate = int32(ps.firstPrivate)
		p.lookAhead = ps.lookAhead
		if pages := len(ps.set.Pages) - ps.firstPrivate; pages > 0 {
			p.listed = make([]uint64, (pages+63)/64)
		}
		if ps.newRedraw != nil {
			p.redraw = ps.newRedraw()
		}
	}
	for _, page := range p.list {
		p.listed[(page-p.firstPrivate)/64] = 0
	}
	p.list = p.list[:0]
	p.private = nil
	p.length = p.reader.StartTurn(o.turn, p.redraw)
}

// unpack moves on to the next window, which overwrites the last.
func (p *program) unpack(bases *byKind[bufmgr.Page]) {
	p.passed += len(p.steps)
	p.steps = p.reader.Next()
	p.next = 0
	p.listPrivate(p.steps)
	if p.lookAhead != nil {
		p.lookAhead.announce(p.steps, bases)
	}
}

// lookAhead tells the pool of the references to come, so that it can prefetch their page-table entries into the
// CPU's cache. It only speeds up the simulator, and changes no result.
type lookAhead struct {
	pool    *bufmgr.Pool
	cache   *pageCache // may be nil
	numbers []int32
}

func (l *lookAhead) announce(steps []compiled.Step, bases *byKind[bufmgr.Page]) {
	numbers := l.numbers[:0]
	for i := range steps {
		if step := &steps[i]; step.Op.IsReference() {
			numbers = append(numbers, int32(bases[step.Kind%8])+step.Page)
		}
	}
	l.numbers = numbers
	l.cache.prefetchEntries(numbers)
	l.pool.ExpectAll(numbers)
}

func (p *program) listPrivate(steps []compiled.Step) {
	if p.listed == nil {
		return
	}
	for i := range steps {
		if step := &steps[i]; step.Op.IsReference() && step.Page >= p.firstPrivate {
			at := uint32(step.Page - p.firstPrivate)
			if word, bit := &p.listed[at/64], uint64(1)<<(at%64); *word&bit == 0 {
				*word |= bit
				p.list = append(p.list, step.Page)
			}
		}
	}
	p.private = p.list
}
