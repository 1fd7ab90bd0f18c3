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
// Those of text are lists, and a list given again is added to.
func addOptionFlags(command *cobra.Command, specs []param.Spec) func() (analysis.Options, error) {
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
	return func() (analysis.Options, error) {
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

// addInputFlags adds the flags for reading traces, and returns the function that
// turns paths into inputs, having checked that the folder can take what the measures find.
func addInputFlags(command *cobra.Command, folder *output.Folder, measures ...analysis.Measure) func(paths []string) ([]analysis.Input, error) {
	open := addTraceFlags(command)
	return func(paths []string) ([]analysis.Input, error) {
		protect(command, &folder.Guard, paths...)
		inputs := make([]analysis.Input, len(paths))
		for i, path := range paths {
			if path == "-" && slices.Index(paths, "-") < i {
				return nil, usererr.Errorf(`standard input ("-") can be read only once`)
			}
			inputs[i] = analysis.Input{Path: path, Read: func(use func(analysis.Opened) error) error {
				reader, err := open(path)
				if err != nil {
					return err
				}
				defer reader.Close() //nolint:errcheck // only read
				// Some measures have files only if the trace has the columns for them.
				if err := analysis.CheckOutput(*folder, measures, len(paths), reader.Fields()); err != nil {
					return err
				}
				return use(analysis.Opened{Source: interruptible{reader, command.Context()}, PageID: reader.PageID})
			}}
		}
		return inputs, analysis.CheckOutput(*folder, measures, len(paths), 0)
	}
}
