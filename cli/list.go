package cli

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/dbsim/dbsim/cli/internal/catalog"
	"github.com/dbsim/dbsim/internal/input/suggest"
	"github.com/dbsim/dbsim/internal/input/usererr"
)

func init() { commands = append(commands, newList) }

func newList() *cobra.Command {
	var names []string
	for _, topic := range catalog.Topics() {
		names = append(names, topic.Name)
	}
	command := &cobra.Command{
		Use:   "list [" + strings.Join(names, "|") + "]",
		Short: "List presets, managers, hardware, generators, formats and keys",
		Example: `  dbsim list
  dbsim list managers
  dbsim list keys --format csv`,
		Args:      cobra.MaximumNArgs(1),
		ValidArgs: names,
	}
	show := addFormatFlag(command)
	command.RunE = func(_ *cobra.Command, args []string) error {
		if len(args) == 0 {
			return show(catalog.Overview())
		}
		at := slices.Index(names, strings.ToLower(args[0]))
		if at < 0 {
			return usererr.Errorf("there is no list of %.60q; %s", args[0], suggest.Mend(args[0], names))
		}
		return show(catalog.Topics()[at].Table())
	}
	return command
}
