package cli

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/dbsim/dbsim/internal/analysis"
	"github.com/dbsim/dbsim/internal/input/usererr"
	"github.com/dbsim/dbsim/internal/output"
	"github.com/dbsim/dbsim/param"
)

// addOptionFlags adds a measure's options, and returns the function that checks them.
// Those of text are lists, and a list given again is added to. The inputs are nil if no trace is read.
func addOptionFlags(command *cobra.Command, specs []param.Spec, inputs *inputFlags) func(paths []string) (analysis.Options, error) {
	var single []param.Spec
	lists := map[string]*[]string{}
	for _, spec := range specs {
		if spec.Kind == param.Text {
			lists[spec.Name] = command.Flags().StringArray(spec.Name, strings.Fields(strings.ReplaceAll(spec.Default, ",", " ")), spec.Help)
		} else {
			single = append(single, spec)
		}
	}
	gather := addSettingFlags(command, single)
	return func(paths []string) (_ analysis.Options, err error) {
		if frames := lists["frames"]; frames != nil && inputs != nil {
			if *frames, err = inputs.frames(*frames, paths...); err != nil {
				return analysis.Options{}, err
			}
		}
		values := gather()
		for name, list := range lists {
			if slices.Contains(*list, "") {
				return analysis.Options{}, usererr.Errorf("--%s is empty; give a list, or leave the flag out", name)
			}
			values[name], _ = param.Spec{Kind: param.Text}.Parse(strings.Join(*list, ",")) // any text parses
		}
		return analysis.NewOptions(values)
	}
}

// analysisInputs returns the function that
// turns paths into inputs, having checked that the folder can take what the measures find.
func analysisInputs(flags *inputFlags, folder *output.Folder, measures ...analysis.Measure) func(paths []string) ([]analysis.Input, error) {
	return func(paths []string) ([]analysis.Input, error) {
		if err := flags.protect(&folder.Guard, paths...); err != nil {
			return nil, err
		}
		inputs := make([]analysis.Input, len(paths))
		for i, path := range paths {
			if path == "-" && slices.Index(paths, "-") < i {
				return nil, usererr.Errorf(`standard input ("-") can be read only once`)
			}
			inputs[i] = analysis.Input{Path: path, Read: func(use func(analysis.Opened) error) error {
				reader, err := flags.openInput(path)
				if err != nil {
					return err
				}
				defer reader.close() //nolint:errcheck // only read
				// Some measures have files only if the trace has the columns for them.
				if err := analysis.CheckOutput(*folder, measures, len(paths), reader.Fields()); err != nil {
					return err
				}
				return use(analysis.Opened{Source: watch(flags.command, "Reading", reader), PageID: reader.pageID})
			}}
		}
		return inputs, analysis.CheckOutput(*folder, measures, len(paths), 0)
	}
}
