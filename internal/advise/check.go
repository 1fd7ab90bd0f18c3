package advise

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/dbsim/dbsim/internal/capture"
	"github.com/dbsim/dbsim/internal/search"
	"github.com/dbsim/dbsim/sim"
)

// reading is a figure that was observed, and how far from it a simulation may be.
type reading struct {
	search.Measure
	seen, low, high float64
	spell           func(float64) string
}

// check holds the simulation of the captured server to what was observed.
type check struct {
	readings []reading
	observed *capture.Observation
	clients  sim.Class
	// slowdown is the CPU time with probes over that without, if the readings were taken with them.
	slowdown float64
	trial    *trial
	// ignoresSets is true if only the server without the user's overrides is reproduced, so that those describe another.
	ignoresSets bool
}

const missesName, latencyName = "misses a transaction", "mean time in the server"

func newCheck(o *capture.Observation, captured sim.Config, isPaced bool) *check {
	const (
		countTolerance, meanTolerance, tailFactor = 0.25, 0.35, 2
		fewMisses                                 = 0.1    // a transaction; a difference among so few says little
		wakeUp                                    = 200e-6 // the kernel's delays, which the model lacks, are of this order
		enoughForTail                             = 1000
	)
	k := &check{observed: o, clients: clientsOf(captured), slowdown: 1 + o.CPU.Overhead}
	transactions := float64(o.Recorded.Transactions)
	rate, speedup := o.Recorded.Throughput, 1.0
	// Probes slow a saturated server down, so the test is its speed without them. Its times shrink in proportion (Little's law).
	if !isPaced && o.Unprobed != nil && o.Unprobed.Throughput > 0 {
		k.slowdown = 1
		rate = cmp.Or(o.Load.Rate, o.Unprobed.Throughput)
		speedup = rate / o.Recorded.Throughput
	}
	around := func(m search.Measure, seen, room float64, spell func(float64) string) {
		k.readings = append(k.readings, reading{m, seen, seen - room, seen + room, spell})
	}
	around(throughput, rate, countTolerance*rate, func(x float64) string { return figure(x) + " a second" })
	misses := float64(o.Recorded.Reads+o.Recorded.NewPages) / transactions
	around(search.Measure{Name: missesName, Of: k.missesIn}, misses, countTolerance*max(misses, fewMisses), figure)
	if inServer := o.Recorded.Response / transactions / speedup; inServer > 0 {
		around(search.Measure{Name: latencyName, Of: timeInServer}, inServer, max(meanTolerance*inServer, wakeUp), duration)
	}
	if tail := o.Load.P99 / speedup; tail > 0 && transactions >= enoughForTail {
		k.readings = append(k.readings, reading{search.Measure{Name: string(p99), Of: tailInServer(tail)}, tail, tail/tailFactor - 5*wakeUp, tail*tailFactor + wakeUp, duration})
	}
	if o.Unprobed != nil {
		k.allowLonger(o.Unprobed.SchedulerDelay)
	}
	return k
}

// allowLonger is for the wait for a core, which the traces have whole. The observed times lack the part before the first statement.
func (k *check) allowLonger(seconds float64) {
	for i, r := range k.readings {
		if r.isLatency() {
			k.readings[i].high += seconds
		}
	}
}

func (r reading) isLatency() bool { return r.Name == latencyName || r.Name == string(p99) }

func (k *check) missesIn(r *sim.Result) sim.Estimate {
	if len(r.Classes) == 0 {
		return exactly(float64(r.Misses) / float64(r.Queries))
	}
	seen := k.observed.Recorded
	return exactly((1 - clientsIn(r).HitRatio.Mean) * float64(seen.References+seen.NewPages) / float64(seen.Transactions))
}

// timeInServer leaves out the wait for a connection, which a server cannot see.
func timeInServer(r *sim.Result) sim.Estimate {
	c := clientsIn(r)
	if c.Overloaded {
		return exactly(math.NaN())
	}
	return exactly(c.ResponseTime - c.TimeSpent.Admission)
}

// tailInServer cannot take that wait out of a percentile. Where it matters, a longer tail than the one seen is no fault.
func tailInServer(seen float64) func(*sim.Result) sim.Estimate {
	return func(r *sim.Result) sim.Estimate {
		const matters = 0.05
		c, tail := clientsIn(r), p99.of(r).Mean
		if c.TimeSpent.Admission > matters*c.ResponseTime {
			tail = min(tail, seen)
		}
		return exactly(tail)
	}
}

// asCaptured gives a server the pool and the load at which the readings were taken.
func (k *check) asCaptured(c sim.Config) sim.Config {
	c.Frames = k.observed.Frames
	c.CPU.Speed /= k.slowdown
	c.IdleSlowdown = sim.IdleSlowdown{} // the traces' CPU times are those of this load
	return withClients(c, k.clients)
}

func (k *check) target() (target search.Target) {
	for _, r := range k.readings {
		target = append(target, search.Limit{Measure: r.Measure, Relation: search.AtLeast, Bound: r.low}, search.Limit{Measure: r.Measure, Relation: search.AtMost, Bound: r.high})
	}
	return target
}

// run tries the overrides as corrections first. If they spoil a model that is right without them, they ask about another server.
func (k *check) run(ctx context.Context, l *lab, corrected, captured sim.Config) (err error) {
	k.trial, err = l.run(ctx, k.asCaptured(corrected))
	if err != nil || k.passes() {
		return err
	}
	bare, err := l.run(ctx, k.asCaptured(captured))
	if err == nil && k.target().Judge(bare.result).Holds {
		k.trial = bare
		k.ignoresSets = true
	}
	return err
}

func (k *check) passes() bool { return k.target().Judge(k.trial.result).Holds }

func (k *check) simulated(r reading) float64 { return r.Of(k.trial.result).Mean }

func (k *check) misses(r reading) bool { return !(k.simulated(r) >= r.low && k.simulated(r) <= r.high) }

func (k *check) missed(name string) bool {
	return slices.ContainsFunc(k.readings, func(r reading) bool { return r.Name == name && k.misses(r) })
}

// understatement is the share by which the observed latency exceeds the simulated one.
func (k *check) understatement() (share float64) {
	for _, r := range k.readings {
		if r.isLatency() {
			share = max(share, r.seen/k.simulated(r)-1)
		}
	}
	return share
}

// describe lists the readings beside the simulation's figures: all of them, or only those that it misses.
func (k *check) describe(onlyMissed bool) string {
	var parts []string
	for _, r := range k.readings {
		switch x := k.simulated(r); {
		case onlyMissed && !k.misses(r):
		case math.IsNaN(x):
			parts = append(parts, fmt.Sprintf("%s without bound against %s observed", r.Name, r.spell(r.seen)))
		default:
			parts = append(parts, fmt.Sprintf("%s %s against %s observed", r.Name, r.spell(x), r.spell(r.seen)))
		}
	}
	return strings.Join(parts, "; ")
}
