package thesis

import (
	"fmt"
	"slices"
	"time"

	"github.com/dbsim/dbsim/internal/core/interval"
	"github.com/dbsim/dbsim/internal/sweep/store"
	"github.com/dbsim/dbsim/sim"
)

// The claims about the disk, the method and the bookkeeping: 2 and 16 to 18.

func (s *Study) diskService() []finding {
	var milliseconds []float64
	for _, run := range s.where(alone) {
		milliseconds = append(milliseconds, 1000*run.DiskService)
	}
	mean, half := interval.NewStudent(len(milliseconds), confidence).Of(milliseconds)
	f := matches("mean service time in ms", mean, 27.6, 0.01)
	f.measured += fmt.Sprintf(" (%.2f to %.2f)", mean-half, mean+half)
	return []finding{f}
}

func (s *Study) intervalsAreNarrow() []finding {
	runs := map[string]bool{}
	unconverged := 0
	otherMethod := 0
	widest := 0.0
	for _, name := range figures {
		for _, run := range s.sweeps[name].Runs {
			if runs[run.ID] || isBeyondThesis(run) {
				continue
			}
			runs[run.ID] = true
			widest = max(widest, run.Result.Throughput.High/run.Result.Throughput.Mean-1)
			if !run.Result.Converged {
				unconverged++
			}
			if run.Settings["statistics.batches"] != "20" || run.Settings[store.Confidence] != "0.9" {
				otherMethod++
			}
		}
	}
	width := atMost(fmt.Sprintf("the widest half-width of %d runs", len(runs)), sim.Estimate{Mean: widest}, 0.05)
	width.measured = fmt.Sprintf("%.1f%%", 100*widest)
	width.slack--
	return []finding{width, never("runs that did not converge", unconverged, len(runs)), never("runs with other batches or confidence", otherMethod, len(runs))}
}

// bookkeeping returns the operations per query, all of equal cost.
func bookkeeping(r *sim.Result) float64 {
	return float64(r.Bookkeeping.StackUpdates+r.Bookkeeping.VariableUpdates+r.Bookkeeping.Comparisons) / float64(r.Queries)
}

func (s *Study) bookkeepingOrder() (findings []finding) {
	for _, mix := range mixes {
		for _, pair := range [][2]string{{"qls", "hot"}, {"hot", "ws"}} {
			less, more := bookkeeping(s.at(noSharing, mix, pair[0], 16)), bookkeeping(s.at(noSharing, mix, pair[1], 16))
			findings = append(findings, finding{
				what:     fmt.Sprintf("operations per query of %s and %s on %s", pair[0], pair[1], mix),
				measured: fmt.Sprintf("%.0f and %.0f", less, more), wanted: "the first to be less",
				verdict: grade(less < more, false), slack: below(less, more),
			})
		}
	}
	return findings
}

func (s *Study) intervalsCluster() []finding {
	short, total := 0, 0
	for _, q := range s.queries {
		intervals := q.Timed().Intervals()
		total += len(intervals)
		short += len(slices.DeleteFunc(intervals, func(d time.Duration) bool { return d > 10*time.Millisecond }))
	}
	share := float64(short) / float64(total)
	return []finding{{
		what: "intervals of 10 ms or less", measured: fmt.Sprintf("%.1f%% of %d", 100*share, total), wanted: "more than half",
		verdict: grade(share > 0.5, share > 0.25),
	}}
}
