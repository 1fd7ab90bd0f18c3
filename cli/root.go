package cli

import (
	"errors"
	"slices"

	"github.com/spf13/cobra"

	"github.com/dbsim/dbsim/internal/input/suggest"
	"github.com/dbsim/dbsim/internal/input/usererr"
)

// Each command's file adds its constructor to one of these from init.
var commands, traceCommands []func() *cobra.Command

// newRoot builds the command tree. It calls started once flags and arguments are accepted.
func newRoot(started func()) *cobra.Command {
	root := &cobra.Command{
		Use:   "dbsim",
		Short: "Simulate buffer management in a multi-user database system",
		Long: `dbsim simulates a database server in which concurrent queries compete for the buffer
pool, the CPU and the disks. It reports throughput, latency and hit ratio.

The manual is docs/README.md in the source or the release archive. It starts with three tutorials.`,
		Example: `  dbsim run m1                                # six buffer managers in Chou's 1985 experiment
  dbsim lab                                   # the same in a browser, frame by frame
  dbsim replay trace.csv --policy lru,arc     # miss ratios of policies on your trace
  dbsim analyze trace.csv                     # its miss ratio curve, reuse distances and working set
  dbsim advise captured --target p99=20ms     # size a PostgreSQL that "dbsim trace capture" recorded`,
		SilenceErrors: true,
		SilenceUsage:  true,
		PersistentPreRunE: func(command *cobra.Command, _ []string) error {
			// Cobra checks these only after this hook.
			if err := errors.Join(command.ValidateRequiredFlags(), command.ValidateFlagGroups(), checkListFlags(command)); err != nil {
				return err
			}
			started()
			return nil
		},
	}
	root.SetFlagErrorFunc(mendUnknownFlag)
	groupFlagsInHelp(root)
	traces := newGroup("trace", "Generate, convert, describe and capture traces", traceCommands)
	root.AddCommand(traces)
	for _, build := range commands {
		root.AddCommand(build())
	}
	for _, command := range root.Commands() {
		if slices.Contains([]string{"trace", "replay", "analyze"}, command.Name()) {
			showActivity(command)
		}
	}
	return root
}

// newGroup builds a command that only holds others. Left to itself, cobra
// would answer a mistyped member with help and exit code 0.
func newGroup(name, short string, members []func() *cobra.Command) *cobra.Command {
	group := &cobra.Command{Use: name, Short: short, FParseErrWhitelist: cobra.FParseErrWhitelist{UnknownFlags: true}}
	var names []string
	for _, build := range members {
		member := build()
		group.AddCommand(member)
		names = append(names, member.Name())
	}
	group.RunE = func(command *cobra.Command, args []string) error {
		if len(args) == 0 {
			return command.Help()
		}
		return usererr.Errorf("%s has no command %q; %s", name, args[0], suggest.Mend(args[0], names))
	}
	return group
}
