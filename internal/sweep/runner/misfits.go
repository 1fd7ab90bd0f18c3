package runner

import (
	"fmt"
	"strconv"
	"time"

	"github.com/dbsim/dbsim/internal/core/compiled"
	"github.com/dbsim/dbsim/internal/core/seqrun"
	"github.com/dbsim/dbsim/internal/sweep/spec"
	"github.com/dbsim/dbsim/loadctl"
	"github.com/dbsim/dbsim/sim"
)

// misfits warns of settings that turned out to have little or no effect, and of pools that the workload cannot speak for.
func misfits(c sim.Config, result sim.Result) (warnings []string) {
	if interval, err := time.ParseDuration(c.LoadControlParams[spec.IntervalParam]); err == nil && loadctl.IsBuiltIn(c.LoadControl) {
		samples, _ := strconv.Atoi(c.LoadControlParams["samples"])
		step, _ := strconv.Atoi(c.LoadControlParams["step"])
		// The limit starts above ncq, and falls by one step a decision.
		if decisions := result.Simulated / interval.Seconds() / float64(samples); decisions*float64(step) < float64(c.NCQ-1) {
			warnings = append(warnings, "load control made too few decisions to settle; shorten load_control.interval, or raise load_control.step or statistics.warm_up")
		}
	}
	if c.Prefetch.Depth > 0 && result.PrefetchedPerQuery == 0 {
		warnings = append(warnings, fmt.Sprintf("nothing was prefetched: no sequential run reached %d pages, or those ahead of it were in the pool", seqrun.Trigger))
	}
	for _, caveat := range compiled.Of(c.Workload).Caveats {
		if copies := spec.SharedCopies(c.Sharing, c.NCQ, c.FixedCopies); copies > 0 && c.Frames/copies >= caveat.Frames {
			warnings = append(warnings, caveat.Text)
		}
	}
	const fewSamples = 10
	if result.Timeline != nil && len(result.Timeline.Samples) < fewSamples {
		warnings = append(warnings, "the run was over before its timeline had much to show; ask for a far shorter one")
	}
	return warnings
}
