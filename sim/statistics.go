package sim

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/dbsim/dbsim/internal/core/compiled"
)

// Limits on Statistics.
const (
	MaxBatches  = 1000
	MaxMeasured = 100_000_000
)

func (s Statistics) check() error {
	switch {
	case s.Batches < 0 || s.Batches == 1 || s.Batches > MaxBatches:
		return fmt.Errorf("the number of batches must be from 2 to %d", MaxBatches)
	case !(s.Confidence >= 0 && s.Confidence < 1):
		return errors.New("the confidence level must be below 100%")
	case !(s.Precision >= 0):
		return errors.New("the precision cannot be negative")
	case min(s.UntimedFrom, s.FillReferences) < 0:
		return errors.New("the size from which a pool is filled without timing cannot be negative, nor can the references that fill it")
	case min(s.WarmUp, s.BatchQueries, s.MinQueries, s.MaxQueries) < 0 || max(s.WarmUp, s.BatchQueries, s.MinQueries, s.MaxQueries) > MaxMeasured,
		s.BatchQueries*cmp.Or(s.Batches, defaultBatches) > MaxMeasured:
		return fmt.Errorf("a run can warm up on and measure at most %d queries", MaxMeasured)
	case s.MaxQueries > 0 && s.MaxQueries < max(1, s.BatchQueries)*cmp.Or(s.Batches, defaultBatches):
		return fmt.Errorf("a cap of %d queries is too low for the batches; raise it to %d or more",
			s.MaxQueries, max(1, s.BatchQueries)*cmp.Or(s.Batches, defaultBatches))
	}
	return nil
}

const defaultBatches = 20

// FullStatistics returns the config's Statistics as a run would have them, with the defaults
// filled in for all but the warm-up. It is for a config that passes Check.
func (c Config) FullStatistics() Statistics {
	return c.statisticsFor(c.populations(compiled.Of(c.Workload)))
}

// maxAutoReferences bounds, in references, how far a run grows by default for the sake of a rare type or a slow class.
const maxAutoReferences = 100_000_000

func (c Config) statisticsFor(populations []population) Statistics {
	s := c.Statistics
	typical := c.typicalMix(populations)
	s.Batches = cmp.Or(s.Batches, defaultBatches)
	s.Confidence = cmp.Or(s.Confidence, 0.9)
	s.Precision = cmp.Or(s.Precision, 0.02)
	if s.BatchQueries == 0 {
		s.BatchQueries = min(firstBatch(typical, c.slots(), s.Batches), cmp.Or(s.MaxQueries, MaxMeasured)/s.Batches)
	}
	room := 0
	switch needs := needsOf(populations); {
	case len(c.Phases) > 0:
		s.AdjustForMix = false
	case len(populations) > 1:
		s.AdjustForMix = false
		room = c.roomForClasses(populations, needs)
	case needs[0].needs > 0:
		s.AdjustForMix = true
		if int64(needs[0].needs) <= queriesWith(maxAutoReferences, typical) {
			s.MinQueries = max(s.MinQueries, needs[0].needs)
		}
	}
	s.MaxQueries = cmp.Or(s.MaxQueries, min(max(mostBlocksPerBatch*s.Batches*s.BatchQueries, 4*s.MinQueries, room), MaxMeasured))
	return s
}

// roomForClasses is a cap under which each class is likely to get the queries that it needs, within maxAutoReferences.
func (c Config) roomForClasses(populations []population, needs []rareType) int {
	const margin = 8 // the rates are guesses, and a precision on one class takes more
	var seconds, queriesPerSecond, referencesPerSecond float64
	for class, rate := range c.guessRates(populations) {
		seconds = max(seconds, ratio(margin*float64(needs[class].needs), rate))
		queriesPerSecond += rate
		referencesPerSecond += rate * populations[class].loads[0].mix.Mean(func(q *compiled.Query) float64 { return float64(q.References) })
	}
	return int(min(queriesPerSecond*min(seconds, maxAutoReferences/referencesPerSecond), MaxMeasured))
}

// mostBlocksPerBatch bounds the blocks that a run keeps. It is also how far the default cap lets batches grow.
const mostBlocksPerBatch = 64

// round is the first length of all batches together.
func (s Statistics) round() int64 { return int64(s.Batches) * int64(s.BatchQueries) }

// length rounds a number of queries up to whole blocks in every batch, or if that is beyond the cap, down.
func (s Statistics) length(queries int64) int64 {
	roundAt := func(queries int64) int64 {
		round := s.round()
		for queries > mostBlocksPerBatch*round {
			round *= 2
		}
		return round
	}
	most := int64(s.MaxQueries) / roundAt(int64(s.MaxQueries)) * roundAt(int64(s.MaxQueries))
	round := roundAt(queries)
	return min(most, max(1, (queries+round-1)/round)*round)
}

// firstBatch gives a batch about the same amount of work whatever the queries'
// size, and all batches together at least one turn of every variant. It is a
// multiple of ncq because like queries tend to finish in waves of that many.
func firstBatch(set *compiled.Set, ncq, batches int) int {
	const referencesWanted, mostForWork, mostForVariants = 100_000, 500, 50_000
	queries := min(referencesWanted/set.Mean(func(q *compiled.Query) float64 { return float64(q.References) }), mostForWork)
	for _, t := range set.Types {
		if t.Variants() > 1 && t.Weight > 0 {
			queries = max(queries, min(float64(t.Variants())/t.Weight/float64(batches), mostForVariants))
		}
	}
	return ncq * int(math.Ceil(queries/float64(ncq)))
}
