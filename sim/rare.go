package sim

import (
	"math"

	"github.com/dbsim/dbsim/internal/core/compiled"
)

// rareType is the rarest of the types that are far larger than the mean query, such as a report among
// look-ups. A run that draws few of them is off by as much as their share of the work, and its batches
// need not show it. So such a run is longer from the start, and is adjusted for its mix.
type rareType struct {
	name string
	// needs is the length of a run that can expect enough of them. It is 0 if there is no such type.
	needs int
}

// minRareQueries is the queries of a rare type or a slow class that a run needs: two in each of the usual batches.
const minRareQueries = 40

// needsOf returns, for each class, how many of its own queries a run has to measure.
func needsOf(populations []population) []rareType {
	needs := make([]rareType, len(populations))
	for class, p := range populations {
		if p.startsIdle {
			continue
		}
		needs[class] = findRareType(p.loads[0].mix)
		if len(populations) > 1 {
			needs[class].needs = max(needs[class].needs, minRareQueries)
		}
	}
	return needs
}

func findRareType(set *compiled.Set) (rare rareType) {
	const (
		large      = 10    // times the mean query
		leastShare = 0.001 // of the work
	)
	if len(set.Types) == 1 {
		return rare
	}
	for _, size := range sizes {
		mean := set.Mean(size)
		for i := range set.Types {
			t := &set.Types[i]
			own := set.MeanOf(i, size)
			needs := int(min(math.Ceil(ratio(minRareQueries, t.Weight)), MaxMeasured))
			if own >= large*mean && t.Weight*own >= leastShare*mean && own > 0 && needs > rare.needs {
				rare = rareType{name: t.Name, needs: needs}
			}
		}
	}
	return rare
}
