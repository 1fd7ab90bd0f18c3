package cli

import (
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/dbsim/dbsim/trace"
)

func init() { cobra.AddTemplateFunc("flagSections", flagSections) }

// groupFlagsInHelp applies to the commands below root too.
func groupFlagsInHelp(root *cobra.Command) {
	root.SetUsageTemplate(strings.Replace(root.UsageTemplate(), ".LocalFlags.FlagUsages", "flagSections .LocalFlags", 1))
}

// flagSections lists the flags for reading a trace last. They are many and seldom needed, and would bury a command's own.
func flagSections(all *pflag.FlagSet) string {
	if all.Lookup("trace-format") == nil {
		return all.FlagUsages()
	}
	isForReading := map[string]bool{}
	for _, spec := range trace.OptionSpecs() {
		isForReading[flagName(spec)] = true
	}
	own := pflag.NewFlagSet("", pflag.ContinueOnError)
	reading := pflag.NewFlagSet("", pflag.ContinueOnError)
	all.VisitAll(func(flag *pflag.Flag) {
		if isForReading[flag.Name] {
			reading.AddFlag(flag)
		} else {
			own.AddFlag(flag)
		}
	})
	return own.FlagUsages() + "\nFlags for reading a trace, where dbsim cannot tell by itself:\n" + reading.FlagUsages()
}
