package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/dbsim/dbsim/internal/capture"
	"github.com/dbsim/dbsim/internal/capture/postgres"
	"github.com/dbsim/dbsim/internal/input/textfile"
	"github.com/dbsim/dbsim/param"
)

func init() {
	captureCommands = append(captureCommands, newCapturePostgres, newPostgresScript, newPostgresCatalog)
}

const postgresExample = `  dbsim trace capture postgres-script 15 > probes.bt
  sudo BPFTRACE_PERF_RB_PAGES=4096 bpftrace -o probes.txt probes.bt    # Ctrl-C after your statements
  dbsim trace capture postgres-catalog | psql -X -q -d shop > catalog.csv
  dbsim trace capture postgres probes.txt --catalog catalog.csv --out captured`

func newCapturePostgres() *cobra.Command {
	command := &cobra.Command{
		Use:   "postgres PROBE-OUTPUT",
		Short: "Import what PostgreSQL's buffer probes printed",
		Long: `Reads the output of the script that "postgres-script" prints, or standard input for
"-", and sorts the references of all backends into their statements, hits included.
A comment such as "/* name: lookup */" at the start of a statement names it.`,
		Example: postgresExample,
		Args:    oneArgument("a file of probe output", "name the catalog with --catalog"),
	}
	catalog := command.Flags().String("catalog", "", "`file` with the names, kinds and sizes of the relations; see postgres-catalog")
	inputs := func(args []string) []string { return []string{args[0], *catalog} }
	makeCapturing(command, inputs, func(args []string, cpu param.Value) (*capture.Recording, error) {
		request := postgres.Request{Probes: command.InOrStdin(), Name: traceLabel(args[0]), Catalog: *catalog, CPU: cpu}
		if args[0] != "-" {
			file, err := textfile.Open(args[0])
			if err != nil {
				return nil, err
			}
			defer file.Close() //nolint:errcheck // only read
			request.Probes = file
		}
		return postgres.Import(command.Context(), request)
	})
	return command
}

func newPostgresScript() *cobra.Command {
	command := &cobra.Command{
		Use:   "postgres-script VERSION",
		Short: "Print the bpftrace script for a version of PostgreSQL",
		Long: `Prints a bpftrace script that records the buffer references of every backend. The
server must be built with --enable-dtrace, and "postgres -V" gives its version.
The script follows the probes' definitions, but dbsim's tests do not run it.`,
		Example: postgresExample,
		Args:    oneArgument("the server's major version, such as 15", "name the program with --binary"),
	}
	var script postgres.Script
	command.Flags().StringVar(&script.Binary, "binary", "", "`path` of the server's program (default /usr/lib/postgresql/VERSION/bin/postgres)")
	command.Flags().BoolVar(&script.OldBpftrace, "old-bpftrace", false, "suit bpftrace before 0.24, which cannot see new pages or the server's hits")
	command.RunE = func(_ *cobra.Command, args []string) error {
		script.Server = args[0]
		return script.Write(command.OutOrStdout())
	}
	return command
}

func newPostgresCatalog() *cobra.Command {
	return &cobra.Command{
		Use:     "postgres-catalog",
		Short:   "Print the SQL that lists a PostgreSQL database's files",
		Long:    `Prints a query for psql, whose output is the --catalog of "dbsim trace capture postgres". It only reads.`,
		Example: postgresExample,
		Args:    cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			_, err := fmt.Fprint(command.OutOrStdout(), postgres.CatalogQuery)
			return err
		},
	}
}
