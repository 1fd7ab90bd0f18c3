package cli

import (
	"cmp"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/dbsim/dbsim/bufmgr"
	"github.com/dbsim/dbsim/internal/output"
	"github.com/dbsim/dbsim/internal/output/progress"
	"github.com/dbsim/dbsim/internal/replay"
)

func init() { commands = append(commands, newReplay) }

func newReplay() *cobra.Command {
	command := &cobra.Command{
		Use:   "replay TRACE",
		Short: "Count each policy's misses on a trace, without timing",
		Long: `Plays a trace, a capture's folder, or standard input for "-", through each policy at each
size, from an empty pool. Prints exact counts, and writes them with plots and a page to a folder.

'dbsim list managers' shows the policies, and 'dbsim list parameters' their parameters.`,
		Example: `  dbsim replay OLTP.lis.zst --policy all --frames 1000,5%
  dbsim replay pages.csv --policy lru,lru-k --set lru-k.k=2..4 --frames 100,1000,10_000
  dbsim replay P3.lis.zst --policy lru --frames 1% --prefetch 0,8 --prepurge off,75%
  zcat trace.gz | dbsim replay - --policy opt,2q:in=10% --frames 1..32 --format csv`,
		Args: oneArgument(inputArgument, "join the items of a list with commas, as in --policy lru,arc"),
	}
	var request replay.Request
	flags := command.Flags()
	flags.StringArrayVar(&request.Policies, "policy", []string{"lru"}, "`policies` to play, each NAME or NAME:PARAMETER=VALUE, or all")
	flags.StringArrayVar(&request.Frames, "frames", []string{"1%,2%,5%,10%,20%,50%"}, "pool `sizes`: counts, bytes such as 64MB, ranges such as 1..32, or shares of the distinct pages")
	flags.StringArrayVar(&request.Settings, "set", nil, "sweep a parameter, as in `lru-k.k=2,3`; may be given again")
	flags.StringArrayVar(&request.Prefetch, "prefetch", nil, "numbers of `pages` to read ahead in a sequential run; 0 is off")
	flags.StringArrayVar(&request.Prepurge, "prepurge", nil, "`depths` in the pool, up to 100%, for pages that a run has left behind, or off")
	settings := addSettingFlags(command, replay.Params())
	folder := addFolderFlags(command, "", "`folder` for results.csv, the plots and report.html, or an .html file for the page alone (default results/replay-TRACE)")
	noFiles := flags.Bool("no-files", false, "only print the table")
	command.MarkFlagsMutuallyExclusive("out", "no-files")
	printTable := addFormatFlag(command)
	inputs := newInputFlags(command)
	cobra.CheckErr(command.RegisterFlagCompletionFunc("policy", completePolicies))

	command.RunE = func(_ *cobra.Command, args []string) (err error) {
		if request.Frames, err = inputs.frames(request.Frames, args[0]); err != nil {
			return err
		}
		config, err := request.Config(settings())
		if err != nil {
			return err
		}
		name := filepath.Base(traceLabel(args[0]))
		folder.Path = cmp.Or(folder.Path, output.DefaultPath(output.ReplayName(name)))
		if err := inputs.protect(&folder.Guard, args[0]); err != nil {
			return err
		}
		if err := config.CheckOutput(*folder, 0); err != nil && !*noFiles {
			return err
		}
		reader, err := inputs.openInput(args[0])
		if err != nil {
			return err
		}
		defer reader.close() //nolint:errcheck // only read
		if err := config.CheckOutput(*folder, reader.Fields()); err != nil && !*noFiles {
			return err
		}
		meter := progress.Start(command.ErrOrStderr(), "Played", "runs")
		config.Progress = meter.Set
		outcome, err := replay.Run(command.Context(), watch(command, "Reading", reader), config)
		meter.Stop()
		if err != nil {
			return err
		}
		if err := printTable(outcome.Table()); err != nil {
			return err
		}
		if !*noFiles {
			path, err := outcome.Save(*folder, name, inputs.assumed()...)
			if err != nil {
				return fmt.Errorf("%w; choose another folder with --out, or write nothing with --no-files", err)
			}
			fmt.Fprintln(command.ErrOrStderr(), "Wrote", path)
		}
		return outcome.Err()
	}
	return command
}

// completePolicies completes the last name of a list.
func completePolicies(_ *cobra.Command, _ []string, typed string) ([]string, cobra.ShellCompDirective) {
	before := typed[:strings.LastIndex(typed, ",")+1]
	names := []string{before + "all\tevery policy"}
	for _, spec := range bufmgr.Specs() {
		names = append(names, before+spec.Name+"\t"+spec.Summary)
	}
	return names, cobra.ShellCompDirectiveNoFileComp
}
