package extend

import (
	"errors"
	"io"

	"github.com/dbsim/dbsim/internal/core/compiled"
	"github.com/dbsim/dbsim/trace"
)

// endlessPages stand for the database of a generator that has no size.
const endlessPages = 1 << 22

// SimulatedPages is how many pages stand for a generator's database, whose size is 0 if it has none.
func SimulatedPages(size uint64) uint64 {
	if size == 0 {
		return endlessPages
	}
	return min(size, mostNewPages)
}

// generator is a type whose pages need no estimate, since its model can go on.
type generator struct {
	open  func() (trace.Source, error)
	file  trace.FileID
	first int32  // the dense number of page 0
	pages uint64 // those beyond are folded onto these
}

func generatedFile(set *compiled.Set, typeIndex int) trace.FileID {
	return set.Pages[set.Types[typeIndex].Variants[0].Pages[0]].File
}

// planGenerators returns the generator of each type that has one to extend, and adds the spans of their pages.
func planGenerators(set *compiled.Set, origins []Origin, spans [][]compiled.Span) []*generator {
	generators, sizes := make([]*generator, len(origins)), map[trace.FileID]uint64{}
	for t, o := range origins {
		if o.Generator == nil || o.AfterEnd != Extend {
			continue
		}
		g := &generator{open: o.Generator, file: generatedFile(set, t), pages: SimulatedPages(o.Pages)}
		if g.pages != o.Pages {
			set.Caveats = append(set.Caveats, foldedCaveat(int(g.pages)))
		}
		generators[t], sizes[g.file] = g, max(sizes[g.file], g.pages)
		for v := range set.Types[t].Variants {
			q, writes := &set.Types[t].Variants[v], 0
			for _, step := range q.Steps {
				writes += oneIf(step.Op == trace.Write) * (1 + int(step.Repeats))
			}
			q.Updated = min(writes, int(g.pages)) // the most that any draw can have
		}
	}
	for file, size := range sizes {
		own := []compiled.Span{{Count: size}}
		for _, span := range spans[file] { // of a trace of the same file
			if end := span.First + span.Count; end > size {
				own = append(own, compiled.Span{First: max(span.First, size), Count: end - max(span.First, size)})
			}
		}
		spans[file] = own
	}
	return generators
}

// stream is one run's draws from a generator.
type stream struct {
	*generator
	source       trace.Source
	batch, ahead []trace.Event
}

func (g *generator) start() (*stream, error) {
	source, err := g.open()
	return &stream{generator: g, source: source, batch: make([]trace.Event, 256)}, err
}

func (s *stream) next() int32 {
	for len(s.ahead) == 0 {
		n, err := s.source.Read(s.batch)
		if s.ahead = s.batch[:n]; errors.Is(err, io.EOF) { // after billions of references
			s.source, err = s.open()
		}
		if err != nil {
			panic(err) // it has started before, and drawing cannot fail
		}
	}
	page := s.ahead[0].Page
	s.ahead = s.ahead[1:]
	return s.first + int32(page%s.pages)
}

// draw keeps the times, writes and hints of a query, and gives each reference the generator's next page.
// A page may then be listed more than once.
func (s *stream) draw(into, from *compiled.Query) {
	steps, pages := into.Steps[:0], into.Pages[:0]
	for _, step := range from.Steps {
		if !step.Op.IsReference() {
			steps = append(steps, step)
			continue
		}
		references := 1 + step.Repeats
		step.Repeats = 0
		for range references {
			step.Page = s.next()
			steps, pages = append(steps, step), append(pages, step.Page)
			step.CPU = step.Gap
		}
	}
	*into = *from
	into.Steps, into.Pages = steps, pages
}
