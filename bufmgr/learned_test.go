package bufmgr_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"testing"
	"time"

	"github.com/dbsim/dbsim/bufmgr"
	"github.com/dbsim/dbsim/trace"
)

// learner runs queries one at a time under learned.
type learner struct {
	*scene
	query  bufmgr.Query
	misses int
	writes map[trace.FileID]int // that it asked for
}

const pagesPerFile = 1 << 10

func newLearner(t *testing.T, frames int, params map[string]string) *learner {
	spec, err := bufmgr.Lookup("learned")
	if err != nil {
		t.Fatal(err)
	}
	l := &learner{scene: &scene{T: t}, writes: map[trace.FileID]int{}}
	l.Pool, err = bufmgr.NewPool(bufmgr.PoolConfig{Frames: frames, Manager: spec, Params: params, Clean: func(f bufmgr.Frame, _ bool) {
		l.writes[trace.FileID(uint32(l.Page(f))/pagesPerFile)]++
		l.SetDirty(f, false)
	}})
	if err != nil {
		t.Fatal(err)
	}
	l.Allocator = l.Manager().(bufmgr.Allocator)
	return l
}

// run returns the misses of one query.
func (l *learner) run(name string, references func()) int {
	l.query.Name, l.misses = name, 0
	l.Activate(&l.query)
	references()
	l.Deactivate(&l.query, true)
	return l.misses
}

// touch references a page in one copy of the database.
func (l *learner) touch(dbCopy int, file trace.FileID, page int, write bool) {
	l.use(&bufmgr.Ref{Page: bufmgr.Page(dbCopy<<32 + int(file)*pagesPerFile + page), File: file, Write: write})
}

func (l *learner) use(r *bufmgr.Ref) bufmgr.Frame {
	r.Query = &l.query
	f := l.Find(r.Page)
	if f != bufmgr.NoFrame && l.Page(f) == r.Page {
		l.Hit(f, r)
	} else {
		l.misses++
		f, _ = l.Fault(r)
	}
	if r.Write {
		l.SetDirty(f, true)
	}
	return f
}

func (l *learner) demand(name string) int {
	return l.Demand(&bufmgr.Query{QueryInfo: trace.QueryInfo{Name: name}})
}

// join scans 20 pages of file 0, and for each goes through so many of file 1.
func (l *learner) join(dbCopy, inner int) func() {
	return func() {
		for outer := range 20 {
			for page := range inner {
				l.touch(dbCopy, 0, outer, false)
				l.touch(dbCopy, 1, page, false)
			}
		}
	}
}

func TestLearnedFindsTheLocalitySetOfEachType(t *testing.T) {
	l := newLearner(t, 40, nil)
	var joined, scanned int
	for i := range 10 {
		joined = l.run("join", l.join(2*i, 30))
		scanned = l.run("scan", func() { // of the file that the join loops over
			for page := range 200 {
				l.touch(2*i+1, 1, page, false)
			}
		})
	}
	expect(l.scene, "each page is read once", [2]int{joined, scanned}, [2]int{50, 200})
	expect(l.scene, "the scan's frames", l.demand("scan"), 1)
	expectFrames := func(pages float64) { // to within a step on the scale of worth
		if got := l.demand("join"); math.Abs(float64(got)/pages-1) > 0.2 {
			t.Errorf("the join is given %d frames for its %v pages", got, pages)
		}
	}
	expectFrames(31)
	for i := range 300 {
		l.run("join", l.join(100+i, 10))
	}
	expectFrames(11)
}

func TestLearnedCommitsFramesOnlyWhileAQueryIsActive(t *testing.T) {
	l := newLearner(t, 40, nil)
	l.Activate(&l.query)
	f := l.use(&bufmgr.Ref{})
	expect(l.scene, "with a new type active", l.Uncommitted(), 20)
	expect(l.scene, "its page is its own", l.Holder(f), &l.query)
	l.Deactivate(&l.query, false)
	expect(l.scene, "with it suspended", l.Uncommitted(), 40)
	l.run("", func() {})
	expect(l.scene, "at its end", l.Uncommitted(), 40)
	expect(l.scene, "its page is nobody's", l.Holder(f), nil)
	expect(l.scene, "without admission", newLearner(t, 40, map[string]string{"admission": "false"}).demand("any"), 0)
}

// missRatio plays a plain trace as one endless query, and measures its second half.
func missRatio(t *testing.T, frames, references int, page func(i int) int) float64 {
	l := newLearner(t, frames, nil)
	for i := range references {
		if i == references/2 {
			l.misses = 0
		}
		l.use(&bufmgr.Ref{Page: bufmgr.Page(page(i))})
	}
	return float64(l.misses) / float64(references/2)
}

// The best is MRU for the loop, and keeping the likeliest pages for the random references.
func TestLearnedComesNearTheBestOnPlainTraces(t *testing.T) {
	const frames = 100
	random := rand.New(rand.NewPCG(1, 1))
	for name, c := range map[string]struct {
		page func(int) int
		best float64
	}{
		"a loop": {func(i int) int { return i % 150 }, (150.0 - frames) / 149},
		"hot and cold": {func(int) int {
			if random.IntN(5) > 0 {
				return random.IntN(90)
			}
			return 90 + random.IntN(5000)
		}, 0.2 * (1 - 9.0/5000)},
	} {
		if got := missRatio(t, frames, 60_000, c.page); math.Abs(got-c.best) > 0.04 { // pages of nearly equal worth go in order of use
			t.Errorf("%s: it misses %.3f, and the best is %.3f", name, got, c.best)
		}
	}
}

func TestLearnedWritesBehindOnlyWhatIsNotChangedAgain(t *testing.T) {
	const history, counter = 0, 1
	for setting, want := range map[string]int{"true": 100, "false": 0} {
		l := newLearner(t, 10, map[string]string{"write_behind": setting})
		for i := range 200 {
			if i == 100 {
				clear(l.writes)
			}
			l.run("update", func() {
				l.touch(0, history, i, true)
				l.touch(0, counter, i%3, true)
			})
		}
		expect(l.scene, "writes of history and counters", [2]int{l.writes[history], l.writes[counter]}, [2]int{want, 0})
	}
}

// All else that a reference or a query carries is noise here. The simulator's tests do the same with whole runs.
func TestLearnedSeesOnlyTypesFilesAndPastReferences(t *testing.T) {
	plain, noisy, random := newLearner(t, 12, nil), newLearner(t, 12, nil), rand.New(rand.NewPCG(3, 3))
	for i := range 12 {
		name, s := fmt.Sprint(i%3), seededString(uint64(i%4))
		var frames []bufmgr.Frame
		plain.run(name, func() {
			for _, page := range s {
				frames = append(frames, plain.use(&bufmgr.Ref{Page: bufmgr.Page(page), File: trace.FileID(page % 3), Write: page%5 == 0}))
			}
		})
		noisy.query.HotSet, noisy.query.Window = random.IntN(99), time.Duration(random.Int64())
		noisy.run(name, func() {
			for at, page := range s {
				noisy.query.Open, noisy.query.CPU = []*trace.Hint{set(random.IntN(99), trace.MRU)}, time.Duration(random.Int64())
				noisy.Open(&noisy.query, 0)
				f := noisy.use(&bufmgr.Ref{
					Page: bufmgr.Page(page), File: trace.FileID(page % 3), Write: page%5 == 0,
					NextUse: random.Int64(), Uses: random.Int64(), Time: time.Duration(random.Int64()),
					Instance: uint16(random.IntN(2)), Kind: trace.FileKind(random.IntN(5)), Height: uint8(random.IntN(4)),
				})
				if noisy.Close(&noisy.query, 0); f != frames[at] {
					t.Fatalf("query %d, reference %d: frame %d, want %d", i, at, f, frames[at])
				}
			}
		})
		expect(plain.scene, "demand", noisy.Demand(&noisy.query), plain.Demand(&plain.query))
	}
}

func heapInUse() int {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int(stats.HeapAlloc)
}

// Types, files and pages keep coming that were never seen before, and each type runs twice.
func TestLearnedMemoryIsBounded(t *testing.T) {
	const queries = 20_000
	empty, l := heapInUse(), newLearner(t, 50, nil)
	var used [2]int
	for half := range used {
		for i := half * queries; i < (half+1)*queries; i++ {
			l.run(fmt.Sprint("type ", i/2), func() {
				for page := range 4 {
					l.use(&bufmgr.Ref{Page: bufmgr.Page(i<<32 + (4*i+page)%2000), File: trace.FileID(i/2*3 + page/2), Write: page == 0})
				}
			})
		}
		used[half] = heapInUse() - empty
	}
	if err := l.Check(); err != nil || used[0] > 20<<20 || used[1] > used[0]+100_000 {
		t.Errorf("%d bytes after %d queries, and %d after twice as many (%v)", used[0], queries, used[1], err)
	}
}
