package cli

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/dbsim/dbsim/internal/input/usererr"
	"github.com/dbsim/dbsim/internal/output/chart"
	"github.com/dbsim/dbsim/internal/sweep/build"
	"github.com/dbsim/dbsim/internal/sweep/report"
	"github.com/dbsim/dbsim/internal/sweep/runner"
	"github.com/dbsim/dbsim/internal/sweep/runner/slurm"
	"github.com/dbsim/dbsim/internal/sweep/spec"
	"github.com/dbsim/dbsim/internal/sweep/store"
	"github.com/dbsim/dbsim/param"
)

func init() { commands = append(commands, newRun) }

type runCommand struct {
	*cobra.Command
	output sweepOutput

	sets                                 []string
	out, shard, timeline, origin, expect string
	dryRun                               bool
	jobs, tasks                          *param.Value
	site                                 slurm.Job
}

func newRun() *cobra.Command {
	r := &runCommand{Command: &cobra.Command{
		Use:   "run EXPERIMENT",
		Short: "Run the timed, multi-user simulations of an experiment",
		Long: `Run every simulation of an experiment, which is a YAML file, a preset's name, or - for standard input.

Each run is stored as soon as it ends. Given again, the command makes only the
runs that are missing, so it carries on after an interruption or a wider sweep.`,
		Example: `  dbsim run m1
  dbsim run my.yaml --set workload.ncq=1..8 --set buffer.manager=lru,arc
  dbsim run m1 --set workload.ncq=16 --set buffer.manager=clock --timeline 2m
  dbsim run my.yaml --shard 0/4 --out part0
  dbsim run my.yaml --slurm 50 --partition short --time 30 --dry-run`,
		Args:              oneArgument(experimentArgument, "give each override with a --set of its own"),
		ValidArgsFunction: completeExperiment,
	}}
	flags := r.Flags()
	flags.StringArrayVar(&r.sets, "set", nil, "override a `key=value` of the experiment; see dbsim list keys")
	flags.StringVar(&r.out, "out", "", "output `folder` (default results/NAME)")
	flags.StringVar(&r.timeline, "timeline", "", "draw this much simulated `time` from the start of a run, such as 2m")
	flags.StringVar(&r.shard, "shard", "", "make only share `I/N` of the runs, counting from 0")
	flags.BoolVar(&r.dryRun, "dry-run", false, "check the experiment and list its runs, or with --slurm print the script; write nothing")
	flags.StringVar(&r.site.Partition, "partition", "", "Slurm `partition`")
	flags.StringVar(&r.site.Time, "time", "", "Slurm time `limit` of each task, such as 30 or 1:30:00")
	flags.StringVar(&r.site.Account, "account", "", "Slurm `account`")
	flags.StringVar(&r.origin, "origin", "stdin", "the `file` that standard input stands for")
	flags.StringVar(&r.expect, "expect", "", "run as a task of a job array, if the runs still have this `digest`")
	r.jobs = addSettingFlag(r.Command, param.Spec{Name: "jobs", Help: "`number` of runs at a time (default one for each core; in a Slurm task, 1)", Kind: param.Count, Min: 1, Max: 4096})
	r.tasks = addSettingFlag(r.Command, param.Spec{Name: "slurm", Help: "submit the runs as a Slurm job array of this many `tasks`", Kind: param.Count, Min: 1, Max: 1e7})
	r.output = addSweepOutput(r.Command)
	r.MarkFlagsMutuallyExclusive("shard", "slurm")
	cobra.CheckErr(errors.Join(flags.MarkHidden("origin"), flags.MarkHidden("expect"),
		r.MarkFlagDirname("out"), r.RegisterFlagCompletionFunc("set", completeSet)))
	r.RunE = func(_ *cobra.Command, args []string) error { return r.run(args[0]) }
	return r.Command
}

func (r *runCommand) run(name string) error {
	local := runner.Runner{Jobs: r.jobs.Int(), Log: r.ErrOrStderr()}
	var err error
	if r.Flags().Changed("shard") {
		if local.Shard, err = runner.ParseShard(r.shard); err != nil {
			return usererr.Errorf("--shard %.60q: %w", r.shard, err)
		}
	}
	if r.tasks.Int() == 0 && r.site.Partition+r.site.Time+r.site.Account != "" {
		return usererr.Errorf("--partition, --time and --account are for Slurm; add --slurm N, or leave them out")
	}
	e, err := r.load(name)
	if err != nil {
		return err
	}
	plan, err := new(build.Planner).Plan(r.Context(), e)
	if err != nil {
		return err
	}
	plan.Sweep.Description += e.Caveat
	local.Folder = store.Folder(cmp.Or(r.out, filepath.Join("results", e.SafeName())))
	if err := local.Folder.Check(); err != nil {
		return err
	}
	if r.dryRun {
		plan.Explain(r.ErrOrStderr(), math.MaxInt)
	} else {
		plan.Explain(r.ErrOrStderr(), 8)
	}
	switch {
	case r.tasks.Int() > 0:
		return r.submit(e, plan, local.Folder, *r.output.formats)
	case r.dryRun:
		return r.list(plan, local)
	case r.expect != "":
		return local.RunTask(r.Context(), plan, r.expect)
	}
	if err := local.Folder.SaveSweep(plan.Sweep); err != nil {
		return err
	}
	if err := local.Run(r.Context(), plan); err != nil {
		return err
	}
	// A failed run comes first, so that no error in drawing can hide it.
	return errors.Join(plan.Sweep.Err(), r.output.publish(plan.Sweep, local.Folder))
}

func (r *runCommand) load(name string) (*spec.Experiment, error) {
	if r.Flags().Changed("timeline") {
		r.sets = append(r.sets, spec.TimelineKey+"="+r.timeline)
	}
	if name == "-" {
		return spec.Read(r.InOrStdin(), r.origin, r.sets...)
	}
	return spec.Load(name, r.sets...)
}

func (r *runCommand) list(plan *build.Plan, local runner.Runner) error {
	share := local.Shard.Share(plan)
	stored, _ := local.Folder.Fill(share)
	planned := report.Planned(plan.Sweep, share)
	planned.Notes = []string{fmt.Sprintf("Runs: %d in all, %d already stored in %s.", len(share.Runs), stored, local.Folder)}
	return r.output.print(planned)
}

func (r *runCommand) submit(e *spec.Experiment, plan *build.Plan, folder store.Folder, formats []chart.Format) error {
	r.site.Tasks, r.site.CPUs = r.tasks.Int(), r.jobs.Int()
	cluster := runner.Cluster{Job: r.site, Folder: folder, Formats: formats, Log: r.ErrOrStderr()}
	job, err := cluster.Prepare(r.Context(), e, plan)
	if err != nil {
		return err
	}
	if r.dryRun {
		fmt.Fprintf(r.ErrOrStderr(), "This script would follow the array, with --dependency=afterany:\n%s\n", job.MergeScript())
		_, err := fmt.Fprint(r.OutOrStdout(), job.Script())
		return err
	}
	if stored, _ := folder.Fill(plan.Sweep); stored < len(plan.Sweep.Runs) {
		return cluster.Submit(r.Context(), job, plan.Sweep)
	}
	fmt.Fprintln(r.ErrOrStderr(), "Every run is stored already, so there is nothing to submit.")
	return r.output.publish(plan.Sweep, folder)
}
