package cli

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/dbsim/dbsim/bufmgr"
	"github.com/dbsim/dbsim/internal/input/sizes"
	"github.com/dbsim/dbsim/internal/input/usererr"
	"github.com/dbsim/dbsim/internal/output"
	"github.com/dbsim/dbsim/internal/output/progress"
	"github.com/dbsim/dbsim/internal/replay"
	"github.com/dbsim/dbsim/internal/replay/study"
	"github.com/dbsim/dbsim/param"
)

func init() { commands = append(commands, newReplay) }

// replayer is the replay command's flags.
type replayer struct {
	command  *cobra.Command
	request  replay.Request
	settings func() param.Values
	inputs   *inputFlags
	baseline string
	folder   *output.Folder
	noFiles  bool
	steps    bool
}

func newReplay() *cobra.Command {
	command := &cobra.Command{
		Use:   "replay TRACE...",
		Short: "Count each policy's misses and miss ratio on traces, without timing",
		Long: `Plays a trace, a capture's folder, or standard input for "-", through each policy at each
size, from an empty pool. Prints exact counts, and writes them with plots and a page to a folder.

Several traces, a folder of them, or --baseline make a study, which compares the policies
across the traces. Given again, it plays only the runs that its folder lacks.

'dbsim list managers' shows the policies, and 'dbsim list parameters' their parameters.`,
		Example: `  dbsim replay OLTP.lis.zst --policy all --frames 1000,5%
  dbsim replay traces/ --policy lru,arc,s3fifo --frames 1%,10% --baseline lru
  dbsim replay pages.csv --policy lru,lru-k --set lru-k.k=2..4 --frames 100,1000,10_000
  dbsim replay P3.lis.zst --policy lru --frames 1% --prefetch 0,8 --prepurge off,75%
  dbsim replay exercise.txt --policy fifo --frames 3 --steps
  zcat trace.gz | dbsim replay - --policy opt,2q:in=10% --frames 1..32 --format csv`,
		Args: cobra.MatchAll(someArguments(inputArgument), refuseStrayItems),
	}
	r := &replayer{command: command}
	flags := command.Flags()
	flags.StringArrayVar(&r.request.Policies, "policy", []string{"lru"}, "`policies` to play, each NAME or NAME:PARAMETER=VALUE, or all")
	flags.StringArrayVar(&r.request.Frames, "frames", []string{"1%,2%,5%,10%,20%,50%"}, "pool `sizes`: counts, bytes such as 64MB, ranges such as 1..32, or shares of the distinct pages")
	flags.Lookup("frames").DefValue = r.request.Frames[0] // without the brackets and quotes of an array
	flags.StringArrayVar(&r.request.Settings, "set", nil, "sweep a parameter, as in `lru-k.k=2,3`; may be given again")
	flags.StringArrayVar(&r.request.Prefetch, "prefetch", nil, "numbers of `pages` to read ahead in a sequential run; 0 is off")
	flags.StringArrayVar(&r.request.Prepurge, "prepurge", nil, "`depths` in the pool, up to 100%, for pages that a run has left behind, or off")
	flags.StringVar(&r.baseline, "baseline", "", "the `policy`, among those played, to compare the others with")
	r.settings = addSettingFlags(command, replay.Params())
	r.folder = addFolderFlags(command, "", "`folder` for results.csv, the plots and report.html, or an .html file for the page alone (default results/replay-TRACE, or results/study)")
	flags.BoolVar(&r.noFiles, "no-files", false, "only print the table")
	command.MarkFlagsMutuallyExclusive("out", "no-files")
	flags.BoolVar(&r.steps, "steps", false, "print each reference, with hit or miss, the victim and the pool's contents; write no files")
	command.MarkFlagsMutuallyExclusive("out", "steps")
	command.MarkFlagsMutuallyExclusive("baseline", "steps")
	addFormatFlag(command)
	r.inputs = newInputFlags(command)
	cobra.CheckErr(command.RegisterFlagCompletionFunc("policy", completePolicies))

	command.RunE = func(_ *cobra.Command, args []string) error {
		if r.steps {
			return r.showSteps(args)
		}
		if r.isStudy(args) {
			return r.study(args)
		}
		return r.one(args[0])
	}
	return command
}

// refuseStrayItems catches a list that was written with spaces, whose later items would be taken for traces.
func refuseStrayItems(_ *cobra.Command, args []string) error {
	if len(args) == 1 {
		return nil
	}
	for _, arg := range args {
		first, _, _ := strings.Cut(arg, ",")
		_, noPolicy := replay.ParsePolicy(first)
		_, noSize := sizes.Parse(first)
		_, noAmount := sizes.ParseBytes(first)
		_, noFile := os.Lstat(arg)
		if noFile != nil && (noPolicy == nil || noSize == nil || noAmount == nil) {
			return fmt.Errorf("there is no such file, so %.60q is one too many; join the items of a list with commas, as in --policy lru,arc", arg)
		}
	}
	return nil
}

func (r *replayer) config(paths []string) (config replay.Config, err error) {
	request := r.request
	request.Frames, err = r.inputs.frames(request.Frames, paths...)
	if err != nil {
		return config, err
	}
	return request.Config(r.settings())
}

// one replays a single trace.
func (r *replayer) one(path string) error {
	config, err := r.config([]string{path})
	if err != nil {
		return err
	}
	name := filepath.Base(traceLabel(path))
	r.folder.Path = cmp.Or(r.folder.Path, output.DefaultPath(output.ReplayName(name)))
	if err := r.inputs.protect(&r.folder.Guard, path); err != nil {
		return err
	}
	if !r.noFiles && study.IsIn(r.folder.Path) {
		return usererr.At(r.folder.Path, 0, "holds a study of traces; give --out another folder, or add --baseline to replace that study")
	}
	if err := config.CheckOutput(*r.folder, 0); err != nil && !r.noFiles {
		return err
	}
	reader, err := r.inputs.openInput(path)
	if err != nil {
		return err
	}
	defer reader.close() //nolint:errcheck // only read
	if err := config.CheckOutput(*r.folder, reader.Fields()); err != nil && !r.noFiles {
		return err
	}
	meter := progress.Start(r.command.ErrOrStderr(), "Played", "runs")
	config.Progress = meter.Set
	outcome, err := replay.Run(r.command.Context(), watch(r.command, "Reading", reader), config)
	meter.Stop()
	if err != nil {
		return err
	}
	if err := showTable(r.command, outcome.Table()); err != nil {
		return err
	}
	if !r.noFiles {
		page, err := outcome.Save(*r.folder, name, r.inputs.assumed()...)
		if err != nil {
			return fmt.Errorf("%w; choose another folder with --out, or write nothing with --no-files", err)
		}
		fmt.Fprintln(r.command.ErrOrStderr(), "Wrote", page)
	}
	return outcome.Err()
}

// showSteps prints a row for each reference of a single trace.
func (r *replayer) showSteps(paths []string) error {
	if r.isStudy(paths) {
		return usererr.Errorf("--steps follows one trace, not several or a folder of them")
	}
	config, err := r.config(paths)
	if err != nil {
		return err
	}
	reader, err := r.inputs.openInput(paths[0])
	if err != nil {
		return err
	}
	defer reader.close() //nolint:errcheck // only read
	steps, outcome, err := replay.Steps(r.command.Context(), watch(r.command, "Reading", reader), config, reader.pageID)
	if err != nil {
		return err
	}
	if err := showTable(r.command, steps); err != nil {
		return err
	}
	return outcome.Err()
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
