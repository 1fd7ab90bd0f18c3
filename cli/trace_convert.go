package cli

import (
	"os"

	"github.com/spf13/cobra"

	"github.com/dbsim/dbsim/internal/input/usererr"
)

func init() { traceCommands = append(traceCommands, newTraceConvert) }

func newTraceConvert() *cobra.Command {
	command := &cobra.Command{
		Use:   "convert TRACE",
		Short: "Write a trace in another format",
		Long: `Reads a trace, or standard input for "-", and writes it again. The extension of
--out chooses the format (.txt, .csv, .oracleGeneral, or else dbsim's own) and
the compression (.gz, .zst, .xz). Whatever the format has no room for is named
on standard error. The input is never overwritten.`,
		Example: `  dbsim trace convert OLTP.lis.zst --out oltp.txt.gz
  dbsim trace convert pages.csv --page-column block --out pages.dbsim
  dbsim trace convert hm_0.csv --page-size 8192 --to csv`,
		Args: oneArgument(traceArgument, "name the file to write with --out"),
	}
	write, out := addTraceOutputFlags(command)
	open := addTraceFlags(command)
	command.RunE = func(_ *cobra.Command, args []string) error {
		if isInput(command, args[0], *out) {
			return usererr.At(*out, 0, "is the input as well; give --out another name")
		}
		reader, err := open(args[0])
		if err != nil {
			return err
		}
		defer reader.Close() //nolint:errcheck // only read
		return write(reader)
	}
	return command
}

// isInput reports whether out is the file being read, under whatever name.
func isInput(command *cobra.Command, in, out string) bool {
	input, inputErr := os.Stat(in)
	if stdin, isFile := command.InOrStdin().(*os.File); in == "-" && isFile {
		input, inputErr = stdin.Stat()
	}
	output, outputErr := os.Stat(out)
	return inputErr == nil && outputErr == nil && input.Mode().IsRegular() && os.SameFile(input, output)
}
