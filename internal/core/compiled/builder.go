package compiled

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/dbsim/dbsim/internal/core/pageindex"
	"github.com/dbsim/dbsim/trace"
)

// MaxEvents bounds a set, so that its pages, steps and queries can be counted in 32 bits.
const MaxEvents = 2_000_000_000

// Builder makes a Set.
type Builder struct {
	set       Set
	files     map[string]trace.FileID
	hints     map[trace.Hint]int32
	outlines  map[Outline]int32 // of the last type
	numbering numbering
	packer    packer
	events    int
	numbers   []int32 // of the pages of a batch

	// Of the query being built.
	building            bool
	waits               bool // it has a step that is no reference, Open or Close
	query               Outline
	cpu                 time.Duration
	start               position
	window              []Step          // not yet packed
	open                []bool          // by instance
	referenced, updated pageindex.Index // its pages
}

// NewBuilder starts an empty set.
func NewBuilder() *Builder {
	return &Builder{files: map[string]trace.FileID{}, hints: map[trace.Hint]int32{}}
}

// Add reads a type's queries: each Begin to End, or else the whole source as one. After an error the builder is of no use.
func (b *Builder) Add(name string, weight float64, source trace.Source) error {
	b.addType(name, weight)
	if err := b.read(source); err != nil {
		return err
	}
	if b.lastType().Variants() == 0 {
		return errors.New("it references no page")
	}
	return nil
}

func (b *Builder) addType(name string, weight float64) {
	b.set.Types = append(b.set.Types, Type{Name: name, Weight: weight})
	b.outlines = map[Outline]int32{}
}

// read adds a source's queries to the last type.
func (b *Builder) read(source trace.Source) error {
	var files []trace.FileID // the set's id for each of the source's
	err := trace.EachBatch(source, func(batch []trace.Event) error {
		for _, file := range source.Files()[len(files):] {
			files = append(files, b.fileID(file))
		}
		return b.addBatch(batch, files)
	})
	if err != nil {
		return err
	}
	b.end(0)
	return nil
}

func (b *Builder) lastType() *Type { return &b.set.Types[len(b.set.Types)-1] }

func (b *Builder) fileID(file trace.File) trace.FileID {
	id, known := b.files[file.Name]
	if !known {
		id = trace.FileID(len(b.set.Files))
		b.files[file.Name] = id
		b.set.Files, b.numbering.files = append(b.set.Files, file), append(b.numbering.files, filePages{})
	}
	return id
}

func (b *Builder) addBatch(batch []trace.Event, files []trace.FileID) error {
	if b.events += len(batch); b.events > MaxEvents {
		return fmt.Errorf("the workload has more than the limit of %d events; use a shorter trace", MaxEvents)
	}
	b.numbers = slices.Grow(b.numbers[:0], len(batch))[:len(batch)]
	b.numbering.numbers(b.numbers, batch, files)
	for i := range batch {
		if err := b.addEvent(&batch[i], files, b.numbers[i]); err != nil {
			return err
		}
	}
	return nil
}

func (b *Builder) addEvent(e *trace.Event, files []trace.FileID, page int32) error {
	switch {
	case e.CPU < 0 || b.cpu+e.CPU < 0:
		return errors.New("its CPU time is negative or beyond 292 years")
	case e.Op == trace.End:
		b.end(e.CPU)
		return nil
	case e.Op == trace.Begin:
		b.end(0)
		b.begin(e.Query)
		return nil
	case !b.building:
		b.begin(nil)
	}
	switch b.cpu += e.CPU; {
	case e.Op == trace.Flush, e.Op == trace.Pause, e.Op == trace.Parallel, e.Op == trace.Spill:
		return b.wait(e, 0)
	case e.Op > trace.Spill:
		return fmt.Errorf("it has an event of the unknown kind %d", e.Op)
	case int(e.File) >= len(files):
		return fmt.Errorf("it uses file %d but lists only %d", e.File, len(files))
	case e.Op >= trace.Lock:
		return b.wait(e, files[e.File])
	case b.set.Files[files[e.File]].Kind == trace.Resource:
		return fmt.Errorf("it uses pages of %q, which is a resource", b.set.Files[files[e.File]].Name)
	}
	for len(b.open) <= int(e.Instance) {
		b.open = append(b.open, false)
	}
	file := files[e.File]
	if e.Op.IsReference() {
		b.reference(e, file, page)
		return nil
	}
	return b.openOrClose(e, file)
}

func (b *Builder) begin(info *trace.QueryInfo) {
	b.building, b.query, b.open, b.start = true, Outline{}, b.open[:0], b.packer.next(&b.set.packed)
	b.referenced.Reset()
	b.updated.Reset()
	if info != nil {
		b.query.QueryInfo = *info
	}
	// A manager knows a query's type only by its name.
	if t := b.lastType(); t.Plans != nil {
		b.query.Name = t.Name + "/" + t.Plans[len(t.Plans)-1]
	} else if b.query.Name == "" {
		b.query.Name = t.Name
	}
	b.query.Hinted = b.query.HotSet > 0
}

// end finishes the query being built, if any. One with neither a reference nor a wait is no query.
func (b *Builder) end(cpu time.Duration) {
	if q := &b.query; b.building && (q.References > 0 || b.waits) {
		*b.push() = Step{CPU: cpu, Op: trace.End}
		b.packer.pack(&b.set.packed, b.window)
		q.Instances, q.Pages, q.Updated = len(b.open), b.referenced.Len(), b.updated.Len()
		t := b.lastType()
		outline, known := b.outlines[*q]
		if !known {
			outline = int32(len(t.Outlines))
			b.outlines[*q], t.Outlines = outline, append(t.Outlines, *q)
		}
		t.variants.Append(variant{cpu: b.cpu + cpu, start: b.start, outline: outline})
		t.Pace = max(t.Pace, (b.cpu+cpu)/time.Duration(int64(q.steps)+q.References))
	}
	b.waits = false
	b.building, b.cpu, b.window = false, 0, b.window[:0]
}

// push adds a step, which the caller fills in.
func (b *Builder) push() *Step {
	if len(b.window) == WindowSteps {
		b.packer.pack(&b.set.packed, b.window)
		b.window = b.window[:0]
	}
	b.query.steps++
	b.window = append(b.window, Step{})
	return &b.window[len(b.window)-1]
}

// pushEvent adds the step of a reference, an Open or a Close.
func (b *Builder) pushEvent(e *trace.Event, file trace.FileID, page int32) {
	s := b.push()
	s.CPU, s.Page, s.File, s.Instance, s.Op = e.CPU, page, file, e.Instance, e.Op
	s.Kind, s.Height, s.Fresh, s.Unlogged = b.set.Files[file].Kind, e.Height, e.Fresh, e.Unlogged
}

func (b *Builder) openOrClose(e *trace.Event, file trace.FileID) error {
	opens, name, hint := e.Op == trace.Open, b.set.Files[file].Name, int32(0)
	switch {
	case opens && b.open[e.Instance]:
		return fmt.Errorf("it opens %q as instance %d, which is open already", name, e.Instance)
	case !opens && !b.open[e.Instance]:
		return fmt.Errorf("it closes %q as instance %d, which is not open", name, e.Instance)
	case opens && e.Hint == nil:
		return fmt.Errorf("it opens %q without a hint", name)
	case opens:
		hint = b.hintNumber(e.Hint)
	}
	b.open[e.Instance] = opens
	b.pushEvent(e, file, hint)
	return nil
}

func (b *Builder) hintNumber(hint *trace.Hint) int32 {
	const few = 4 // mostly these are all, and comparing is quicker than hashing
	if at := slices.Index(b.set.Hints[:min(few, len(b.set.Hints))], *hint); at >= 0 {
		return int32(at)
	}
	number, known := b.hints[*hint]
	if !known {
		number = int32(len(b.set.Hints))
		b.hints[*hint], b.set.Hints = number, append(b.set.Hints, *hint)
	}
	return number
}

func (b *Builder) reference(e *trace.Event, file trace.FileID, page int32) {
	q := &b.query
	q.References++
	q.Hinted = q.Hinted && b.open[e.Instance]
	b.referenced.Number(0, uint64(page))
	if e.Op == trace.Write {
		q.Writes++
		if InDatabase(b.set.Files[file].Kind) {
			b.updated.Number(0, uint64(page))
			q.Logs = q.Logs || !e.Unlogged
		}
	}
	if len(b.window) > 0 && b.window[len(b.window)-1].absorb(e, page) {
		q.Repeats++
	} else {
		b.pushEvent(e, file, page)
	}
}

// absorb makes a reference a repeat of s, if it is like it and keeps its pace.
func (s *Step) absorb(e *trace.Event, page int32) bool {
	alike := s.Page == page && s.Op == e.Op && s.Instance == e.Instance && s.Unlogged == e.Unlogged && !e.Fresh
	if !alike || s.Repeats > 0 && s.Gap != e.CPU {
		return false
	}
	s.Gap = e.CPU
	s.Repeats++
	return true
}

// Finish returns the set. The builder is of no further use.
func (b *Builder) Finish() *Set {
	total := 0.0
	for _, t := range b.set.Types {
		total += t.Weight
	}
	for i := range b.set.Types {
		b.set.Types[i].Weight /= total
	}
	set := b.set
	b.packer.closeChunk(&set.packed)
	b.numbering.sortInto(&set)
	return &set
}
