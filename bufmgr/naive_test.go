package bufmgr_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/dbsim/dbsim/bufmgr"
	"github.com/dbsim/dbsim/internal/replay"
	"github.com/dbsim/dbsim/trace"
)

// A naive model follows a policy's paper with slices of page numbers and linear
// searches, and shares nothing with the manager. It returns the misses in c frames.
type naiveModel func(s refString, c int) int

// refString is one query's references, a millisecond apart. A page's number
// decides its file, height and hint, so that the models need only the numbers.
type refString []int

var naiveFiles = []struct {
	trace.File
	pattern trace.Pattern
}{
	{trace.File{Kind: trace.Table, Pages: 12}, trace.StraightSequential},
	{trace.File{Kind: trace.Index}, trace.LoopingHierarchical},
	{trace.File{Kind: trace.Table}, trace.IndependentRandom},
}

func fileOfPage(page int) int { return page % len(naiveFiles) }

func heightOfPage(page int) int {
	if naiveFiles[fileOfPage(page)].Kind != trace.Index {
		return 0
	}
	return page % 4
}

func (s refString) source() trace.Source {
	whole := &trace.Trace{Fields: trace.HasFiles | trace.HasHints | trace.HasCPU}
	for i, file := range naiveFiles {
		whole.Files = append(whole.Files, file.File)
		hint := &trace.Hint{Pattern: file.pattern, Size: 1, Policy: trace.LRU}
		whole.Events = append(whole.Events, trace.Event{Op: trace.Open, File: trace.FileID(i), Instance: uint16(i), Hint: hint})
	}
	for _, page := range s {
		file := fileOfPage(page)
		whole.Events = append(whole.Events, trace.Event{
			Page: uint64(page), File: trace.FileID(file), Instance: uint16(file), Height: uint8(heightOfPage(page)), CPU: time.Millisecond,
		})
	}
	return whole.Source()
}

// seededString mixes hot pages, cold pages, loops and repeats, in phases.
func seededString(seed uint64) (s refString) {
	random := rand.New(rand.NewPCG(seed, 7))
	for pages := 8 + random.IntN(150); len(s) < 1200; {
		kind, start, span := random.IntN(4), random.IntN(pages), 1+random.IntN(pages/2)
		for i := range 1 + random.IntN(120) {
			s = append(s, [...]int{random.IntN(pages), random.IntN(1 + random.IntN(span)), start + i%span, start + i/3%span}[kind])
		}
	}
	return s
}

func replayString(t *testing.T, s refString, policies, frames string) []replay.Result {
	t.Helper()
	config, err := replay.Request{Policies: []string{policies}, Frames: []string{frames}}.Config(nil)
	if err != nil {
		t.Fatal(err)
	}
	outcome, err := replay.Run(t.Context(), s.source(), config)
	if err != nil {
		t.Fatal(err)
	}
	return outcome.Results
}

var naiveModels = map[string]naiveModel{
	"fifo": naiveScored(func(p pageHistory) int { return p.loaded }),
	"lifo": naiveScored(func(p pageHistory) int { return -p.loaded }),
	"lru":  naiveLRU,
	"mru":  naiveScored(func(p pageHistory) int { return -p.last }),
	"lfu":  naiveScored(func(p pageHistory) int { return p.uses<<20 + p.last }),
	"mfu":  naiveScored(func(p pageHistory) int { return -p.uses<<20 - p.last }),
	"opt":  naiveScored(func(p pageHistory) int { return -p.next }),
	"a0":   naiveScored(func(p pageHistory) int { return p.total<<20 + p.last }),

	"vmin": func(s refString, c int) int { return naiveVMIN(c)(s, c) }, "vmin:window=40": naiveVMIN(40),
	"pff:window=3ms": naivePFF(3), "pff": naivePFF(15),
	"wsclock": naiveWSClock(15, 64), "wsclock:patience=3:window=40ms": naiveWSClock(40, 3),
	"sfifo": naiveSFIFO(30), "sfifo:secondary=1": naiveLRU, "sfifo:secondary=0": naiveScored(func(p pageHistory) int { return p.loaded }),
	"clock": naiveClock(true), "second-chance": naiveClock(false), "sieve": naiveSieve,
	"ws": naiveLRU, "hot": naiveLRU, // alone, and with the free list, they come to LRU

	"ds": naiveDS, "glru": naiveGLRU(50), "glru:limit=1": naiveGLRU(100), "kaplan": naiveKaplan,

	"lru-k": naiveLRUK(2, 0, 2), "lru-k:k=1": naiveLRU, "lru-k:correlated=4:history=1:k=3": naiveLRUK(3, 4, 1),
	"2q": naive2Q, "s3fifo": naiveS3FIFO, "arc": naiveARC, "lirs": naiveLIRS(1), "lirs:hir=0.3": naiveLIRS(30),
	"postgres": naivePostgres(32), "postgres:ring=0": naivePostgres(0),
	"innodb:old_time=20ms": naiveInnoDB(20), "innodb:old_time=0s": naiveInnoDB(0), "innodb": naiveInnoDB(1000),

	"w-tinylfu": naiveTinyLFU(1, 10, 15), "w-tinylfu:max_count=3:period=2:window=0.3": naiveTinyLFU(30, 2, 3),
	"cflru": naiveLRU, "lru-wsr": naiveLRU, "watt": withoutWrites(naiveWATT(8, 1)), // see also TestWriteAwarePoliciesMatchNaiveModels
	"sim": naiveSIM(10), "sim:period=1": naiveSIM(1),
	"local-lru": naiveLRU, "bifo": naiveScored(func(p pageHistory) int { return p.loaded }), // see also TestPartitionsMatchNaiveModels
}

const naiveSizes = "1..6,8,11,16,20,33,47,64"

func TestPoliciesMatchNaiveModels(t *testing.T) {
	for _, spec := range bufmgr.Specs() {
		if _, ok := naiveModels[spec.Name]; !ok && !slices.Contains([]string{"rand", "qls", "learned"}, spec.Name) { // they have tests of their own
			t.Errorf("%s has no naive model", spec.Name)
		}
	}
	for policy, model := range naiveModels {
		for seed := range uint64(5) {
			s := seededString(seed)
			for _, r := range replayString(t, s, policy, naiveSizes) {
				if want := model(s, r.Frames); r.Misses != int64(want) || r.Refusal != nil {
					t.Errorf("%s, seed %d, %d frames: %d misses (%v), want %d", policy, seed, r.Frames, r.Misses, r.Refusal, want)
				}
			}
		}
	}
}

func TestNoneBeatsOpt(t *testing.T) {
	for seed := range uint64(10) {
		least := map[int]int64{}
		for _, r := range replayString(t, seededString(100+seed), "opt,all", naiveSizes) {
			if r.Policy.Spec.Name == "opt" {
				least[r.Frames] = r.Misses
			} else if r.Refusal == nil && r.Misses < least[r.Frames] {
				t.Errorf("%s, seed %d, %d frames: %d misses, and opt has %d", r.Policy, seed, r.Frames, r.Misses, least[r.Frames])
			}
		}
	}
}

// VMIN misses when the gap since the last use exceeds the window, and holds a page
// through each shorter gap (Prieve and Fabry 1976). No fixed pool of that size does better.
func TestVMINFollowsFromTheGaps(t *testing.T) {
	s := seededString(3)
	for _, r := range replayString(t, s, "vmin", "1,2,10,100,400") {
		misses, held := len(s), 0
		for i, page := range s {
			if gap := slices.Index(s[i+1:], page) + 1; gap > 0 && gap <= r.Frames {
				misses, held = misses-1, held+gap
			} else {
				held++
			}
		}
		if mean := float64(held) / float64(len(s)); r.Misses != int64(misses) || r.MeanSize != mean {
			t.Errorf("window %d: %d misses at a mean size of %v, want %d at %v", r.Frames, r.Misses, r.MeanSize, misses, mean)
		}
		if opt := replayString(t, s, "opt", fmt.Sprint(int(r.MeanSize)))[0]; opt.Misses < r.Misses {
			t.Errorf("window %d: %d misses, but opt has %d in %d frames", r.Frames, r.Misses, opt.Misses, opt.Frames)
		}
	}
}

// Chou's footnote to section 3.3, for a loop of p pages in r frames. Random
// replacement hits with the chance h that solves h = (1-1/r)^((p-1)(1-h)).
func TestGlobalPoliciesOnALoop(t *testing.T) {
	const p, passes = 30, 29 * 4
	var s refString
	for i := range p * (1 + passes) {
		s = append(s, i%p)
	}
	for _, result := range replayString(t, s, "mru,lifo,lru,rand", "1,2,7,20,29") {
		r, slack := float64(result.Frames), 1e-9
		want := map[string]float64{"mru": (p - r) / (p - 1), "lifo": (p - r + 1) / p, "lru": 1}[result.Policy.Spec.Name]
		if result.Policy.Spec.Name == "rand" {
			want, slack = 1, 0.04
			for range 1000 {
				want = 1 - math.Pow(1-1/r, (p-1)*want)
			}
		}
		if got := float64(result.Misses-p) / (p * passes); math.Abs(got-want) > slack {
			t.Errorf("%s in %v frames misses %v after the first pass, want %v", result.Policy, r, got, want)
		}
	}
}

// pageList is a list of pages, oldest first.
type pageList []int

func (l pageList) has(page int) bool { return slices.Contains(l, page) }
func (l *pageList) push(page int)    { *l = append(*l, page) }

func (l *pageList) pop() int {
	page := (*l)[0]
	*l = (*l)[1:]
	return page
}

func (l *pageList) remove(page int) bool {
	at := slices.Index(*l, page)
	if at >= 0 {
		*l = slices.Delete(*l, at, at+1)
	}
	return at >= 0
}

func (l *pageList) touch(page int) bool {
	found := l.remove(page)
	if found {
		l.push(page)
	}
	return found
}

func (l pageList) lowest(score func(page int) int) int {
	return slices.MinFunc(l, func(a, b int) int { return score(a) - score(b) })
}

func (l pageList) where(wanted func(page int) bool) pageList {
	return slices.DeleteFunc(slices.Clone(l), func(page int) bool { return !wanted(page) })
}
