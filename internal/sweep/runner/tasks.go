package runner

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/dbsim/dbsim/internal/core/compiled"
	"github.com/dbsim/dbsim/internal/sweep/build"
	"github.com/dbsim/dbsim/internal/sweep/store"
	"github.com/dbsim/dbsim/sim"
)

// task is one simulation, and the points of any sweep that it answers.
type task struct {
	config sim.Config
	runs   []*store.Run
	cost   int64
	// base is the baseline, or nil. The task then runs until its ratio to the baseline is precise enough. A baseline is its own base.
	base *task
}

func (t *task) id() string { return t.runs[0].ID }

// estimateCost only has to rank runs. Batches grow with the number of concurrent queries, and a query's cost with its steps.
func estimateCost(config sim.Config) int64 {
	var steps int64
	set := compiled.Of(config.Workload)
	for i, t := range set.Types {
		steps += int64(t.Weight * float64(set.Variant(i, 0).Steps))
	}
	return max(1, steps) * int64(8+config.NCQ)
}

// Shard is share Index, from 0, of Count. The zero Shard is the whole sweep.
type Shard struct{ Index, Count int }

// ParseShard reads I/N.
func ParseShard(text string) (Shard, error) {
	index, count, _ := strings.Cut(text, "/")
	i, err1 := strconv.Atoi(strings.TrimSpace(index))
	n, err2 := strconv.Atoi(strings.TrimSpace(count))
	if err1 != nil || err2 != nil || i < 0 || i >= n {
		return Shard{}, fmt.Errorf("write I/N with I from 0 to N-1, such as 0/4 to 3/4")
	}
	return Shard{i, n}, nil
}

// of deals the cohorts to the shards back and forth, which evens out both their number and their cost.
func (s Shard) of(cohorts []cohort) []cohort {
	if s.Count <= 1 {
		return cohorts
	}
	var own []cohort
	for i, c := range cohorts {
		shard := i % s.Count
		if i/s.Count%2 == 1 {
			shard = s.Count - 1 - shard
		}
		if shard == s.Index {
			own = append(own, c)
		}
	}
	return own
}

// Share returns the part of the sweep that belongs to the shard.
func (s Shard) Share(plan *build.Plan) *store.Sweep {
	own := map[string]bool{}
	for _, t := range slices.Concat(s.of(cohortsOf(plan))...) {
		own[t.id()] = true
	}
	part := *plan.Sweep
	part.Runs = slices.DeleteFunc(slices.Clone(part.Runs), func(run store.Run) bool { return !own[run.ID] })
	return &part
}

// digest changes when any run of the plan does.
func digest(plan *build.Plan) string {
	hash := sha256.New()
	for _, t := range slices.Concat(cohortsOf(plan)...) {
		hash.Write([]byte(t.id()))
	}
	return fmt.Sprintf("%.8x", hash.Sum(nil))
}
