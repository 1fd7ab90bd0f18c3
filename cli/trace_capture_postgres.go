package cli

import (
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/dbsim/dbsim/internal/capture"
	"github.com/dbsim/dbsim/internal/capture/postgres"
	"github.com/dbsim/dbsim/internal/capture/postgres/live"
	"github.com/dbsim/dbsim/internal/core/interrupt"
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
		Use:   "postgres {--dsn DSN --out FOLDER | PROBE-OUTPUT}",
		Short: "Record a running PostgreSQL, or import the output of bpftrace",
		Long: `With --dsn, records a running server on this machine through eBPF probes, and writes a
folder for "dbsim advise" or "dbsim run". It needs root and Linux; for a managed service,
record a restored copy under the same load. Start the load first. The probes can double
the CPU time of short transactions, so use --sample in production. Nothing in the server
is changed, and no value from a statement is written. A comment such as
"/* name: lookup */" names a transaction.

Without --dsn, imports the output of the bpftrace script that "postgres-script" prints,
from a file or from standard input ("-").`,
		Example: `  sudo dbsim trace capture postgres --dsn "dbname=shop user=me" --duration 30s --out captured
  sudo dbsim trace capture postgres --dsn "dbname=shop user=me" --duration 8h --sample 2% --out day

` + postgresExample,
		Args: postgresArguments,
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
	addLiveCapture(command)
	return command
}

// postgresArguments keeps the flags of the two ways apart.
func postgresArguments(command *cobra.Command, args []string) error {
	given := command.Flags().Changed
	if !given("dsn") {
		for _, name := range []string{"duration", "sample"} {
			if given(name) {
				return fmt.Errorf("--%s is for a running server; name it with --dsn", name)
			}
		}
		return oneArgument("--dsn for a running server, or a file of probe output", "name the catalog with --catalog")(command, args)
	}
	if len(args) > 0 { // not quoted, since it may be the part of a DSN that has the password
		return errors.New("--dsn takes no file or other argument; put the whole DSN in quotes")
	}
	for _, name := range []string{"catalog", "cpu", "group-similar", "to"} {
		if given(name) {
			return fmt.Errorf("--%s is for probe output, and does not go with --dsn; remove it", name)
		}
	}
	if out, _ := command.Flags().GetString("out"); !capture.IsFolder(out) {
		return errors.New("a running server is recorded into a folder; name one with --out, and end it with a slash if it has a dot")
	}
	return nil
}

// addLiveCapture has --dsn take over from the import, with the same --out, --force and --format.
func addLiveCapture(command *cobra.Command) {
	flags, importProbes := command.Flags(), command.RunE
	dsn := flags.String("dsn", "", "`connection` to the server, as for psql; PGPASSWORD and the like fill in the rest")
	duration := addSettingFlag(command, param.Spec{
		Name: "duration", Help: "`time` for which to record the server", Kind: param.Duration, Default: "30s",
		Min: float64(100 * time.Millisecond), Max: float64(31 * 24 * time.Hour),
	})
	sample := addSettingFlag(command, param.Spec{
		Name: "sample", Help: "`share` of the duration for which the probes are on, in short windows; use a few percent on a production server",
		Kind: param.Fraction, Default: "100%", Min: 1e-5, Max: 1,
	})
	command.RunE = func(command *cobra.Command, args []string) error {
		if !flags.Changed("dsn") {
			return importProbes(command, args)
		}
		request := live.Request{DSN: *dsn, Duration: duration.Duration(), Sample: sample.Float(), Log: command.ErrOrStderr()}
		request.Folder, _ = flags.GetString("out") // makeCapturing has added these
		request.Guard.Force, _ = flags.GetBool("force")
		ctx, stop := untilHangup(command.Context())
		defer stop()
		interrupt.Hold(ctx) // it saves what it has
		summary, err := live.Capture(ctx, request)
		if err != nil {
			return err
		}
		return showTable(command, summary)
	}
}

func newPostgresScript() *cobra.Command {
	command := &cobra.Command{
		Use:   "postgres-script VERSION",
		Short: "Print the bpftrace script for a version of PostgreSQL",
		Long: `Prints a bpftrace script that records the buffer references of every backend. The
server must be built with --enable-dtrace, and "postgres -V" gives its version.`,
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
