package cli

import (
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/dbsim/dbsim/cli/internal/traceinfo"
	"github.com/dbsim/dbsim/internal/input/usererr"
	"github.com/dbsim/dbsim/internal/output/table"
	"github.com/dbsim/dbsim/internal/sweep/fromtrace"
	"github.com/dbsim/dbsim/trace"
)

func init() { traceCommands = append(traceCommands, newTraceInfo) }

func newTraceInfo() *cobra.Command {
	command := &cobra.Command{
		Use:   "info TRACE...",
		Short: "Show how traces are read, and what they hold",
		Long: `Reads each trace to its end, or standard input for "-", and prints its format
and counts. A cell is empty where the trace does not record the field.

With --hints it shows instead how the trace would serve as a workload: how it is
cut into queries, and what profiling derives for HOT and QLS.`,
		Example: `  dbsim trace info OLTP.lis.zst
  dbsim trace info pages.csv --page-column block --files
  dbsim trace info OLTP.lis.zst --hints --length 1000 --max-frames 100`,
		Args: someArguments(traceArgument),
	}
	printTable := addFormatFlag(command)
	byFile := command.Flags().Bool("files", false, "count each file of the trace")
	hints := command.Flags().Bool("hints", false, "show the hints that are derived when the trace is a workload")
	command.MarkFlagsMutuallyExclusive("files", "hints")
	open := addTraceFlags(command)
	workloadSettings := addSettingFlags(command, fromtrace.Params())

	addTrace := func(result *table.Table, path string) error {
		reader, err := open(path)
		if err != nil {
			return err
		}
		defer reader.Close() //nolint:errcheck // only read
		name, source := traceLabel(path), watch(command, "Reading", reader)
		if *hints {
			queries, err := fromtrace.New(filepath.Base(name), source, workloadSettings())
			if err != nil {
				return err
			}
			if err := trace.EachBatch(queries, func([]trace.Event) error { return nil }); err != nil {
				return err
			}
			derived := queries.Derived()
			result.Columns, result.Rows = derived.Columns, append(result.Rows, derived.Rows...)
			result.Notes = append(result.Notes, derived.Notes...)
			return nil
		}
		summary, err := traceinfo.Read(source)
		if err == nil && *byFile {
			summary.AddFiles(result, name)
		} else if err == nil {
			summary.AddOverview(result, name, reader.Reader)
		}
		return err
	}
	command.RunE = func(_ *cobra.Command, paths []string) error {
		for _, spec := range fromtrace.Params() {
			if name := flagName(spec); command.Flags().Changed(name) && !*hints {
				return usererr.Errorf("--%s applies only with --hints", name)
			}
		}
		result := traceinfo.NewOverview()
		if *byFile {
			result = traceinfo.NewFileList()
		}
		for _, path := range paths {
			if err := addTrace(result, path); err != nil {
				return err
			}
		}
		return printTable(result)
	}
	return command
}
