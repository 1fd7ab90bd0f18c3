// Package search finds the value of one setting at which simulated runs meet a target, or do best.
//
// A search keeps no state. [Question.Next] and [Question.Answer] depend only on the
// trials made so far, so many searches can share the cores, and a stored one can be
// read again without simulating. [Question.Solve] is the loop for a single search.
//
// For the smallest or largest value it tries both ends, and bisects between a value that fails and
// one that meets the target. Whole numbers are resolved to 1 and others to 0.5%, or to 2% where the
// intervals cannot tell neighbours apart. Any runs that are left of 13 narrow the range of the answer.
// If both ends fail, it climbs towards the value that comes nearest. For the best value it scans
// five, and goes on by golden sections.
//
// It steers by point estimates, and uses the intervals to say how far the answer could
// be off. It never lengthens a run to settle a close call: at the very threshold no
// length would do, and the runs would no longer be those of a grid over the same values.
package search

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/dbsim/dbsim/sim"
)

// Goal is the kind of value that is wanted.
type Goal string

// The goals.
const (
	Smallest Goal = "smallest" // that meets the target
	Largest  Goal = "largest"
	Best     Goal = "best" // by the objective, of those that meet the target
)

// Question is what to search for.
type Question struct {
	Goal  Goal
	Range Range
	// Target may be empty if the goal is Best.
	Target Target
	// Objective is made greatest by Best, or least if Minimize is set.
	Objective Measure
	Minimize  bool
}

// Trial is one value that was tried.
type Trial struct {
	Value float64
	// Result is nil if the value cannot run, and Refusal then says why.
	Result  *sim.Result
	Refusal string
}

// budget is the number of trials up to which a search that has its answer goes on narrowing the range around it.
const budget = 13

// Next returns the values to try after the given trials, or none if the search is over.
func (q Question) Next(trials []Trial) []float64 {
	if len(trials) == 0 {
		return slices.Compact([]float64{q.Range.Low, q.Range.High})
	}
	points := q.judge(trials)
	var next []float64
	if q.Goal == Best {
		next = q.climb(points, len(points))
	} else {
		next = q.approach(points)
	}
	if len(next) == 0 && len(points) < budget {
		return q.narrow(points)
	}
	return next
}

// Simulator makes runs, and returns their results in order.
type Simulator func(context.Context, []sim.Config) ([]sim.Result, error)

// Solve carries out the search on the configs that at gives for the values. A pool
// that is too small for a query fails the target. Any other fault of a config is an error.
func (q Question) Solve(ctx context.Context, at func(value float64) sim.Config, simulate Simulator) (Answer, error) {
	var trials []Trial
	for values := q.Next(nil); len(values) > 0; values = q.Next(trials) {
		var configs []sim.Config
		var runnable []float64
		for _, value := range values {
			config := at(value)
			if err := config.Check(); IsPoolTooSmall(err) {
				trials = append(trials, Trial{Value: value, Refusal: err.Error()})
				continue
			}
			configs = append(configs, config)
			runnable = append(runnable, value)
		}
		results, err := simulate(ctx, configs)
		if err != nil {
			return Answer{}, err
		}
		for i, value := range runnable {
			trials = append(trials, Trial{Value: value, Result: &results[i]})
		}
	}
	return q.Answer(trials), nil
}

// IsPoolTooSmall reports whether an error of [sim.Config.Check] is one that more frames would mend.
func IsPoolTooSmall(err error) bool {
	query, ok := errors.AsType[*sim.QueryError](err)
	return ok && query.Frames > 0
}

// Point is a trial with its verdict.
type Point struct {
	Trial
	Verdict
	// score ranks points that agree in Holds, the higher the better: by the objective if they hold, or else by how near they come.
	score sim.Estimate
}

// judge returns the trials in order of preference: by falling value for Largest, and otherwise by rising.
func (q Question) judge(trials []Trial) []Point {
	points := make([]Point, len(trials))
	for i, trial := range trials {
		p := Point{Trial: trial, Verdict: ruledOut("it cannot run: " + trial.Refusal)}
		if trial.Result != nil {
			p.Verdict = q.Target.Judge(trial.Result)
		}
		if q.Goal == Best && p.mayHold() {
			if _, why := q.Objective.read(trial.Result); why != "" {
				p.Verdict = ruledOut(why)
			}
		}
		p.score = p.margin
		if q.Goal == Best && p.Holds {
			p.score = q.merit(p)
		}
		points[i] = p
	}
	slices.SortFunc(points, func(a, b Point) int { return cmp.Compare(a.Value, b.Value) })
	if q.Goal == Largest {
		slices.Reverse(points)
	}
	return points
}

// merit is the objective, with its sign such that more is better.
func (q Question) merit(p Point) sim.Estimate {
	if q.Minimize {
		return negated(q.Objective.Of(p.Result))
	}
	return q.Objective.Of(p.Result)
}
