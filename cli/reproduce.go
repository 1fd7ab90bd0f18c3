package cli

import (
	"cmp"
	"fmt"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/dbsim/dbsim/internal/output"
	"github.com/dbsim/dbsim/internal/output/progress"
	"github.com/dbsim/dbsim/internal/sweep/runner"
	"github.com/dbsim/dbsim/internal/sweep/store"
	"github.com/dbsim/dbsim/internal/thesis"
	"github.com/dbsim/dbsim/param"
)

func init() { commands = append(commands, newReproduce) }

func newReproduce() *cobra.Command {
	command := &cobra.Command{
		Use:   "reproduce",
		Short: "Run every experiment of Chou's thesis, and compare with his curves and claims",
		Long: `Run every experiment of chapter 4 and appendix A of Chou's thesis. Write the
figures with his published points on them, their data, curves.csv (our error at
each point), scorecard.csv and report.html.

Given again, the command makes only the runs that are missing. A claim that is
not reproduced is a result, and does not change the exit code.`,
		Example: `  dbsim reproduce
  dbsim reproduce --out other --set seed=2 --set hardware.quantum=10ms`,
		Args: cobra.NoArgs,
	}
	folder := addFolderFlags(command, output.DefaultPath("thesis"), "output `folder`")
	sets := command.Flags().StringArray("set", nil, "override a `key=value` in every experiment")
	jobs := addSettingFlag(command, param.Spec{Name: "jobs", Help: "`number` of runs at a time (default one for each core)", Kind: param.Count, Min: 1, Max: 4096})
	show := addFormatFlag(command)
	command.RunE = func(*cobra.Command, []string) error {
		local := runner.Runner{Folder: store.Folder(filepath.Clean(folder.Path)), Jobs: jobs.Int(), Log: command.ErrOrStderr()}
		if err := cmp.Or(folder.Check(thesis.Layout()), local.Folder.Check(folder.Guard)); err != nil {
			return err
		}
		study, err := thesis.Run(command.Context(), local, *sets)
		if err != nil {
			return err
		}
		status := progress.Show(command.ErrOrStderr(), "Drawing the figures")
		err = study.Save(*folder)
		status.Stop()
		if err != nil {
			return err
		}
		err = show(study.Scorecard())
		fmt.Fprintln(command.ErrOrStderr(), "Wrote the figures, their data, curves.csv, scorecard.csv and", filepath.Join(folder.Path, "report.html"))
		return err
	}
	return command
}
