package cli

import (
	"github.com/spf13/cobra"

	"github.com/dbsim/dbsim/cli/internal/catalog"
)

// version is set for a release with -ldflags "-X github.com/dbsim/dbsim/cli.version=v1.2.3".
var version string

func init() { commands = append(commands, newVersion) }

func newVersion() *cobra.Command {
	command := &cobra.Command{
		Use:     "version",
		Short:   "Print the versions of dbsim, its model and its file formats",
		Example: "  dbsim version --format json",
		Args:    cobra.NoArgs,
	}
	show := addFormatFlag(command)
	command.RunE = func(*cobra.Command, []string) error { return show(catalog.Versions(version)) }
	return command
}
