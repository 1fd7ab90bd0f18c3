package advise

import (
	"fmt"
	"slices"

	"github.com/dbsim/dbsim/internal/core/compiled"
)

// doubtAboutOutlier says so if one recorded transaction may set the simulated p99. It comes again in every pass
// through its trace and holds up a lone core, though a single sighting says little of how often it really does.
func (a *Advice) doubtAboutOutlier() (doubt reason, exists bool) {
	const overUsual, heldUp = 10, 0.005 // the latter is a share of the transactions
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
		if longest > overUsual*next && longest*a.plannedRate() > heldUp*float64(a.Observed.Recorded.Transactions) {
			return reason{
				Kind: shortCapture, Remedy: "Record for longer, to see how often that happens: " + recordAgain,
				Why: fmt.Sprintf("whether p99 is as high as simulated. One transaction of %s took %s of CPU time, and no other more than %s", t.Name, duration(longest), duration(next)),
			}, true
		}
	}
	return reason{}, false
}
