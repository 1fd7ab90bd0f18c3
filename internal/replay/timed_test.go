package replay_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/dbsim/dbsim/bufmgr"
	"github.com/dbsim/dbsim/hardware"
	"github.com/dbsim/dbsim/internal/replay"
	"github.com/dbsim/dbsim/internal/sweep/fromtrace"
	"github.com/dbsim/dbsim/param"
	"github.com/dbsim/dbsim/sim"
	"github.com/dbsim/dbsim/trace"
	"github.com/dbsim/dbsim/workload"
)

// The simulator measures after a warm-up, so it is compared with the difference between two replays.
const warmUp, measured = 1, 4

func repeated(query *trace.Trace, times int) trace.Source {
	return (&trace.Trace{Fields: query.Fields, Files: query.Files, Events: slices.Repeat(query.Events, times)}).Source()
}

func runAlone(t *testing.T, query *trace.Trace, like replay.Result, sharing sim.Sharing, disk hardware.Disk) (sim.Result, error) {
	t.Helper()
	mix, err := workload.New([]workload.Type{{Name: "only", Weight: 1, Source: query.Source()}})
	if err != nil {
		t.Fatal(err)
	}
	return sim.Run(t.Context(), sim.Config{
		Workload: mix, NCQ: 1, Sharing: sharing, Manager: like.Policy.Spec.Name, Frames: like.Frames, Disk: disk,
		Prefetch:   sim.Prefetch{Depth: like.Prefetch, Prepurge: like.Prepurge != replay.NoPrepurge},
		Statistics: sim.Statistics{WarmUp: warmUp, Batches: measured, BatchQueries: 1, MaxQueries: measured},
	})
}

func compareWithTimed(t *testing.T, query *trace.Trace, request replay.Request, needInstantDisk []string) {
	t.Helper()
	before, after := run(t, repeated(query, warmUp), request), run(t, repeated(query, warmUp+measured), request)
	for i, r := range after.Results {
		if r.Policy.Spec.NeedsFuture {
			continue
		}
		var disk hardware.Disk
		if slices.Contains(needInstantDisk, r.Policy.Spec.Name) {
			disk = instantDisk
		}
		timed, err := runAlone(t, query, r, sim.FullSharing, disk)
		name := fmt.Sprintf("%s at %d frames, prefetch %d, prepurge %v", r.Policy, r.Frames, r.Prefetch, r.Prepurge)
		if (err != nil) != (r.Refusal != nil) {
			t.Errorf("%s: run says %v, and replay %v", name, err, r.Refusal)
		} else if want := r.Misses - before.Results[i].Misses; err == nil && (timed.Misses != want || timed.Queries != measured) {
			t.Errorf("%s: %d misses in %d queries under run, and %d under replay", name, timed.Misses, timed.Queries, want)
		} else if want := r.Prefetched - before.Results[i].Prefetched; err == nil && timed.PrefetchedPerQuery*measured != float64(want) {
			t.Errorf("%s: %v pages prefetched under run, and %d under replay", name, timed.PrefetchedPerQuery*measured, want)
		}
	}
}

// hintedQuery is one generated query, with hints derived as for an experiment.
func hintedQuery(t *testing.T, generator, writes string) *trace.Trace {
	t.Helper()
	source := generated(t, generator, map[string]string{"pages": "120", "references": "2500", "writes": writes})
	values, err := param.Resolve(fromtrace.Params(), map[string]string{"cpu_per_reference": "1ms", "max_frames": "8"})
	if err != nil {
		t.Fatal(err)
	}
	queries, err := fromtrace.New("only", source, values)
	if err != nil {
		t.Fatal(err)
	}
	query, err := trace.ReadAll(queries)
	if err != nil {
		t.Fatal(err)
	}
	return query
}

// Some policies depend on time spent at the disk, of which replay has none. They
// must agree with it when the disk takes next to no time.
var (
	instantDisk = hardware.Disk{ReadLatency: time.Nanosecond, WriteLatency: time.Nanosecond}
	// InnoDB's delay is in clock time.
	timedOnReads = []string{"innodb"}
	// A write under way pins the frame that the free list would give up.
	timedOnWrites = append([]string{"ws", "hot", "qls", "learned"}, timedOnReads...)
	// A new page needs no read, so the query runs on while the clock's writes still pin their frames.
	timedOnNewPages = append([]string{"clock", "wsclock"}, timedOnWrites...)
)

func TestOneQueryAloneMissesAsInReplay(t *testing.T) {
	for writes, timed := range map[string][]string{"0": timedOnReads, "30%": timedOnWrites} {
		t.Run("writes "+writes, func(t *testing.T) {
			compareWithTimed(t, hintedQuery(t, "markov", writes), sequential("all", "1,2,9,40", "0", "off"), timed)
		})
	}
}

func TestThesisQueriesAloneMissAsInReplay(t *testing.T) {
	for _, name := range workload.ThesisNames() {
		t.Run(name, func(t *testing.T) {
			query, err := workload.Thesis(name, nil)
			if err != nil {
				t.Fatal(err)
			}
			compareWithTimed(t, query, sequential("all", "4,16,30", "0", "off"), timedOnNewPages)
		})
	}
}

func TestPrefetchAndPrepurgeAreTheSameUnderRun(t *testing.T) {
	var names []string
	for _, spec := range bufmgr.Specs() {
		names = append(names, spec.Name)
	}
	// A query does not wait for a prefetch, whose frames stay pinned until it is over. So all need the instant disk.
	compareWithTimed(t, hintedQuery(t, "scan", "0"), sequential("all", "40", "0,8", "off,75%"), names)
	compareWithTimed(t, hintedQuery(t, "scan", "30%"), sequential("all", "40", "0", "75%"), names)
	// The clocks' writes pin their frames through all faults of one prefetch, where replay ends them after each.
	noClocks := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return name == "clock" || name == "wsclock" })
	compareWithTimed(t, hintedQuery(t, "scan", "30%"), sequential(strings.Join(noClocks, ","), "40", "8", "75%"), names)
}

// onFreshPages repeats the query, each time on pages that it has not used before.
func onFreshPages(query *trace.Trace, times int) trace.Source {
	const apart = 1000
	events := slices.Repeat(query.Events, times)
	for i := range events {
		if events[i].Op.IsReference() {
			events[i].Page += uint64(i / len(query.Events) * apart)
		}
	}
	return (&trace.Trace{Fields: query.Fields, Files: query.Files, Events: events}).Source()
}

func TestUnsharedQueriesMissAsOnFreshPages(t *testing.T) {
	query := hintedQuery(t, "markov", "0")
	misses := func(times int) []replay.Result { return play(t, onFreshPages(query, times), "all", "12,40").Results }
	once, before := misses(1), misses(warmUp)
	for i, r := range misses(warmUp + measured) {
		spec := r.Policy.Spec
		if spec.NeedsFuture || slices.Contains(timedOnReads, spec.Name) {
			continue
		}
		want := r.Misses - before[i].Misses
		if spec.Hoards { // the frames of earlier queries are reused first, so they are as good as empty
			want = measured * once[i].Misses
		}
		if timed, err := runAlone(t, query, r, sim.NoSharing, hardware.Disk{}); err != nil || timed.Misses != want {
			t.Errorf("%s at %d frames: %d misses under run (%v), want %d", r.Policy, r.Frames, timed.Misses, err, want)
		}
	}
}
