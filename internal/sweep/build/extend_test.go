package build_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/dbsim/dbsim/internal/sweep/sweeptest"
	"github.com/dbsim/dbsim/sim"
)

const afterEnd = `
workload:
  ncq: 2
  sharing: full
  queries:
    q: {%s, length: 10, after_end: [extend, repeat]}
buffer: {manager: lru, frames: 1500}
hardware: {disk: nvme}
statistics: {batch_queries: 200, max_queries: 4000}
`

// uniformTrace has 1,500 references to a table of 5,000 pages.
func uniformTrace(t *testing.T) string {
	t.Helper()
	text, random := "dbsim-trace 1\nfields\nfile 0 name=t pages=5000\n", rand.New(rand.NewPCG(1, 1))
	for range 1500 {
		text += fmt.Sprintln("r 0", random.IntN(5000))
	}
	return fmt.Sprintf("trace: %q", sweeptest.Write(t, filepath.Join(t.TempDir(), "t.dbsim"), text))
}

func simulate(t *testing.T, config sim.Config) sim.Result {
	t.Helper()
	result, err := sim.Run(t.Context(), config)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// Under uniform references any pool hits as often as its share of the database.
func TestAnExtendedWorkloadHasTheHitRatioOfItsModel(t *testing.T) {
	for _, query := range []string{uniformTrace(t), "generator: uniform, pages: 5000, references: 1500, writes: 20%"} {
		for _, sets := range [][]string{nil, {"buffer.prefetch=8"}, {"buffer.manager=qls"}, {"writes.db_cache=true"}} {
			plan := sweeptest.MustPlan(t, fmt.Sprintf(afterEnd, query), sets...)
			extended, repeated := simulate(t, plan.Configs[0]), simulate(t, plan.Configs[1])
			if math.Abs(extended.HitRatio-0.3) > 0.03 || repeated.HitRatio < 0.99 {
				t.Errorf("%s, %v: hit ratios of %.3f extended and %.3f repeated; want 0.3 and 1", query, sets, extended.HitRatio, repeated.HitRatio)
			}
			if sets == nil && !reflect.DeepEqual(extended, simulate(t, plan.Configs[0])) {
				t.Errorf("%s: a second run of the workload differs", query)
			}
		}
	}
}

func TestOnlyExtendingChangesARunsID(t *testing.T) {
	text := fmt.Sprintf(afterEnd, uniformTrace(t))
	both := sweeptest.MustPlan(t, text).Sweep.Runs
	usual := sweeptest.MustPlan(t, strings.Replace(text, ", after_end: [extend, repeat]", "", 1)).Sweep.Runs[0]
	if both[0].ID == usual.ID || both[1].ID != usual.ID {
		t.Errorf("extended %s, repeated %s, and without the key %s", both[0].ID, both[1].ID, usual.ID)
	}
}

func TestAGeneratorIsExtendedByDefaultWhereQueriesSharePages(t *testing.T) {
	text := strings.Replace(fmt.Sprintf(afterEnd, "generator: uniform, pages: 100_000, references: 100"), "[extend, repeat]", "[auto, extend, repeat]", 1)
	const extended, repeated = 1, 2
	for sets, want := range map[string]int{
		"workload.sharing=full":                            extended,
		"workload.sharing=half":                            extended,
		"workload.sharing=none workload.fixed_copies=true": extended,
		"workload.sharing=none":                            repeated,
		"workload.sharing=half workload.ncq=6000":          repeated, // too many copies to number all their pages
	} {
		if runs := sweeptest.MustPlan(t, text, strings.Fields(sets)...).Sweep.Runs; runs[0].ID != runs[want].ID {
			t.Errorf("with %s, auto is not %s", sets, runs[want].Settings["workload.queries.q.after_end"])
		}
	}
	swept := sweeptest.MustPlan(t, text, "workload.queries.q.after_end=auto", "workload.sharing=none,full").Configs
	if none, full := swept[0].Workload, swept[1].Workload; none == full {
		t.Error("auto was settled once for a whole sweep of the sharing")
	}
}

func TestAGeneratedStringIsLongEnoughForAPoolThatWouldHoldItsStart(t *testing.T) {
	const pages, frames, skew = 20_000, 2000, 0.9
	plan := sweeptest.MustPlan(t, fmt.Sprintf(`
workload: {sharing: full, queries: {q: {generator: zipf, pages: %d, skew: %v, references: 2000, transaction: 20}}}
buffer: {manager: lru, frames: %d}
statistics: {precision: 10%%, min_queries: 2000}`, pages, skew, frames))
	if got, want := simulate(t, plan.Configs[0]).HitRatio, cheHitRatio(pages, frames, skew); math.Abs(got-want) > 0.01 {
		t.Errorf("the hit ratio is %.3f, and by Che's approximation %.3f", got, want)
	}
}

// cheHitRatio finds the time in which as many pages are used as there are frames. A page hits if it was used that lately.
func cheHitRatio(pages, frames int, skew float64) (hits float64) {
	weights, sum := make([]float64, pages), 0.0
	for k := range weights {
		weights[k] = math.Pow(float64(k+1), -skew)
		sum += weights[k]
	}
	for window := float64(frames); ; {
		resident := 0.0
		hits = 0
		for _, weight := range weights {
			used := -math.Expm1(-window * weight / sum)
			resident, hits = resident+used, hits+used*weight/sum
		}
		if resident > 0.999*float64(frames) {
			return hits
		}
		window *= float64(frames) / resident
	}
}
