package replay_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/dbsim/dbsim/internal/core/seqrun"
	"github.com/dbsim/dbsim/internal/replay"
	"github.com/dbsim/dbsim/trace"
)

func scanOf(from, to int) (text string) {
	for page := from; page < to; page++ {
		text += fmt.Sprintln(page)
	}
	return text
}

func sequential(policies, frames, prefetch, prepurge string) replay.Request {
	return replay.Request{Policies: []string{policies}, Frames: []string{frames}, Prefetch: []string{prefetch}, Prepurge: []string{prepurge}}
}

// The first 16 pages of a scan miss. Eight are then read ahead, and five more whenever three are left.
func TestPrefetchOnAScan(t *testing.T) {
	outcome := run(t, parse(t, scanOf(0, 100)), sequential("lru,opt,arc,fifo", "20%", "8", "off"))
	for _, r := range outcome.Results {
		if r.Frames != 20 || r.Misses != 16 || r.Prefetched != 8+16*5 || r.TrafficRatio() != 1.04 {
			t.Errorf("%s in %d frames: %d misses, %d prefetched, traffic %v", r.Policy, r.Frames, r.Misses, r.Prefetched, r.TrafficRatio())
		}
	}
}

func TestPrefetchStopsAtTheEndOfTheFile(t *testing.T) {
	text := hintedHeader + "r 0 " + strings.ReplaceAll(strings.TrimSpace(scanOf(0, 40)), "\n", "\nr 0 ")
	if r := run(t, parse(t, text), sequential("lru", "30", "8", "off")).Results[0]; r.Misses != 16 || r.Prefetched != 24 {
		t.Errorf("%d misses and %d prefetched", r.Misses, r.Prefetched)
	}
}

func TestPrefetchMatchesANaiveLRU(t *testing.T) {
	whole, err := trace.ReadAll(generated(t, "scan", map[string]string{"pages": "600", "references": "4000"}))
	if err != nil {
		t.Fatal(err)
	}
	for _, r := range run(t, whole.Source(), sequential("lru", "20,150", "3,8", "off")).Results {
		var detector seqrun.Detector
		var pool []uint64
		var misses, prefetched int64
		for _, e := range whole.Events {
			if at := slices.Index(pool, e.Page); at >= 0 {
				pool = slices.Delete(pool, at, at+1)
			} else {
				misses++
			}
			pool = append(pool, e.Page)
			pool = pool[max(0, len(pool)-r.Frames):]
			ahead := detector.Observe(0, e.Page).Prefetch(nil, r.Prefetch, func(page uint64) bool { return slices.Contains(pool, page) })
			ahead = slices.DeleteFunc(ahead, func(page uint64) bool { return whole.Files[0].Pages > 0 && page >= whole.Files[0].Pages })
			pool, prefetched = append(pool, ahead...), prefetched+int64(len(ahead))
			pool = pool[max(0, len(pool)-r.Frames):]
		}
		if r.Misses != misses || r.Prefetched != prefetched || prefetched == 0 {
			t.Errorf("%d frames, depth %d: %d misses and %d prefetched, want %d and %d", r.Frames, r.Prefetch, r.Misses, r.Prefetched, misses, prefetched)
		}
	}
}

// Ten pages are used before and after a long scan, in 60 frames. The scan keeps its
// first 14 pages, its latest, and as many more as lie below the depth of prepurge.
func TestPrepurgeSparesOtherPages(t *testing.T) {
	hot := ""
	for i := range 10 {
		hot += fmt.Sprintln(10000 + 100*i)
	}
	want := map[float64]int64{replay.NoPrepurge: 520, 0: 520, 0.25: 520, 0.5: 510, 1: 510}
	for _, r := range run(t, parse(t, hot+scanOf(0, 500)+hot), sequential("lru", "60", "0", "off,0,25%,50%,100%")).Results {
		if r.Misses != want[r.Prepurge] {
			t.Errorf("depth %v: %d misses, want %d", r.Prepurge, r.Misses, want[r.Prepurge])
		}
	}
}

// Run checks the pool at the end, and the pool panics if a policy takes a pinned frame.
func TestEveryPolicySurvivesPrefetchAndPrepurge(t *testing.T) {
	query := hintedQuery(t, "scan", "30%")
	for _, r := range run(t, query.Source(), sequential("all", "1,2,9,40", "8", "off,90%")).Results {
		if r.Refusal != nil && !r.Policy.Spec.NeedsHints || r.Refusal == nil && r.References != 2500 {
			t.Errorf("%s at %d frames: %d references, %v", r.Policy, r.Frames, r.References, r.Refusal)
		}
	}
}
