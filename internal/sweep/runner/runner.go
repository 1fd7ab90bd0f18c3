// Package runner makes the runs of a plan: here, as one shard of several, or as a Slurm job array.
package runner

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"
	"golang.org/x/sync/semaphore"

	"github.com/dbsim/dbsim/internal/core/pulse"
	"github.com/dbsim/dbsim/internal/output/progress"
	"github.com/dbsim/dbsim/internal/sweep/build"
	"github.com/dbsim/dbsim/internal/sweep/store"
	"github.com/dbsim/dbsim/sim"
)

// Runner makes the runs that its folder lacks.
type Runner struct {
	// Folder keeps the runs. If it is empty, all are made and none is kept.
	Folder store.Folder
	// Jobs is the number of runs at a time; 0 is one for each core.
	Jobs  int
	Shard Shard
	// Log gets progress and warnings, and a bar if it is a terminal. It may be nil.
	Log io.Writer

	// start lets a test stand in for sim.Start.
	start func(context.Context, sim.Config) (simulation, sim.Window, error)
}

// Run gives the runs of the plans' sweeps their results, making a run that
// several have only once. A run that fails does not stop the others and is no
// error here; see store.Sweep.Err. A cohort is stored as soon as it ends, so an
// error, such as a full disk or a cancelled context, loses only those under way.
func (r Runner) Run(ctx context.Context, plans ...*build.Plan) error {
	r.Log = cmp.Or(r.Log, io.Discard)
	cohorts := r.Shard.of(cohortsOf(plans...))
	pending := r.pending(cohorts)
	all, missing := len(slices.Concat(cohorts...)), countMissing(pending)
	opening := fmt.Sprintf("Runs: %d in all, %d already stored, %d to make.\n", all, all-missing, missing)
	if len(cohorts) == 0 && r.Shard.Count > 1 {
		opening += "This shard has none, since runs that are compared stay in one shard.\n"
	}
	return r.loop(ctx, pending, opening)
}

// Check refuses what [Runner.Run] would, and makes no run.
func (r Runner) Check(plan *build.Plan) error {
	r.Log = io.Discard
	return MemoryNow().checkAll(slices.Concat(r.pending(r.Shard.of(cohortsOf(plan)))...))
}

// IsStored gives the plan's runs what the folder has for them, and reports whether that is all they need.
func (r Runner) IsStored(plan *build.Plan) bool {
	r.Log = io.Discard
	return len(r.pending(cohortsOf(plan))) == 0
}

// Simulate makes runs that belong to no sweep, and keeps none. Jobs and log are as for a [Runner].
func Simulate(ctx context.Context, configs []sim.Config, jobs int, log io.Writer) ([]sim.Result, error) {
	cohorts := make([]cohort, len(configs))
	for i, config := range configs {
		cohorts[i] = cohort{{config: config, runs: []*store.Run{{}}}}
	}
	if err := (Runner{Jobs: jobs, Log: cmp.Or(log, io.Discard)}).loop(ctx, cohorts, ""); err != nil {
		return nil, err
	}
	results := make([]sim.Result, len(cohorts))
	for i, t := range slices.Concat(cohorts...) {
		if t.runs[0].Result == nil {
			return nil, fmt.Errorf("with %d frames and %d clients: %s", t.config.Frames, t.config.NCQ, t.runs[0].Failure)
		}
		results[i] = *t.runs[0].Result
	}
	return results, nil
}

// loop makes as many runs at once as the jobs and the memory allow. It logs the opening once all are known to fit.
func (r Runner) loop(ctx context.Context, cohorts []cohort, opening string) error {
	memory, missing := MemoryNow(), countMissing(cohorts)
	if err := memory.checkAll(slices.Concat(cohorts...)); err != nil {
		return err
	}
	fmt.Fprint(r.Log, opening)
	jobs := cmp.Or(r.Jobs, runtime.GOMAXPROCS(0))
	w := &workers{Runner: r, meter: progress.Start(r.Log, "Made", "runs"), jobs: semaphore.NewWeighted(int64(jobs))}
	w.meter.Set(0, missing)
	defer func() {
		r.sayIfStopped(w.meter.Stop(), missing)
		if again := w.madeAgain.Load(); again > 0 {
			fmt.Fprintf(r.Log, "Made %d stored runs again, so that runs that are compared measure the same queries.\n", again)
		}
	}()

	room := memory.limit - memory.held
	free := semaphore.NewWeighted(room)
	group, running := errgroup.WithContext(pulse.With(ctx, w.meter.Also("references")))
	group.SetLimit(jobs)
	for _, c := range cohorts {
		need, allFit := c.memory(room)
		if free.Acquire(running, need) != nil {
			break
		}
		group.Go(func() error {
			defer free.Release(need)
			return w.make(running, c, allFit)
		})
	}
	return cmp.Or(group.Wait(), ctx.Err())
}

func (r Runner) sayIfStopped(made, pending int) {
	switch {
	case made == pending || r.Folder == "":
	case made == 0:
		fmt.Fprintf(r.Log, "Stopped before any of the %d runs had ended.\n", pending)
	default:
		fmt.Fprintf(r.Log, "Stopped after %d of %d runs. They are stored, and the same command carries on.\n", made, pending)
	}
}

// pending gives the runs what the folder has for them, and returns the cohorts that need more.
func (r Runner) pending(cohorts []cohort) (pending []cohort) {
	for _, c := range cohorts {
		r.load(c, r.Log)
		stored := rounds{members: newMembers(c)}
		if stored.run(context.Background()) == nil {
			continue
		}
		pending = append(pending, c)
		if countMissing([]cohort{c}) == 0 { // they were made for another comparison
			for _, t := range c {
				t.finish(nil, nil, "")
			}
		}
	}
	return pending
}

func (r Runner) load(c cohort, log io.Writer) {
	for _, t := range c {
		stored, err := r.Folder.Run(t.id())
		if err != nil {
			fmt.Fprintf(log, "warning: %v, so that run is made again\n", err)
		}
		t.finish(stored.Result, stored.Pacing, "")
	}
}

func countMissing(cohorts []cohort) (missing int) {
	for _, t := range slices.Concat(cohorts...) {
		if t.runs[0].Result == nil {
			missing++
		}
	}
	return missing
}

func (t *task) finish(result *sim.Result, pacing *store.Pacing, failure string) {
	for _, run := range t.runs {
		run.Result, run.Pacing, run.Failure = result, pacing, failure
	}
}
