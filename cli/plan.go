package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/dbsim/dbsim/internal/output/progress"
	"github.com/dbsim/dbsim/internal/sweep/build"
	"github.com/dbsim/dbsim/internal/sweep/querystats"
	"github.com/dbsim/dbsim/internal/sweep/spec"
)

func init() { commands = append(commands, newPlan) }

func newPlan() *cobra.Command {
	command := &cobra.Command{
		Use:   "plan EXPERIMENT",
		Short: "Show the reference patterns, set sizes and hot set of an experiment's queries",
		Long: `Show the hints that the managers QLS and HOT get for each query of an experiment: the
query's hot set, and for each file a reference pattern, a locality set's size and its policy.`,
		Example: `  dbsim plan m1
  dbsim plan my.yaml --format csv
  dbsim plan thesis/appendix-a --out appendix`,
		Args:              oneArgument(experimentArgument, "give each override with a --set of its own"),
		ValidArgsFunction: completeExperiment,
	}
	sets := command.Flags().StringArray("set", nil, "override a `key=value` of the experiment")
	folder := addFolderFlags(command, "", "also plot inter-reference intervals and working set functions into this `folder`")
	show := addFormatFlag(command)
	command.RunE = func(_ *cobra.Command, args []string) error {
		// The pool is of no interest here, and must not be refused as too small.
		e, err := spec.Load(args[0], append(*sets, "buffer.manager=lru", "writes.db_cache=false", "writes.abort_rate=0")...)
		if err != nil {
			return err
		}
		if e.Protect(&folder.Guard); folder.Path != "" {
			if err := folder.Check(querystats.Layout); err != nil {
				return err
			}
		}
		plan, err := (&build.Planner{AllHints: true, Log: command.ErrOrStderr()}).Plan(command.Context(), e)
		if err != nil {
			return err
		}
		queries := querystats.Of(plan.Workloads())
		status := progress.Show(command.ErrOrStderr(), "Counting the references")
		files := querystats.Files(queries)
		status.Stop()
		if err := show(files); err != nil || folder.Path == "" {
			return err
		}
		status = progress.Show(command.ErrOrStderr(), "Measuring the working sets")
		paths, err := folder.Save(querystats.Layout, querystats.Analyze(queries).Contents())
		status.Stop()
		for _, path := range paths {
			fmt.Fprintln(command.ErrOrStderr(), "Wrote", path)
		}
		return err
	}
	return command
}
