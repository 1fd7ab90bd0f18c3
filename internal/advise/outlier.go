package advise

import (
	"fmt"
	"slices"

	"github.com/dbsim/dbsim/internal/core/compiled"
)

// doubtAboutOutlier says so if one recorded transaction may set the simulated p99. The simulation repeats it in every
// pass through the trace, and on a single core others queue behind it. One sample says little of how often that really happens.
func (a *Advice) doubtAboutOutlier() (doubt reason, exists bool) {
	const (
		outlierFactor = 10    // over the type's second-longest CPU time
		delayedShare  = 0.005 // of the transactions; about so many have to queue behind it to move the p99
	)
	if a.today.CPU.Cores > 1 || a.judgesThroughput() {
		return reason{}, false
	}
	set, mix := compiled.Of(a.today.Workload), clientsOf(a.today).Mix
	for i, t := range set.Types {
		if mix != nil && mix[t.Name] == 0 || t.Variants() < 2 {
			continue
		}
		var times []float64
		for _, q := range set.Queries(i) {
			times = append(times, q.CPU.Seconds())
		}
		slices.Sort(times)
		longest, next := times[len(times)-1], times[len(times)-2]
		if longest > outlierFactor*next && longest*a.plannedRate() > delayedShare*float64(a.Observed.Recorded.Transactions) {
			return reason{
				Kind: shortCapture, Remedy: "Record for longer, to see how often that happens: " + recordAgain,
				Why: fmt.Sprintf("whether p99 is as high as simulated. One transaction of %s took %s of CPU time, and no other more than %s", t.Name, duration(longest), duration(next)),
			}, true
		}
	}
	return reason{}, false
}
