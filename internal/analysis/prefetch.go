package analysis

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/dbsim/dbsim/internal/core/seqrun"
	"github.com/dbsim/dbsim/internal/output/chart"
	"github.com/dbsim/dbsim/internal/output/table"
	"github.com/dbsim/dbsim/internal/replay"
	"github.com/dbsim/dbsim/param"
)

var depthOption = param.Spec{Name: "depth", Help: "`pages` to read ahead", Kind: param.Count, Default: "8", Min: 1, Max: replay.MaxPrefetch}

var prefetch = Measure{
	Name: "prefetch", Title: "Prefetch", Summary: "Whether sequential prefetch would pay",
	About: `The trace is replayed under LRU with and without prefetch. Once a run has 16
pages, the next 8 (--depth) are read ahead, unless half are in the pool already.
The traffic ratio is pages read, on demand or ahead, for each reference. Prefetch
is said to pay if it saves a tenth of the misses, and more reads than it wastes.
'dbsim replay' can do the same for other policies, and with prepurge.`,
	Example:  "trace.csv --frames 1%,10% --depth 32",
	Options:  []param.Spec{framesOption, depthOption},
	headline: true,
	ofString: measurePrefetch,
}

func measurePrefetch(s subject, o Options) (r Result, _ error) {
	t := r.addTable("frames", "depth", "miss_ratio", "prefetch_miss_ratio", "traffic_ratio")
	sizes, depth := o.fewPoolSizes(s.Pages()), o.count(depthOption)
	quoted := typical(sizes, s.Pages())
	runs := s.Runs()
	triggered := runs[len(runs)-1].Size >= seqrun.Trigger
	results, err := replayWithPrefetch(s, sizes, depth, triggered)
	if err != nil {
		return r, err
	}
	lines := []chart.Series{{Name: "misses without prefetch"}, {Name: "misses with it"}, {Name: "pages read with it"}}
	for i, frames := range sizes {
		plain, ahead := s.Curve().MissRatio(frames), results[i].MissRatio()
		traffic := results[i].TrafficRatio()
		t.Add(table.Int(frames), table.Int(depth), table.Float(plain), table.Float(ahead), table.Float(traffic))
		for line, value := range []float64{plain, ahead, traffic} {
			plot(&lines[line], frames, value)
		}
		if frames == quoted && triggered {
			r.judgePrefetch(frames, plain, ahead, traffic)
		}
	}
	if !triggered {
		r.say("Sequential prefetch would not pay: no run reaches %d pages.", seqrun.Trigger)
		return r, nil
	}
	if looksRenumbered(s, runs) {
		r.Findings[0] += " " + renumberedCaveat
	}
	r.draw("LRU with sequential prefetch", panel(framesAxis, shareAxis("Share of references"), lines...))
	return r, nil
}

// replayWithPrefetch needs no replay if no run would set prefetch off.
func replayWithPrefetch(s subject, sizes []int, depth int, triggered bool) ([]replay.Result, error) {
	var frames []string
	var unchanged []replay.Result
	for _, size := range sizes {
		frames = append(frames, strconv.Itoa(size))
		unchanged = append(unchanged, replay.Result{References: int64(s.Len()), Misses: s.Curve().Misses(size)})
	}
	if !triggered {
		return unchanged, nil
	}
	defaults, err := param.Resolve(replay.Params(), nil)
	if err != nil {
		return nil, err
	}
	request := replay.Request{Policies: []string{"lru"}, Frames: []string{strings.Join(frames, ",")}, Prefetch: []string{fmt.Sprint(depth)}}
	config, err := request.Config(defaults)
	if err != nil {
		return nil, err
	}
	outcome, err := replay.Run(s.ctx, s.Source(), config)
	if err != nil {
		return nil, err
	}
	return outcome.Results, outcome.Err()
}

func (r *Result) judgePrefetch(frames int, plain, ahead, traffic float64) {
	const worthwhile = 0.1
	saved, wasted := 1-ahead/plain, traffic/plain-1
	verdict := "would not pay"
	if saved >= worthwhile && saved > wasted {
		verdict = "would pay"
	}
	r.say("Sequential prefetch %s: with %s it takes the miss ratio from %s to %s, and reads %.2f times as many pages.",
		verdict, counted(frames, "frame"), percent(plain), percent(ahead), traffic/plain)
}
