package compiled

import (
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/dbsim/dbsim/trace"
)

// maxSteps bounds a set, which at 40 bytes a step is held in memory.
const maxSteps = 100_000_000

// Builder makes a Set.
type Builder struct {
	set     Set
	files   map[string]trace.FileID
	numbers map[Page]int32
	seen    []marks // by page
	steps   int
	serial  int32  // of the query being built, from 1
	query   *Query // nil between queries
	open    []bool // by instance
}

// marks holds the serial numbers of the last queries to reference and to write a page.
type marks struct{ referenced, written int32 }

// NewBuilder starts an empty set.
func NewBuilder() *Builder {
	return &Builder{files: map[string]trace.FileID{}, numbers: map[Page]int32{}}
}

// Add reads a type's queries: each Begin to End, or else the whole source as one.
func (b *Builder) Add(name string, weight float64, source trace.Source) error {
	t := Type{Name: name, Weight: weight}
	var files []trace.FileID // the set's id for each of the source's
	err := trace.EachBatch(source, func(batch []trace.Event) error {
		for _, file := range source.Files()[len(files):] {
			files = append(files, b.fileID(file))
		}
		for i := range batch {
			if err := b.addEvent(&t, &batch[i], files); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	b.end(&t, 0)
	if len(t.Variants) == 0 {
		return errors.New("it references no page")
	}
	b.set.Types = append(b.set.Types, t)
	return nil
}

func (b *Builder) fileID(file trace.File) trace.FileID {
	id, known := b.files[file.Name]
	if !known {
		id = trace.FileID(len(b.set.Files))
		b.files[file.Name] = id
		b.set.Files = append(b.set.Files, file)
	}
	return id
}

func (b *Builder) addEvent(t *Type, e *trace.Event, files []trace.FileID) error {
	cpu := e.CPU
	if cpu < 0 || b.query != nil && b.query.CPU+cpu < 0 {
		return errors.New("its CPU time is negative or beyond 292 years")
	}
	switch e.Op {
	case trace.Flush, trace.Pause:
		if b.query == nil {
			b.begin(nil)
		}
		return b.wait(e, cpu, 0)
	case trace.End:
		b.end(t, cpu)
		return nil
	case trace.Begin:
		b.end(t, 0)
		b.begin(e.Query)
		return nil
	default:
	}
	if int(e.File) >= len(files) {
		return fmt.Errorf("it uses file %d but lists only %d", e.File, len(files))
	}
	if b.query == nil {
		b.begin(nil)
	}
	if b.steps > maxSteps {
		return fmt.Errorf("the workload has more than %d references that differ from the one before; use a shorter trace", maxSteps)
	}
	file := files[e.File]
	if e.Op == trace.Lock {
		return b.wait(e, cpu, file)
	}
	step := Step{CPU: cpu, File: file, Instance: e.Instance, Op: e.Op, Kind: b.set.Files[file].Kind, Height: e.Height, Fresh: e.Fresh}
	step.Unlogged = e.Unlogged
	for len(b.open) <= int(e.Instance) {
		b.open = append(b.open, false)
	}
	b.query.CPU += cpu
	if e.Op.IsReference() {
		b.reference(step, Page{File: file, Number: e.Page})
		return nil
	}
	return b.openOrClose(step, e.Hint)
}

func (b *Builder) begin(info *trace.QueryInfo) {
	b.query, b.open = &Query{}, b.open[:0]
	b.serial++
	if info != nil {
		b.query.QueryInfo = *info
	}
	b.query.Hinted = b.query.HotSet > 0
}

// end finishes the query being built, if any. One without references is no query.
func (b *Builder) end(t *Type, cpu time.Duration) {
	if q := b.query; q != nil && q.References > 0 {
		b.push(Step{CPU: cpu, Op: trace.End})
		q.CPU += cpu
		q.Instances = len(b.open)
		t.Variants = append(t.Variants, *q)
	}
	b.query = nil
}

func (b *Builder) push(step Step) {
	b.query.Steps = append(b.query.Steps, step)
	b.steps++
}

func (b *Builder) openOrClose(step Step, hint *trace.Hint) error {
	opens, name := step.Op == trace.Open, b.set.Files[step.File].Name
	switch {
	case opens && b.open[step.Instance]:
		return fmt.Errorf("it opens %q as instance %d, which is open already", name, step.Instance)
	case !opens && !b.open[step.Instance]:
		return fmt.Errorf("it closes %q as instance %d, which is not open", name, step.Instance)
	case opens && hint == nil:
		return fmt.Errorf("it opens %q without a hint", name)
	case opens:
		step.Page = int32(len(b.query.Hints))
		b.query.Hints = append(b.query.Hints, *hint)
	}
	b.open[step.Instance] = opens
	b.push(step)
	return nil
}

func (b *Builder) reference(step Step, page Page) {
	q := b.query
	number, known := b.numbers[page]
	if !known {
		number = int32(len(b.set.Pages))
		b.numbers[page] = number
		b.set.Pages, b.seen = append(b.set.Pages, page), append(b.seen, marks{})
	}
	seen := &b.seen[number]
	if seen.referenced != b.serial {
		seen.referenced = b.serial
		q.Pages = append(q.Pages, number)
	}
	if step.Op == trace.Write && InDatabase(step.Kind) && seen.written != b.serial {
		seen.written = b.serial
		q.Updated++
	}
	q.Logs = q.Logs || step.Logs()
	step.Page = number
	q.References++
	q.Hinted = q.Hinted && b.open[step.Instance]
	if len(q.Steps) == 0 || !q.Steps[len(q.Steps)-1].absorb(step) {
		b.push(step)
	}
}

// absorb makes next a repeat of s, if it is like it and keeps its pace.
func (s *Step) absorb(next Step) bool {
	alike := s.Op == next.Op && s.Page == next.Page && s.Instance == next.Instance && s.Unlogged == next.Unlogged && !next.Fresh
	if !alike || s.Repeats > 0 && s.Gap != next.CPU || s.Repeats == math.MaxInt32-1 {
		return false
	}
	s.Gap = next.CPU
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
	set.sortPages()
	return &set
}
