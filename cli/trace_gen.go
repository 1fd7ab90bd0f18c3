package cli

import (
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/dbsim/dbsim/internal/input/suggest"
	"github.com/dbsim/dbsim/internal/input/usererr"
	"github.com/dbsim/dbsim/param"
	"github.com/dbsim/dbsim/trace"
	"github.com/dbsim/dbsim/workload"
	"github.com/dbsim/dbsim/workload/generate"
)

func init() { traceCommands = append(traceCommands, newTraceGen) }

// maker is a generator, or a query of the thesis.
type maker struct {
	name, summary string
	params        []param.Spec
	inputs        []string
	source        func(settings map[string]string, seed uint64) (trace.Source, error)
}

func makers() []maker {
	var all []maker
	for _, g := range generate.All() {
		all = append(all, maker{g.Name, g.Summary, g.Params, g.Inputs, g.Source})
	}
	for _, name := range workload.ThesisNames() {
		source := func(settings map[string]string, _ uint64) (trace.Source, error) {
			values, err := param.Resolve(workload.ThesisSettings(), settings)
			if err != nil {
				return nil, usererr.Errorf("query %s: %w", name, err)
			}
			query, err := workload.Thesis(name, values)
			if err != nil {
				return nil, err
			}
			return query.Source(), nil
		}
		all = append(all, maker{name, "query " + name + " of Chou's study, with its hints and CPU times", workload.ThesisSettings(), nil, source})
	}
	return all
}

func findMaker(name string) (maker, error) {
	var names []string
	for _, m := range makers() {
		if names = append(names, m.name); strings.EqualFold(m.name, name) {
			return m, nil
		}
	}
	return maker{}, usererr.Errorf("unknown generator %.60q; %s", name, suggest.Mend(name, names))
}

func newTraceGen() *cobra.Command {
	command := &cobra.Command{
		Use:   "gen NAME",
		Short: "Generate a trace from a model, or export a query of the thesis",
		Long: `Writes a trace to standard output or to --out. The same settings and seed always
give the same trace. 'dbsim trace gen NAME --help' lists a generator's settings.`,
		Example: `  dbsim trace gen zipf --set pages=1e6 --set skew=0.9 --set references=5e6 --out zipf.txt.zst
  dbsim trace gen loop --set pages=1000 | dbsim analyze knees -
  dbsim trace gen fitted --set trace=OLTP.lis.zst --out lookalike.txt
  dbsim trace gen V --out query-v.dbsim`,
		Args: oneArgument("the name of a generator, such as zipf", "give settings with --set, and the file to write with --out"),
	}
	for _, m := range makers() {
		command.ValidArgs = append(command.ValidArgs, m.name+"\t"+m.summary)
	}
	sets := command.Flags().StringArray("set", nil, "a setting, as `key=value`; may be given again")
	seed := addSettingFlag(command, param.Spec{Name: "seed", Help: "`seed` of the random choices", Kind: param.Count, Default: "1"})
	out := addTraceOutputFlags(command)
	help := command.HelpFunc()
	command.SetHelpFunc(func(command *cobra.Command, args []string) {
		help(command, args)
		describeMakers(command.OutOrStdout(), command.Flags().Arg(0))
	})
	command.RunE = func(_ *cobra.Command, args []string) error {
		chosen, err := findMaker(args[0])
		if err != nil {
			return err
		}
		settings, err := splitSettings(*sets)
		if err != nil {
			return err
		}
		var inputs []string
		for _, key := range chosen.inputs {
			inputs = append(inputs, strings.TrimSpace(settings[key])) // as the generator reads it
		}
		if err := out.check(inputs...); err != nil {
			return err
		}
		source, err := chosen.source(settings, uint64(seed.Float()))
		if err != nil {
			return err
		}
		if fitted, ok := source.(interface{ Notes() []string }); ok {
			(&notebook{command: command}).add(inputs[0], fitted.Notes()...)
		}
		return out.write(source)
	}
	return command
}

func splitSettings(sets []string) (map[string]string, error) {
	settings := map[string]string{}
	for _, set := range sets {
		key, value, ok := strings.Cut(set, "=")
		if !ok {
			return nil, usererr.Errorf("--set %.60q has no value; write key=value, as in pages=1000", set)
		}
		key = strings.ReplaceAll(strings.ToLower(strings.TrimSpace(key)), "-", "_")
		if _, twice := settings[key]; twice {
			return nil, usererr.Errorf("--set gives %.60s twice; keep one", key)
		}
		settings[key] = value
	}
	return settings, nil
}

// describeMakers lists the settings of the named generator or, if there is none such, the generators.
func describeMakers(w io.Writer, name string) {
	columns := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	defer columns.Flush() //nolint:errcheck // help has nowhere to report to
	if chosen, err := findMaker(name); err == nil {
		fmt.Fprintf(columns, "\nSettings of %s, with their defaults (%s):\n", chosen.name, chosen.summary)
		for _, spec := range chosen.params {
			fmt.Fprintf(columns, "  %s\t%s\t%s\n", spec.Name, spec.Default, strings.ReplaceAll(spec.Help, "`", ""))
		}
		return
	}
	fmt.Fprintln(columns, "\nGenerators:")
	for _, m := range makers() {
		fmt.Fprintf(columns, "  %s\t%s\n", m.name, m.summary)
	}
}
