package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/dbsim/dbsim/configs"
	"github.com/dbsim/dbsim/internal/output/overwrite"
	"github.com/dbsim/dbsim/internal/sweep/spec"
)

func init() { commands = append(commands, newInit, newSchema) }

func newInit() *cobra.Command {
	command := &cobra.Command{
		Use:   "init [FILE]",
		Short: "Write an experiment file to start from",
		Long:  "Write a small experiment, with every key and its help, to FILE (default experiment.yaml; - is standard output).\nA file that exists is replaced only with --force.",
		Example: `  dbsim init
  dbsim init mine.yaml --from m1`,
		Args: cobra.MaximumNArgs(1),
	}
	from := command.Flags().String("from", "", "copy this `preset` instead")
	cobra.CheckErr(command.RegisterFlagCompletionFunc("from", cobra.FixedCompletions(configs.Names(), cobra.ShellCompDirectiveNoFileComp)))
	var guard overwrite.Guard
	addForceFlag(command, &guard)
	command.RunE = func(_ *cobra.Command, args []string) (err error) {
		path, text := append(args, "experiment.yaml")[0], spec.Template()
		if *from != "" {
			if text, err = spec.Preset(*from); err != nil {
				return err
			}
		}
		if path == "-" {
			_, err = command.OutOrStdout().Write(text)
		} else if err = spec.Create(path, text, guard); err == nil {
			fmt.Fprintf(command.ErrOrStderr(), "Wrote %s. Run it with: dbsim run %[1]s\n", path)
		}
		return err
	}
	return command
}

func newSchema() *cobra.Command {
	return &cobra.Command{
		Use:     "schema",
		Short:   "Print the JSON Schema of experiment files, for an editor",
		Example: "  dbsim schema > experiment.schema.json",
		Args:    cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			_, err := command.OutOrStdout().Write(spec.Schema())
			return err
		},
	}
}
