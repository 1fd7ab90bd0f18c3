package seqrun

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/dbsim/dbsim/trace"
)

type naiveRun struct {
	file  trace.FileID
	pages []int
}

// observeNaively keeps every reference of every run, most recently used run first.
func observeNaively(runs []naiveRun, file trace.FileID, page int) []naiveRun {
	for i, run := range runs {
		if high := slices.Max(run.pages); run.file == file && page >= high-16 && page <= high+8 {
			return slices.Insert(slices.Delete(runs, i, i+1), 0, naiveRun{file, append(run.pages, page)})
		}
	}
	return slices.Insert(runs[:min(len(runs), 15)], 0, naiveRun{file, []int{page}})
}

func TestAgreesWithNaiveModel(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var detector Detector
	var runs []naiveRun
	cursors := make([]int, 20)
	for i := range 20_000 {
		if i%5000 == 0 {
			detector.Reset()
			runs = nil
		}
		stream := random.IntN(1 + random.IntN(len(cursors)))
		cursors[stream] = max(0, cursors[stream]+random.IntN(21)-9)
		file, page := trace.FileID(stream%3), cursors[stream]
		got := detector.Observe(file, uint64(page))
		runs = observeNaively(runs, file, page)
		pages := runs[0].pages
		distinct := slices.Compact(slices.Sorted(slices.Values(pages)))
		want := Run{
			Low: uint64(distinct[0]), High: uint64(slices.Max(pages)),
			Size: len(distinct), Length: len(pages), File: file, seen: got.Run.seen,
		}
		extended := len(pages) > 1 && !slices.Contains(pages[:len(pages)-1], page)
		if got.Run != want || got.Extended != extended {
			t.Fatalf("reference %d: got %+v, want %+v, extended %v", i, got, want, extended)
		}
	}
}

func TestRunsDoNotWrapAround(t *testing.T) {
	var detector Detector
	detector.Observe(0, math.MaxUint64)
	if step := detector.Observe(0, 0); step.Run.Length != 1 {
		t.Errorf("page 0 joined the run of the last page: %+v", step)
	}
}

func TestScanIsPrefetchedInBatchesAndPurgedBehind(t *testing.T) {
	var detector Detector
	resident := map[uint64]bool{}
	var batches [][]uint64
	var purged []uint64
	for reference := range uint64(2 * 21) { // each page twice
		step := detector.Observe(0, reference/2)
		if pages := step.Prefetch(nil, 8, func(page uint64) bool { return resident[page] }); len(pages) > 0 {
			batches = append(batches, pages)
			for _, page := range pages {
				resident[page] = true
			}
		}
		if page, ok := step.Prepurge(); ok {
			purged = append(purged, page)
		}
	}
	if want := [][]uint64{{16, 17, 18, 19, 20, 21, 22, 23}, {24, 25, 26, 27, 28}}; !slices.EqualFunc(batches, want, slices.Equal) {
		t.Errorf("prefetched %v, want %v", batches, want)
	}
	if want := []uint64{14, 15, 16, 17, 18, 19}; !slices.Equal(purged, want) {
		t.Errorf("purged %v, want %v", purged, want)
	}
}

func TestDoesNotAllocate(t *testing.T) {
	var detector Detector
	pages, page := make([]uint64, 0, 8), uint64(0)
	allocations := testing.AllocsPerRun(100, func() {
		page++
		pages = detector.Observe(0, page).Prefetch(pages[:0], 8, func(uint64) bool { return false })
	})
	if allocations != 0 {
		t.Errorf("%v allocations for each reference", allocations)
	}
}
