package extend

import (
	"math/rand/v2"
	"testing"

	"github.com/dbsim/dbsim/internal/core/compiled"
	"github.com/dbsim/dbsim/trace"
)

const (
	index trace.FileID = iota
	accounts
	history
	branches
)

// bank looks up and changes an account, scans 20 more and all branches, and appends to a history of 50 pages.
func bank(marksFresh bool) recording {
	r := recording{files: []trace.File{{Name: "index", Kind: trace.Index, Pages: 301}, {Name: "accounts", Pages: 30_000}, {Name: "history", Pages: 80}, {Name: "branches", Pages: 12}}}
	random := rand.New(rand.NewPCG(1, 3))
	for i := range uint64(300) {
		page, start := random.Uint64N(30_000), random.Uint64N(30_000-20)
		q := []trace.Event{{File: index, Page: 300}, {File: index, Page: page / 100}, {File: accounts, Page: page}}
		for p := range uint64(20) {
			q = append(q, trace.Event{File: accounts, Page: start + p})
		}
		for p := range uint64(12) {
			q = append(q, trace.Event{File: branches, Page: p})
		}
		r.queries = append(r.queries, append(q,
			trace.Event{Op: trace.Write, File: accounts, Page: page},
			trace.Event{Op: trace.Write, File: history, Page: 50 + i/10, Fresh: marksFresh && i%10 == 0}))
	}
	return r
}

func TestQueriesKeepTheirShape(t *testing.T) {
	for _, marksFresh := range []bool{true, false} {
		r, done, starts := bank(marksFresh), uint64(0), map[uint64]bool{}
		set := compile(t, Extend, r)
		play(t, set, 10, func(_ int, q *played) {
			was, numbers := r.queries[done%300], []uint64{}
			for i, step := range q.Steps[:len(q.Steps)-1] {
				page := set.Pages[step.Page]
				numbers = append(numbers, page.Number)
				if page.File != was[i].File || step.Op != was[i].Op || step.Fresh != was[i].Fresh {
					t.Fatalf("query %d, step %d: %+v of %+v, but it was %+v", done, i, step, page, was[i])
				}
				if page.File != history && page.Number >= r.files[page.File].Pages {
					t.Fatalf("page %+v is beyond its file", page)
				}
			}
			starts[numbers[3]] = true
			switch {
			case numbers[0] != 300:
				t.Fatalf("query %d starts at page %d, and not at the root", done, numbers[0])
			case numbers[35] != numbers[2]:
				t.Fatalf("query %d reads one account and changes another: %v", done, numbers)
			case !isRow(numbers[3:23]) || !isRow(numbers[23:35]):
				t.Fatalf("query %d has lost a scan: %v", done, numbers)
			case numbers[36] != 50+done/10:
				t.Fatalf("query %d appends to page %d", done, numbers[36])
			}
			done++
		})
		if len(starts) < 2500 {
			t.Errorf("3000 scans start at only %d pages", len(starts))
		}
	}
}

func isRow(numbers []uint64) bool {
	for i, number := range numbers {
		if number != numbers[0]+uint64(i) {
			return false
		}
	}
	return true
}

func TestScansOfAHotRegionDoNotSpread(t *testing.T) {
	r, random := recording{files: []trace.File{{Name: "table", Pages: 100_000}}}, rand.New(rand.NewPCG(1, 4))
	for range 300 {
		start, q := 5000+random.Uint64N(2000), []trace.Event{}
		for p := range uint64(20) {
			q = append(q, trace.Event{Page: start + p})
		}
		r.queries = append(r.queries, q)
	}
	within(t, "pages scanned", float64(underLRU(t, compile(t, Extend, r), provenPasses).distinct), 2020, 0.15)
}

func TestRedrawingAllocatesNothing(t *testing.T) {
	set := compile(t, Extend, bank(true))
	redraw, reader, turn, steps := redrawOf(t, set), set.NewReader(), compiled.Turn{Pass: 1 << 40}, 0
	if n := testing.AllocsPerRun(100, func() { turn.Pass++; reader.StartTurn(turn, redraw); steps = len(reader.Next()) }); n > 0 || steps == 0 {
		t.Errorf("%v allocations for %d steps", n, steps)
	}
}

func TestPageNumbersAtTheLimit(t *testing.T) {
	r := recording{files: []trace.File{{Name: "sparse"}, {Name: "growing"}}}
	for i := range uint64(40) {
		r.queries = append(r.queries, []trace.Event{{Page: ^(i << 50)}, {Op: trace.Write, File: 1, Page: ^(39 - i), Fresh: true}})
	}
	set := compile(t, Extend, r)
	for i, page := range set.Pages[1:] {
		if before := set.Pages[i]; before.File == page.File && before.Number >= page.Number {
			t.Fatalf("page %d follows %d", page.Number, before.Number)
		}
	}
	if got := underLRU(t, set, 5).distinct; got < 200 {
		t.Errorf("only %d distinct pages", got)
	}
}

func TestVisitsOfEverySetOfBlocks(t *testing.T) {
	var counted [blocks + 1]histogram
	var sets histogram
	for s := range 1 << blocks {
		n := 0
		for b := range blocks {
			n += s >> b & 1
		}
		counted[n][visits(blockSet(s))]++
		sets[n]++
	}
	for n := range counted {
		for v, got := range visitsGiven[n] {
			within(t, "chance of so many visits", got, counted[n][v]/sets[n], 1e-9)
		}
	}
}
