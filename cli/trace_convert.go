package cli

import (
	"github.com/spf13/cobra"
)

func init() { traceCommands = append(traceCommands, newTraceConvert) }

func newTraceConvert() *cobra.Command {
	command := &cobra.Command{
		Use:   "convert TRACE",
		Short: "Write a trace in another format",
		Long: `Reads a trace, or standard input for "-", and writes it again. The extension of
--out chooses the format (.txt, .csv, .oracleGeneral, or else dbsim's own) and
the compression (.gz, .zst, .xz). Whatever the format has no room for is named
on standard error. The input is never overwritten, and a file that is no trace
only with --force.`,
		Example: `  dbsim trace convert OLTP.lis.zst --out oltp.txt.gz
  dbsim trace convert pages.csv --page-column block --out pages.dbsim
  dbsim trace convert hm_0.csv --page-size 8192 --to csv`,
		Args: oneArgument(traceArgument, "name the file to write with --out"),
	}
	out := addTraceOutputFlags(command)
	open := addTraceFlags(command)
	command.RunE = func(_ *cobra.Command, args []string) error {
		if err := out.check(args[0]); err != nil {
			return err
		}
		reader, err := open(args[0])
		if err != nil {
			return err
		}
		defer reader.Close() //nolint:errcheck // only read
		return out.write(reader)
	}
	return command
}
