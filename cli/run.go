package cli

import (
	"cmp"
	"errors"

	"github.com/spf13/cobra"

	"github.com/dbsim/dbsim/internal/input/usererr"
	"github.com/dbsim/dbsim/internal/output"
	"github.com/dbsim/dbsim/internal/output/table"
	"github.com/dbsim/dbsim/internal/sweep"
	"github.com/dbsim/dbsim/internal/sweep/runner"
	"github.com/dbsim/dbsim/internal/sweep/runner/slurm"
	"github.com/dbsim/dbsim/internal/sweep/spec"
	"github.com/dbsim/dbsim/internal/sweep/store"
	"github.com/dbsim/dbsim/param"
)

func init() { commands = append(commands, newRun) }

type runCommand struct {
	*cobra.Command
	folder *output.Folder
	show   func(*table.Table) error

	sets, baseline                  []string
	shard, timeline, origin, expect string
	dryRun                          bool
	jobs, tasks                     *param.Value
	site                            slurm.Job
}

func newRun() *cobra.Command {
	r := &runCommand{Command: &cobra.Command{
		Use:   "run EXPERIMENT",
		Short: "Run the timed, multi-user simulations of an experiment",
		Long: `Run every simulation of an experiment, which is a YAML file, a preset's name, or - for standard input.

The table of results goes to standard output. results.csv, the plots and report.html go to a folder.
Finished runs are stored there, so the same command resumes after an interruption, and a
wider sweep makes only the new runs. "dbsim init" writes an experiment to start from.`,
		Example: `  dbsim run m1
  dbsim run my.yaml --set workload.ncq=1..8 --set buffer.manager=lru,arc
  dbsim run m1 --set workload.ncq=16 --set buffer.manager=clock --timeline 2m
  dbsim run m1 --baseline buffer.manager=clock
  dbsim run my.yaml --shard 0/4 --out part0
  dbsim run my.yaml --slurm 50 --partition short --time 30 --dry-run`,
		Args:              oneArgument(experimentArgument, "give each override with a --set of its own"),
		ValidArgsFunction: completeExperiment,
	}}
	flags := r.Flags()
	flags.StringArrayVar(&r.sets, "set", nil, "override a `key=value` of the experiment; see dbsim list keys")
	flags.StringArrayVar(&r.baseline, "baseline", nil, "compare the runs with those that have this `key=value` of a swept key")
	r.folder = addFolderFlags(r.Command, "", "output `folder` (default results/NAME)")
	flags.StringVar(&r.timeline, "timeline", "", "draw this much simulated `time` from the start of a run, such as 2m")
	flags.StringVar(&r.shard, "shard", "", "make only shard `I/N` of the runs, counting from 0")
	flags.BoolVar(&r.dryRun, "dry-run", false, "check the experiment and list its runs, or with --slurm print the script; write nothing")
	flags.StringVar(&r.site.Partition, "partition", "", "Slurm `partition`")
	flags.StringVar(&r.site.Time, "time", "", "Slurm time `limit` of each task, such as 30 or 1:30:00")
	flags.StringVar(&r.site.Account, "account", "", "Slurm `account`")
	flags.StringVar(&r.origin, "origin", "stdin", "the `file` that standard input stands for")
	flags.StringVar(&r.expect, "expect", "", "run as a task of a job array, if the runs still have this `digest`")
	r.jobs = addSettingFlag(r.Command, param.Spec{Name: "jobs", Help: "`number` of runs at a time (default one for each core; in a Slurm task, 1)", Kind: param.Count, Min: 1, Max: 4096})
	r.tasks = addSettingFlag(r.Command, param.Spec{Name: "slurm", Help: "submit the runs as a Slurm job array of this many `tasks`", Kind: param.Count, Min: 1, Max: 1e7})
	r.show = addFormatFlag(r.Command)
	r.MarkFlagsMutuallyExclusive("shard", "slurm")
	cobra.CheckErr(errors.Join(flags.MarkHidden("origin"), flags.MarkHidden("expect"),
		r.MarkFlagDirname("out"), r.RegisterFlagCompletionFunc("set", completeSet)))
	r.RunE = func(_ *cobra.Command, args []string) error { return r.run(args[0]) }
	return r.Command
}

func (r *runCommand) run(name string) (err error) {
	var shard runner.Shard
	if r.Flags().Changed("shard") {
		if shard, err = runner.ParseShard(r.shard); err != nil {
			return usererr.Errorf("--shard %.60q: %w", r.shard, err)
		}
	}
	if r.site.Tasks = r.tasks.Int(); r.site.Tasks == 0 && r.site.Partition+r.site.Time+r.site.Account != "" {
		return usererr.Errorf("--partition, --time and --account are for Slurm; add --slurm N, or leave them out")
	}
	if r.Flags().Changed("timeline") {
		r.sets = append(r.sets, spec.TimelineKey+"="+r.timeline)
	}
	if r.baseline != nil {
		r.sets = append(r.sets, spec.BaselineOverride(r.baseline))
	}
	e, err := r.load(name)
	if err != nil {
		return err
	}
	r.folder.Path = cmp.Or(r.folder.Path, output.DefaultPath(output.ExperimentName(e.Name)))
	job, err := sweep.Prepare(r.Context(), e, sweep.Request{
		Folder: *r.folder, Jobs: r.jobs.Int(), Shard: shard, Log: r.ErrOrStderr(), DryRun: r.dryRun, Delegates: r.site.Tasks > 0 || r.expect != "",
	})
	var finished *store.Sweep
	switch {
	case err != nil:
		return err
	case r.site.Tasks > 0:
		finished, err = job.Submit(r.Context(), r.site, r.OutOrStdout())
	case r.dryRun:
		runs, err := job.List(r.Context())
		if err != nil {
			return err
		}
		return r.show(runs)
	case r.expect != "":
		return job.RunTask(r.Context(), r.expect)
	default:
		finished, err = job.Run(r.Context())
	}
	return showSweep(r.Command, finished, r.folder.Path, err)
}

func (r *runCommand) load(name string) (*spec.Experiment, error) {
	if name == "-" {
		return spec.Read(r.InOrStdin(), r.origin, r.sets...)
	}
	return spec.Load(name, r.sets...)
}
