package sim

import (
	"cmp"
	"slices"
	"time"

	"github.com/dbsim/dbsim/internal/core/compiled"
)

// Class is a group of users with a load of their own. It has its own random streams, so
// that a change to one class leaves the queries and arrival times of the others as they were.
type Class struct {
	Name string
	// Mix has weights by the name of a type of the workload. Nil stands for the workload's own weights.
	Mix map[string]float64
	// NCQ is the number of users of a closed class, and the connection limit of an open one.
	NCQ int
	// ThinkTime and ArrivalRate are as in Config. A class that has a rate in any phase is open, and idle in a phase without one.
	ThinkTime   time.Duration
	ArrivalRate float64
	// Burst is the mean number of queries that arrive together. Sizes are geometric, and the bursts Poisson. 0 is as 1.
	Burst float64
	// Priority orders the queries that wait for their first admission, the highest first. A phase cannot change it.
	Priority int
}

// Phase is a span of simulated time with a load of its own.
type Phase struct {
	Name   string // optional
	Length time.Duration
	// Classes stand in for those of the same names, during this phase only.
	// A Config without classes has one whose name is empty.
	Classes []Class
}

// classes returns the config's classes, or a single unnamed one if it has none, so that the engine has only one
// case.
func (c Config) classes() []Class {
	if len(c.Classes) > 0 {
		return c.Classes
	}
	return []Class{{NCQ: c.NCQ, ThinkTime: c.ThinkTime, ArrivalRate: c.ArrivalRate}}
}

// byPhase returns the class as it is in each phase. A run without phases has one.
func (c Config) byPhase(class Class) []Class {
	loads := slices.Repeat([]Class{class}, max(1, len(c.Phases)))
	for i, phase := range c.Phases {
		if at := indexOfClass(phase.Classes, class.Name); at >= 0 {
			loads[i] = phase.Classes[at]
		}
	}
	return loads
}

func indexOfClass(classes []Class, name string) int {
	return slices.IndexFunc(classes, func(c Class) bool { return c.Name == name })
}

func slotsOf(loads []Class) int {
	return slices.MaxFunc(loads, func(a, b Class) int { return cmp.Compare(a.NCQ, b.NCQ) }).NCQ
}

func isOpen(loads []Class) bool {
	return slices.ContainsFunc(loads, func(c Class) bool { return c.ArrivalRate > 0 })
}

// startsIdle reports whether a class has no queries in the first phase, or in a run without phases.
func startsIdle(loads []Class) bool {
	return loads[0].NCQ == 0 || loads[0].ArrivalRate == 0 && isOpen(loads)
}

// slots returns the number of slots of all classes. Each has as many as it needs in its busiest phase.
func (c Config) slots() (slots int) {
	for _, class := range c.classes() {
		slots += slotsOf(c.byPhase(class))
	}
	return slots
}

// population is a Class prepared for a run: it has its range of slots, and its load in each phase.
type population struct {
	name             string
	priority         int
	open, startsIdle bool
	firstSlot, slots int
	loads            []load // by phase
}

// load is a class in one phase.
type load struct {
	Class
	mix *compiled.Set // the workload, under the class's weights
}

func (c Config) populations(set *compiled.Set) (all []population) {
	firstSlot := 0
	for _, class := range c.classes() {
		phases := c.byPhase(class)
		p := population{name: class.Name, priority: class.Priority, open: isOpen(phases), startsIdle: startsIdle(phases), firstSlot: firstSlot, slots: slotsOf(phases)}
		for _, phase := range phases {
			phase.Burst = max(1, phase.Burst)
			p.loads = append(p.loads, load{Class: phase, mix: set.Weighted(phase.Mix)})
		}
		all = append(all, p)
		firstSlot += p.slots
	}
	return all
}

// guessRates returns a rough throughput for each class at the start, which only serves to size a run. For a closed
// class it is the asymptotic bound from think time and CPU demand, which ignores I/O and the other classes.
func (c Config) guessRates(populations []population) []float64 {
	cpu := c.CPU.WithDefaults()
	rates := make([]float64, len(populations))
	for i, p := range populations {
		first := p.loads[0]
		switch {
		case p.startsIdle:
		case p.open:
			rates[i] = first.ArrivalRate
		default:
			demand := first.mix.Mean(func(q *compiled.Query) float64 { return q.CPU.Seconds() }) / cpu.Speed
			rates[i] = min(float64(first.NCQ)/(first.ThinkTime.Seconds()+demand), float64(cpu.Cores)/demand)
		}
	}
	return rates
}

// typicalMix returns the mix of the class that is likely to have the most queries.
func (c Config) typicalMix(populations []population) *compiled.Set {
	if len(populations) == 1 {
		return populations[0].loads[0].mix
	}
	rates := c.guessRates(populations)
	return populations[slices.Index(rates, slices.Max(rates))].loads[0].mix
}
