// Package extend lets a workload go on after its traces have ended.
//
// A trace is run again and again, but in each pass after the first its pages
// stand for others. Within a pass all is as recorded: the queries, their order
// and which references go to one page. Between passes, pages trade places with
// others that are about as popular, those that the trace never saw among them.
// So the memory needed does not grow with the length of a run.
//
// Popularity is estimated from the number of blocks, or sixteenths of the trace,
// in which a page is used. Counting references would take a burst for lasting heat.
// It is summed over all extended types that share a file. The pages that were seen once give the rate of new
// ones (Good and Turing). How that rate falls is taken from the better of two models of the counts: a few
// classes of equally popular pages, or Zipf's law.
//
// A file is divided into regions where both halves of the trace agree that its use gets denser or thinner.
// In a later pass:
//   - A page that is used throughout, or the root of a B-tree, stays.
//   - Any other page becomes one of its region that is about as popular.
//   - A scan, which is 8 or more near neighbours first used in ascending order, moves as a whole
//     within its region, unless it covers over half of its file.
//   - A locked row follows its page, unless several types lock it.
//   - Appended pages follow those of the last pass, and later passes read them; see growth.go. Growth
//     starts over after 262,144 pages, or 64 passes if that is more, up to 4 million pages.
//
// No page lies beyond its file's size. A file without one reaches from its lowest to its highest page,
// or has 32 pages for each one seen if that is fewer or too many are rare for it.
package extend

import (
	"fmt"
	"math"
	"slices"

	"github.com/dbsim/dbsim/internal/core/compiled"
	"github.com/dbsim/dbsim/param"
	"github.com/dbsim/dbsim/sim"
	"github.com/dbsim/dbsim/trace"
)

// The key that chooses, and its values.
const (
	Key    = "after_end"
	Auto   = "auto"
	Repeat = "repeat"
	Extend = "extend"
)

// Param describes [Key].
func Param() param.Spec {
	return param.Spec{
		Name: Key, Help: "what follows the last query: repeat starts again, and extend goes on with pages drawn anew, so that new ones keep coming; " +
			"auto extends a generator whose queries share pages, and repeats a trace",
		Kind: param.Choice, Default: Auto, Choices: []string{Auto, Repeat, Extend},
	}
}

// Origin says where a type of query comes from. The zero Origin is a plan, which has no end to go beyond.
type Origin struct {
	// AfterEnd is Repeat or Extend for a trace or a generator.
	AfterEnd string
	// Generator starts the type's references without end, for a run of the given seed. It is nil for a trace.
	Generator func(seed uint64) (trace.Source, error)
	// Pages is the size of the generator's database, or 0 if it has none.
	Pages uint64
}

const (
	// mostNewPages bounds the pages that get numbers beyond the traces' own, at about 32 bytes each.
	mostNewPages = 1 << 24
	// provenPasses is how far the tests and the manual hold an extended trace to a real one.
	provenPasses = 20
)

// Apply gives a set that no run uses yet its sequel and its caveats. There is an origin for each
// of its types. It returns sentences that say what it has found.
func Apply(set *compiled.Set, origins []Origin) (notes []string) {
	warnOfRepeats(set, origins)
	set.Crossings = findCrossings(set)
	if !slices.ContainsFunc(origins, func(o Origin) bool { return o.AfterEnd == Extend }) {
		return nil
	}
	s := newSurvey(set, origins, func(o Origin) bool { return o.AfterEnd == Extend && o.Generator == nil })
	files := planFiles(set, s)
	spans := make([][]compiled.Span, len(set.Files))
	set.Room = map[trace.FileID]int{}
	for _, f := range files {
		spans[f.id] = f.spans(set)
		set.Room[f.id] = f.room
	}
	generators := planGenerators(set, origins, spans)
	numbers := set.Widen(spans)
	sequel := newSequel(set, s, files, numbers, generators)
	set.Sequel = sequel.start
	if len(files) == 0 {
		return nil
	}
	return describe(set, files)
}

// warnOfRepeats adds a caveat for the pools that hold so much of a repeated trace that its unseen pages are missed.
func warnOfRepeats(set *compiled.Set, origins []Origin) {
	repeats := func(o Origin) bool { return o.AfterEnd == Repeat }
	if !slices.ContainsFunc(origins, repeats) {
		return
	}
	s := newSurvey(set, origins, repeats)
	sizes := make([]uint64, len(set.Files))
	for t, o := range origins {
		if o.Generator != nil {
			sizes[generatedFile(set, t)] = o.Pages
		}
	}
	pages, rare := 0, 0
	for first, end := range set.FileRanges() {
		seen, once := 0, 0
		for _, p := range s.pages[first:end] {
			seen, once = seen+oneIf(p.used), once+oneIf(p.used && visits(p.lookups|p.scans) == 1 && !p.constant)
		}
		pages += seen
		file := set.Pages[first].File
		if size := max(sizes[file], set.Files[file].Pages); size == 0 || uint64(seen) < size {
			rare += once
		}
	}
	// Where hardly a page is rare, the trace has seen all there is (Good and Turing).
	if 100*rare > pages {
		set.Caveats = append(set.Caveats, compiled.Caveat{Frames: (pages + 1) / 2, Kind: string(sim.RepeatedTrace), Pages: pages})
	}
}

// describe also adds the caveats of the extended traces.
func describe(set *compiled.Set, files []*file) (notes []string) {
	seen, all, growing, guessed, cut := 0, 0, 0, 0, false
	for _, f := range files {
		seen, all, cut = seen+f.seen+f.created, all+f.size+f.created, cut || f.cut
		growing, guessed = growing+oneIf(f.created > 0), guessed+oneIf(set.Files[f.id].Pages == 0)
	}
	reached, isOpen := support(files, 1)
	notes = append(notes, fmt.Sprintf("They use %d pages. After their end, pages are redrawn from %d; traces %d times as long would use about %.0f.", seen, all, provenPasses, reached))
	if guessed > 0 {
		notes = append(notes, fmt.Sprintf("Files whose size is not in the trace, and is estimated: %d.", guessed))
	}
	if growing > 0 {
		notes = append(notes, fmt.Sprintf("Files that keep growing: %d.", growing))
	}
	if cut {
		set.Caveats = append(set.Caveats, foldedCaveat(all))
	}
	if isOpen {
		set.Caveats = append(set.Caveats, compiled.Caveat{
			Frames: int(reached), Kind: string(sim.Extrapolated), Pages: int(math.RoundToEven(reached)), Passes: provenPasses,
			Longer: func(frames int) int { return lengthFor(files, frames) },
		})
	}
	return notes
}

// support returns the largest pool that traces so many times as long would support,
// and whether enough pages would still come to make a larger one an extrapolation.
func support(files []*file, times int) (pages float64, isOpen bool) {
	passes, further := times*provenPasses, 0.0
	for _, f := range files {
		within := f.reach(passes)
		pages += within + float64(passes*f.created)
		further += f.reach(2*passes) - within
	}
	return pages, further > 0.05*pages
}

// lengthFor is how many times as long the traces would have to be to support a pool.
func lengthFor(files []*file, frames int) int {
	const most = 1 << 20
	for times := 2; times < most; times += 1 + times/8 {
		if pages, isOpen := support(files, times); pages > float64(frames) || !isOpen {
			return times
		}
	}
	return most
}

// foldedCaveat is for a database that is simulated by fewer pages than it has. They add up to 2% of false hits below its size.
func foldedCaveat(pages int) compiled.Caveat {
	return compiled.Caveat{Frames: pages / 50, Kind: string(sim.FoldedDatabase), Pages: pages}
}

func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}
