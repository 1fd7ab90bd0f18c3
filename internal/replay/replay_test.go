package replay_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/dbsim/dbsim/internal/input/usererr"
	"github.com/dbsim/dbsim/internal/replay"
	"github.com/dbsim/dbsim/trace"
	"github.com/dbsim/dbsim/workload/generate"
)

func run(t testing.TB, source trace.Source, request replay.Request) *replay.Outcome {
	t.Helper()
	config, err := request.Config(nil)
	if err != nil {
		t.Fatal(err)
	}
	outcome, err := replay.Run(t.Context(), source, config)
	if err != nil {
		t.Fatal(err)
	}
	return outcome
}

func generated(t testing.TB, name string, settings map[string]string) trace.Source {
	t.Helper()
	generator, err := generate.Lookup(name)
	if err != nil {
		t.Fatal(err)
	}
	source, err := generator.Source(settings, 1)
	if err != nil {
		t.Fatal(err)
	}
	return source
}

func play(t *testing.T, source trace.Source, policies, frames string) *replay.Outcome {
	t.Helper()
	return run(t, source, replay.Request{Policies: []string{policies}, Frames: []string{frames}})
}

func parse(t *testing.T, text string) trace.Source {
	t.Helper()
	reader, err := trace.NewReader(strings.NewReader(text), "test", trace.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return reader
}

// One pool streams the trace, and several read it back from a file on any number of cores.
func TestEveryScheduleGivesTheSameCounts(t *testing.T) {
	source := func() trace.Source {
		return generated(t, "scan", map[string]string{"references": "140000", "writes": "0.001%", "interval": "1ms", "transaction": "900"})
	}
	for _, prefetch := range []string{"0", "8"} {
		request := replay.Request{Policies: []string{"rand,innodb,opt"}, Frames: []string{"70,1%"}, Prefetch: []string{prefetch}}
		for _, want := range run(t, source(), request).Results[:4] {
			config, err := replay.Request{Policies: []string{want.Policy.String()}, Frames: []string{fmt.Sprint(want.Frames)}, Prefetch: request.Prefetch}.Config(nil)
			if err != nil {
				t.Fatal(err)
			}
			config.Jobs = 1 + want.Frames%3
			outcome, err := replay.Run(t.Context(), source(), config)
			if err != nil {
				t.Fatal(err)
			}
			got := outcome.Results[0]
			if got.Policy, want.Policy = (replay.Policy{}), (replay.Policy{}); !reflect.DeepEqual(got, want) || got.References != 140000 {
				t.Errorf("streamed %+v, spooled %+v", got, want)
			}
		}
	}
}

// MIN keeps r-1 pages of a loop from one pass to the next, as MRU does. The loop spans several chunks.
func TestLookAheadCrossesChunks(t *testing.T) {
	outcome := play(t, generated(t, "loop", map[string]string{"pages": "100001", "references": "300003"}), "opt", "50%")
	if r := outcome.Results[0]; r.Frames != 50000 || r.Misses != 100001+2*50001 {
		t.Errorf("%d misses in %d frames", r.Misses, r.Frames)
	}
}

func TestWritesAreCountedOnEviction(t *testing.T) {
	const text = "page,op\n1,w\n1,w\n2,r\n3,w\n1,r\n2,r\n4,w\n"
	for policy, want := range map[string][2]int64{"lru": {6, 2}, "clock": {6, 2}, "lifo": {5, 1}} {
		if r := play(t, parse(t, text), policy, "2").Results[0]; [2]int64{r.Misses, r.Writes} != want {
			t.Errorf("%s: %d misses and %d writes, want %v", policy, r.Misses, r.Writes, want)
		}
	}
}

const hintedHeader = "dbsim-trace 1\nfields files queries hints\nfile 0 name=a pages=40\nfile 1 name=b\n"

func TestAllocatorsSayWhatPoolTheyNeed(t *testing.T) {
	const text = hintedHeader + `begin name=small hot_set=3
open 0 pattern=LS size=2 policy=mru
r 0 1
end
begin name=large hot_set=9
open 0 pattern=LS size=4 policy=mru
open 1 instance=1 pattern=IR size=2 policy=lru
r 0 1
r 1 1 instance=1
end
`
	outcome := play(t, parse(t, text), "hot,qls", "1,6,7,9")
	var played []string
	for _, row := range outcome.Table().Rows {
		played = append(played, fmt.Sprint(row[0], row[1], row[3]))
	}
	if want := []string{"hot 9 2", "qls 7 2", "qls 9 2"}; !slices.Equal(played, want) {
		t.Errorf("played %q, want %q", played, want)
	}
	const want = `Not run: hot needs at least 9 frames for the sets of query "large". Not run: qls needs at least 7 frames for the sets of query "large".`
	if err := outcome.Err(); !usererr.Is(err) || err.Error() != want {
		t.Errorf("the error is %v", err)
	}
}

func TestReferenceToAnUnopenedFileIsRefused(t *testing.T) {
	outcome := play(t, parse(t, hintedHeader+"close 0 instance=3\nr 0 1 instance=5\n"), "all", "4")
	if notes := strings.Join(outcome.Table().Notes, "\n"); outcome.Err() != nil || !strings.Contains(notes, "qls needs a hint for every reference") {
		t.Errorf("the error is %v, and the notes %q", outcome.Err(), notes)
	}
}

// A scan under PostgreSQL's ring leaves the rest of the pool alone, even while it is empty.
func TestScanRingProtectsThePool(t *testing.T) {
	for header, wantHeld := range map[string]float64{"pages=400": 2 + 4, "": 2 + 9 + 4} {
		text := "dbsim-trace 1\nfields files hints\nfile 0 name=big " + header + "\nfile 1 name=hot\n" +
			"r 1 0 instance=1\nr 1 1 instance=1\nopen 0 pattern=SS size=1 policy=sb\n"
		for page := range 400 {
			text += fmt.Sprintln("r 0", page)
		}
		results := play(t, parse(t, text+"close 0\nr 1 0 instance=1\nr 1 1 instance=1\n"), "postgres,postgres:ring=0", "32").Results
		if ring, plain := results[0], results[1]; ring.Misses != 402 || plain.Misses != 404 || math.Round(ring.MeanSize) != wantHeld {
			t.Errorf("with %q: %d misses at a mean size of %v, and %d without a ring", header, ring.Misses, ring.MeanSize, plain.Misses)
		}
	}
}

func TestCancellationStopsBothSchedules(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, policies := range []string{"lru", "all"} {
		config, _ := replay.Request{Policies: []string{policies}, Frames: []string{"10"}}.Config(nil)
		if _, err := replay.Run(ctx, generated(t, "uniform", map[string]string{"references": "9e9"}), config); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: %v", policies, err)
		}
	}
}

func FuzzRequest(f *testing.F) {
	f.Add("lru-k:k=3,2Q:in=10%,min", "lru-k.history=0,1.5", "8,off", "75%")
	f.Add("all", "postgres.ring=1..3", "1024", "off,0")
	f.Fuzz(func(t *testing.T, policies, setting, prefetch, prepurge string) {
		request := replay.Request{
			Policies: []string{policies}, Settings: []string{setting}, Frames: []string{"1,9"}, Prefetch: []string{prefetch}, Prepurge: []string{prepurge},
		}
		config, err := request.Config(nil)
		if err != nil && !usererr.Is(err) {
			t.Fatal(err)
		}
		if err == nil && len(config.Policies) < 100 {
			if _, err := replay.Run(t.Context(), generated(t, "scan", map[string]string{"references": "200", "writes": "20%"}), config); err != nil && !usererr.Is(err) {
				t.Fatal(err)
			}
		}
	})
}
