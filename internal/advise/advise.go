// Package advise answers from a capture how much headroom a server has, what its
// latency will be under more traffic, and what is the least that meets a target.
//
// It adds no model of its own: every figure is a simulation of the capture's experiment.
// A confident wrong answer is worse than none, so a proposal has to pass three tests.
// The capture must explain the load, and be reproduced (check.go). The proposal must hold with
// a margin for the model's error (goal.go). And no plausible value of a guess may change it (guesses.go).
package advise

import (
	"cmp"
	"context"
	"io"
	"strings"

	"github.com/dbsim/dbsim/internal/capture"
	"github.com/dbsim/dbsim/internal/capture/saved"
	"github.com/dbsim/dbsim/internal/core/compiled"
	"github.com/dbsim/dbsim/internal/core/walcycle"
	"github.com/dbsim/dbsim/internal/input/usererr"
	"github.com/dbsim/dbsim/internal/output/progress"
	"github.com/dbsim/dbsim/internal/sweep/build"
	"github.com/dbsim/dbsim/internal/sweep/runner"
	"github.com/dbsim/dbsim/internal/sweep/spec"
	"github.com/dbsim/dbsim/sim"
)

// Advice is the simulations of one capture, and what follows from them.
type Advice struct {
	*saved.Server
	assumed []string // in reading the traces
	lab     *lab

	today                     sim.Config // the server as it is, or as the overrides have it
	filePages, supportedPages int
	// isPaced is true if the captured clients were idle for much of the time, so that they and not the server set the rate.
	isPaced  bool
	rate     float64 // today's, in transactions a second
	multiple float64 // of that, to plan for
	target   Target
	margin   margin

	now   *trial
	check *check // nil without an observation
	// stopped is true if the capture cannot be relied on. All that follows is then empty, but for the reasons.
	stopped bool
	curves
	goal      goal
	proposal  *proposal // nil if there is none
	withheld  bool
	scenarios []*scenario
	wal       *walcycle.Curve // nil unless the WAL is modelled
	// unknown has what cannot be told, first whatever rules out a proposal.
	unknown []reason
}

// Options are those of [Run].
type Options struct {
	// Sets change the capture's experiment, as key=value.
	Sets    []string
	Target  Target
	Traffic Traffic
	Jobs    int // 0 is every core
	// Log gets the progress. It may be nil.
	Log io.Writer
}

// Run makes the simulations.
func Run(ctx context.Context, c *saved.Capture, options Options) (*Advice, error) {
	a, err := open(ctx, c, options)
	if err != nil {
		return nil, err
	}
	meter := progress.Start(options.Log, "Made", "runs")
	defer meter.Stop()
	a.lab = newLab(a.today, options.Jobs, meter)
	if err := a.start(ctx, c, options.Traffic); err != nil {
		return nil, err
	}
	switch {
	case a.Observed == nil:
		a.unknown = []reason{notObserved}
		meter.Say("Trying other sizes of memory and numbers of clients.")
		return a, a.findCurves(ctx)
	case a.stopped:
		a.memoryCurve = []*trial{a.now}
		a.clientsCurve = []*trial{a.now}
		return a, nil
	}
	meter.Say("The capture is reproduced. Searching for the least that meets the target.")
	if a.goal, err = a.goalFor(ctx, a.cautious()); err != nil {
		return nil, err
	}
	if err := together(ctx, a.propose, a.findHeadroom, a.measureWAL); err != nil {
		return nil, err
	}
	meter.Say("Trying what the capture had to guess.")
	if err := together(ctx, a.tryGuesses, a.findProposalCurve); err != nil {
		return nil, err
	}
	return a, a.explain(ctx)
}

func open(ctx context.Context, c *saved.Capture, options Options) (*Advice, error) {
	server, err := c.Server(options.Sets)
	if err != nil {
		return nil, err
	}
	plan, err := (&build.Planner{Log: options.Log, CheckMemory: runner.MemoryNow().Check}).Plan(ctx, server.Experiment)
	if err != nil {
		return nil, err
	}
	if len(plan.Configs) != 1 {
		return nil, usererr.At(c.Experiment, 0, "advice starts from one server, but there are several values of %s; choose one with --set",
			strings.Join(plan.Sweep.Swept(), " and "))
	}
	if len(plan.Configs[0].Phases) > 0 {
		return nil, usererr.At(c.Experiment, 0, "advice is for a steady load, but this one has phases; remove them, or use dbsim run")
	}
	a := &Advice{Server: server, today: filledIn(plan.Configs[0]), target: options.Target, multiple: 1}
	a.assumed, _ = plan.Sweep.SplitNotes()
	set := compiled.Of(a.today.Workload)
	a.filePages = filePages(set)
	a.supportedPages = supportedPages(set)
	return a, nil
}

func filledIn(c sim.Config) sim.Config {
	c.CPU = c.CPU.WithDefaults()
	c.Disk = c.Disk.WithDefaults()
	return withClientsFirst(c)
}

// start simulates today's server, and decides whether anything can be built on it.
func (a *Advice) start(ctx context.Context, c *saved.Capture, traffic Traffic) (err error) {
	var steps []func(context.Context) error
	if o := a.Observed; o != nil {
		captured, err := a.withoutOverrides(c)
		if err != nil {
			return err
		}
		a.isPaced = o.Load.Kind == capture.Open || o.Load.Kind == capture.Paced || o.Load.Kind == "" && hasIdleClients(o, captured)
		if a.isPaced && !isOpen(a.today) {
			a.today = atRate(a.today, cmp.Or(o.Load.Rate, o.Recorded.Throughput))
		}
		a.today = a.withIdleSlowdown(a.today)
		a.check = newCheck(o, captured, a.isPaced)
		steps = append(steps, func(ctx context.Context) error { return a.check.run(ctx, a.lab, a.today, captured) })
	}
	err = together(ctx, append(steps, func(ctx context.Context) (err error) {
		a.now, err = a.lab.run(ctx, a.today)
		return err
	})...)
	if err != nil {
		return err
	}
	a.rate = a.now.throughput()
	if isOpen(a.today) {
		a.rate = clientsOf(a.today).ArrivalRate
	}
	if a.Observed != nil {
		a.multiple = traffic.over(a.rate)
		a.margin = validated.widened(a.unsteadiness(), a.check.understatement())
		a.unknown = a.reasonsToStop()
		a.stopped = len(a.unknown) > 0
	}
	return nil
}

// withoutOverrides gives today's config the captured hardware and load, which saves reading the traces again.
func (a *Advice) withoutOverrides(c *saved.Capture) (sim.Config, error) {
	server, err := c.Server(nil)
	if err != nil {
		return sim.Config{}, err
	}
	captured := a.today
	err = server.Experiment.Each(func(p *spec.Point) error {
		own := filledIn(p.Config())
		captured.CPU = own.CPU
		captured.Disk = own.Disk
		captured.OSCache = own.OSCache
		captured.Writes = own.Writes
		clients := clientsOf(own)
		clients.Name = clientsOf(a.today).Name
		clients.Mix = clientsOf(a.today).Mix
		clients.NCQ = a.Observed.Clients
		captured = withClients(captured, clients)
		return nil
	})
	return captured, err
}
