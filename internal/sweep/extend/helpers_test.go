package extend

import (
	"testing"

	"github.com/dbsim/dbsim/internal/core/compiled"
	"github.com/dbsim/dbsim/internal/core/stackdist"
	"github.com/dbsim/dbsim/trace"
	"github.com/dbsim/dbsim/workload/generate"
)

// recording is the queries of one type.
type recording struct {
	files   []trace.File
	queries [][]trace.Event
}

func (r recording) start() recording {
	return recording{r.files, r.queries[:len(r.queries)/provenPasses]}
}

// cut makes queries of so many references, or with a length of 0 takes the source's own.
func cut(t *testing.T, source trace.Source, length int) (r recording) {
	t.Helper()
	n := 0
	err := trace.EachBatch(source, func(batch []trace.Event) error {
		for _, e := range batch {
			if e.Op == trace.Begin || length > 0 && n%length == 0 {
				r.queries = append(r.queries, make([]trace.Event, 0, length))
			}
			if n++; e.Op.IsReference() {
				r.queries[len(r.queries)-1] = append(r.queries[len(r.queries)-1], e)
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	r.files = source.Files()
	return r
}

func generated(t *testing.T, name string, settings map[string]string) trace.Source {
	t.Helper()
	g, err := generate.Lookup(name)
	if err != nil {
		t.Fatal(err)
	}
	source, err := g.Source(settings, 1)
	if err != nil {
		t.Fatal(err)
	}
	return source
}

func compile(t *testing.T, afterEnd string, types ...recording) *compiled.Set {
	t.Helper()
	builder, origins := compiled.NewBuilder(), make([]Origin, len(types))
	for i, r := range types {
		whole := &trace.Trace{Files: r.files}
		for _, q := range r.queries {
			whole.Events = append(append(append(whole.Events, trace.Event{Op: trace.Begin}), q...), trace.Event{Op: trace.End})
		}
		if err := builder.Add("type", 1, whole.Source()); err != nil {
			t.Fatal(err)
		}
		origins[i].AfterEnd = afterEnd
	}
	set := builder.Finish()
	Apply(set, origins)
	return set
}

// played is a query as it runs.
type played struct {
	References int64
	Steps      []compiled.Step
}

func redrawOf(t *testing.T, set *compiled.Set) compiled.Redraw {
	t.Helper()
	if set.Sequel == nil {
		return nil
	}
	newRedraw, err := set.Sequel(1)
	if err != nil {
		t.Fatal(err)
	}
	return newRedraw()
}

// play visits the queries of so many passes, with the types interleaved evenly.
func play(t *testing.T, set *compiled.Set, passes int, visit func(pass int, q *played)) {
	t.Helper()
	redraw, reader, most := redrawOf(t, set), set.NewReader(), 0
	for _, kind := range set.Types {
		most = max(most, kind.Variants())
	}
	for pass := range passes {
		for turn := range most {
			for i, kind := range set.Types {
				if v := turn * kind.Variants() / most; (turn+1)*kind.Variants()/most > v {
					reader.StartTurn(compiled.Turn{Type: i, Variant: v, Pass: uint64(pass)}, redraw)
					visit(pass, &played{set.Variant(i, v).References, reader.Rest()})
				}
			}
		}
	}
}

// outcome is what LRU makes of a workload.
type outcome struct {
	depths          []uint32
	distinct, total int
}

func underLRU(t *testing.T, set *compiled.Set, passes int) (o outcome) {
	t.Helper()
	var stack stackdist.Stack
	play(t, set, passes, func(_ int, q *played) {
		o.total += int(q.References)
		for _, step := range q.Steps {
			if step.Op.IsReference() {
				o.depths = append(o.depths, uint32(stack.Touch(uint32(step.Page))))
			}
		}
	})
	o.distinct = stack.Len()
	return o
}

// recorded takes types with the same files and as many queries each, in turn.
func recorded(types ...recording) (o outcome) {
	var stack stackdist.Stack
	numbers := map[compiled.Page]uint32{}
	for i := range types[0].queries {
		for _, r := range types {
			for _, e := range r.queries[i] {
				if !e.Op.IsReference() {
					continue
				}
				page := compiled.Page{Number: e.Page, File: e.File}
				if numbers[page] == 0 {
					numbers[page] = uint32(len(numbers) + 1)
				}
				o.depths = append(o.depths, uint32(stack.Touch(numbers[page])))
			}
		}
	}
	o.distinct, o.total = stack.Len(), len(o.depths)
	return o
}

// missRatio counts first references too.
func (o outcome) missRatio(frames int) float64 {
	misses := 0
	for _, depth := range o.depths {
		misses += oneIf(depth == stackdist.Cold || int(depth) > frames)
	}
	return float64(misses) / float64(o.total)
}

// prediction holds a workload beside its first twentieth, extended.
type prediction struct {
	real, extended outcome
	seen           int // pages of that start
}

func predict(t *testing.T, types ...recording) prediction {
	t.Helper()
	var starts []recording
	for _, r := range types {
		starts = append(starts, r.start())
	}
	p := prediction{recorded(types...), underLRU(t, compile(t, Extend, starts...), provenPasses), recorded(starts...).distinct}
	t.Logf("%d references; distinct pages: start %d, real %d, extended %d", p.real.total, p.seen, p.real.distinct, p.extended.distinct)
	for _, frames := range p.sizes() {
		t.Logf("miss ratio in %d frames: real %.4f, extended %.4f", frames, p.real.missRatio(frames), p.extended.missRatio(frames))
	}
	return p
}

// sizes are a pool well within the start's pages, one that just holds them, and one far beyond.
func (p prediction) sizes() []int {
	return []int{p.seen / 4, p.seen, (p.seen + p.real.distinct) / 2}
}

func (p prediction) check(t *testing.T, tolerance float64) {
	t.Helper()
	within(t, "distinct pages", float64(p.extended.distinct), float64(p.real.distinct), tolerance)
	for _, frames := range p.sizes() {
		within(t, "miss ratio", p.extended.missRatio(frames), p.real.missRatio(frames), tolerance)
	}
}

func within(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(got >= want*(1-tolerance) && got <= want*(1+tolerance)) {
		t.Errorf("%s: %.4g, want %.4g within %.0f%%", what, got, want, 100*tolerance)
	}
}
