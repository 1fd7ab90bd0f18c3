package cli

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/dbsim/dbsim/internal/output/chart"
	"github.com/dbsim/dbsim/internal/output/table"
	"github.com/dbsim/dbsim/internal/sweep/report"
	"github.com/dbsim/dbsim/internal/sweep/store"
)

func init() { commands = append(commands, newReport) }

func newReport() *cobra.Command {
	command := &cobra.Command{
		Use:   "report DIR...",
		Short: "Merge finished runs, and redraw tables, plots and the page",
		Long: `Merge the folders that dbsim run wrote, and write results.csv, the plots and the page anew.

It simulates nothing and needs neither the experiment nor its traces. If runs are
missing or failed, it reports the others, names those, and exits with 1.`,
		Example: `  dbsim report results/m1 --plot pdf
  dbsim report part0 part1 part2 --out merged`,
		Args: someArguments("the folder that dbsim run wrote"),
		ValidArgsFunction: func(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
			return nil, cobra.ShellCompDirectiveFilterDirs
		},
	}
	out := command.Flags().String("out", "", "output `folder` (default the first DIR)")
	cobra.CheckErr(command.MarkFlagDirname("out"))
	output := addSweepOutput(command)
	command.RunE = func(_ *cobra.Command, args []string) error {
		into := store.Folder(cmp.Or(*out, args[0]))
		var folders []store.Folder
		for _, arg := range args {
			folders = append(folders, store.Folder(arg))
		}
		sweep, unusable, err := store.Merge(folders, into)
		if err != nil {
			return err
		}
		for _, err := range unusable {
			fmt.Fprintf(command.ErrOrStderr(), "warning: %v\n", err)
		}
		err = output.publish(sweep, into)
		return errors.Join(sweep.Incomplete(), err)
	}
	return command
}

// sweepOutput is how run and report show a sweep.
type sweepOutput struct {
	command *cobra.Command
	print   func(*table.Table) error
	formats *[]chart.Format
}

func addSweepOutput(command *cobra.Command) sweepOutput {
	return sweepOutput{command, addFormatFlag(command), addPlotFlag(command)}
}

// publish writes the folder's files first, since a closed pipe ends the process.
func (o sweepOutput) publish(sweep *store.Sweep, folder store.Folder) error {
	paths, unwritten := report.Publish(sweep, folder, *o.formats)
	unprinted := o.print(report.For(sweep, table.Format(o.command.Flag("format").Value.String())))
	if len(paths) > 0 {
		fmt.Fprintf(o.command.ErrOrStderr(), "Wrote %d of %d runs to %s.\n", len(sweep.Finished()), len(sweep.Runs), strings.Join(paths, ", "))
	}
	return errors.Join(unwritten, unprinted)
}
