package cli

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/dbsim/dbsim/internal/output/table"
	"github.com/dbsim/dbsim/internal/replay/study"
	"github.com/dbsim/dbsim/internal/sweep/report"
	"github.com/dbsim/dbsim/internal/sweep/store"
)

func init() { commands = append(commands, newReport) }

func newReport() *cobra.Command {
	command := &cobra.Command{
		Use:   "report DIR...",
		Short: "Merge finished runs, and redraw tables, plots and the page",
		Long: `Merge the folders that dbsim run wrote, and write results.csv, the plots and the page anew.
It does the same for studies of many traces, which dbsim replay wrote.

It simulates nothing and needs neither the experiment nor its traces. If runs are
missing or failed, it reports the others, names those, and exits with 1.`,
		Example: `  dbsim report results/m1 --plot pdf
  dbsim report results/m1 --baseline buffer.manager=clock --format latex
  dbsim report part0 part1 part2 --out merged`,
		Args: someArguments("the folder that dbsim run wrote"),
		ValidArgsFunction: func(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
			return nil, cobra.ShellCompDirectiveFilterDirs
		},
	}
	folder := addFolderFlags(command, "", "output `folder` (default the first DIR)")
	cobra.CheckErr(command.MarkFlagDirname("out"))
	addFormatFlag(command)
	baseline := command.Flags().StringArray("baseline", nil, "compare the runs with those that have this `key=value`, or a study's policies with this one")
	command.RunE = func(_ *cobra.Command, args []string) error {
		folder.Path = cmp.Or(folder.Path, args[0])
		if slices.ContainsFunc(args, study.IsIn) {
			return reportStudy(command, args, strings.Join(*baseline, ","), folder)
		}
		merged, err := report.Merge(args, *baseline, *folder, command.ErrOrStderr())
		return showSweep(command, merged, folder.Path, err)
	}
	return command
}

// showSweep prints a sweep's findings, its table and where its files are. Standard output has only the table, since
// scripts read it. A sweep that ended with a failure is shown as far as it got, and the failure is passed on.
func showSweep(command *cobra.Command, s *store.Sweep, folder string, failure error) error {
	if s == nil {
		return failure
	}
	log := command.ErrOrStderr()
	if formatOf(command) == table.Aligned {
		if findings := report.Headlines(s); len(findings) > 0 {
			fmt.Fprintf(log, "%s\n\n", strings.Join(findings, "\n"))
		}
	}
	if err := errors.Join(failure, showTable(command, report.For(s, formatOf(command)))); err != nil {
		return err
	}
	fmt.Fprintf(log, "Wrote %d of %d runs to %s; open %s for the plots.\n",
		len(s.Finished()), len(s.Runs), filepath.Join(folder, "results.csv"), filepath.Join(folder, "report.html"))
	return nil
}
