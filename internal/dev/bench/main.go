// Bench measures dbsim against its speed targets, each beside its baseline in the same run.
//
//	go run ./internal/dev/bench [-cachesim PATH] [-library PATH] [-rows replay,curve]
//
// Every measurement is a process of its own, so that its peak memory is its own.
// The two sides of a ratio take turns, and the fastest of each is kept. A missed
// target is reported, but is no failure: timings depend on the machine.
//
// The rows replay and curve need libCacheSim built in Release, and are skipped without it. -cachesim
// names its cachesim, with distUtil beside it. -library names a program of your own that takes
// "TRACE oracleGeneral|txt POLICY FRAMES" and drives the library with a hash table sized to the pool.
// make bench takes these as CACHESIM and LIBRARY, and other flags as BENCHFLAGS. With both
// baselines it needs about 25 minutes and 3 GiB.
//
// dbsim is not built with profile-guided optimisation. That saves under a tenth of a timed
// run's instructions, and would make every first build compile twice.
package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/dbsim/dbsim/internal/core/memory"
	"github.com/dbsim/dbsim/internal/input/suggest"
	"github.com/dbsim/dbsim/internal/output/table"
)

// bench is the settings and the results so far.
type bench struct {
	self, dbsim, cachesim, library string
	dir                            string // for traces and outputs
	repeats                        int
	scale                          float64
	results                        table.Table
	progress                       io.Writer
}

var rows = []struct {
	name    string
	measure func(*bench) error
}{
	{"replay", (*bench).replay},
	{"curve", (*bench).curve},
	{"simulation", (*bench).simulation},
	{"capture", (*bench).capture},
	{"production", (*bench).production},
	{"huge", (*bench).huge},
	{"fill", (*bench).fill},
	{"reproduce", (*bench).reproduce},
	{"scaling", (*bench).scaling},
	{"jobs", (*bench).jobs},
}

func main() {
	var err error
	if len(os.Args) > 1 && os.Args[1] == workerCommand {
		memory.KeepTight() // as dbsim does
		err = work(os.Args[2:], os.Stdout)
	} else {
		err = run(os.Args[1:], os.Stdout, os.Stderr)
	}
	if err != nil && !errors.Is(err, flag.ErrHelp) {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func run(args []string, stdout, stderr io.Writer) (err error) {
	var names []string
	for _, row := range rows {
		names = append(names, row.name)
	}
	b := &bench{progress: stderr}
	flags := flag.NewFlagSet("bench", flag.ContinueOnError)
	flags.SetOutput(stderr)
	flags.StringVar(&b.cachesim, "cachesim", "", "`path` of libCacheSim's cachesim, built in Release, with its distUtil beside it")
	flags.StringVar(&b.library, "library", "", "`path` of a program that drives libCacheSim's library; it is given TRACE oracleGeneral|txt POLICY FRAMES")
	flags.StringVar(&b.dbsim, "dbsim", "", "`path` of the dbsim to measure (default: build this checkout)")
	flags.IntVar(&b.repeats, "repeats", 3, "measurements of each side, of which the fastest counts")
	flags.Float64Var(&b.scale, "scale", 1, "`factor` on the length of traces and simulations; the targets are for 1")
	chosen := flags.String("rows", strings.Join(names, ","), "`rows` to measure")
	if err := flags.Parse(args); err != nil {
		return err
	}
	if b.repeats < 1 || !(b.scale > 0) || flags.NArg() > 0 {
		return errors.New("-repeats and -scale must be positive, and there are no arguments besides flags")
	}
	wanted := strings.Split(*chosen, ",")
	for _, name := range wanted {
		if !slices.Contains(names, name) {
			return fmt.Errorf("no row is called %q; %s", name, suggest.Mend(name, names))
		}
	}
	if b.dir, err = os.MkdirTemp("", "dbsim-bench-"); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(b.dir)) }()
	if err := b.findPrograms(); err != nil {
		return err
	}
	b.results.Columns = []string{"row", "case", "unit", "dbsim", "baseline", "ratio", "peak_mib", "target", "met"}
	b.note("%s/%s, %d cores, %s; fastest of %d by the clock, at scale %v.", runtime.GOOS, runtime.GOARCH, runtime.NumCPU(), runtime.Version(), b.repeats, b.scale)
	for _, row := range rows {
		if slices.Contains(wanted, row.name) {
			if failure := row.measure(b); failure != nil {
				err = errors.Join(err, fmt.Errorf("%s: %w", row.name, failure))
			}
		}
	}
	return errors.Join(err, b.results.Write(stdout, table.Aligned))
}

// findPrograms makes the paths absolute, because programs run in the scratch folder.
func (b *bench) findPrograms() (err error) {
	if b.self, err = os.Executable(); err != nil {
		return err
	}
	for _, path := range []*string{&b.dbsim, &b.cachesim, &b.library} {
		if *path == "" {
			continue
		}
		if *path, err = exec.LookPath(*path); err != nil {
			return err
		}
		if *path, err = filepath.Abs(*path); err != nil {
			return err
		}
	}
	if b.dbsim == "" {
		b.dbsim = filepath.Join(b.dir, "dbsim.exe")
		if output, err := exec.Command("go", "build", "-o", b.dbsim, "github.com/dbsim/dbsim/cmd/dbsim").CombinedOutput(); err != nil {
			return fmt.Errorf("building dbsim: %w\n%s", err, output)
		}
	}
	return nil
}

func (b *bench) scaled(n int) int { return max(1, int(float64(n)*b.scale)) }

func (b *bench) note(format string, args ...any) {
	b.results.Notes = append(b.results.Notes, fmt.Sprintf(format, args...))
}

// line is one comparison. A baseline that was not measured is NaN, which prints as nothing.
type line struct {
	row, name, unit string
	ours, baseline  float64
	peakMiB         float64
	target          string
	met             bool
}

func (b *bench) add(l line) {
	met := table.Bool(l.met)
	if math.IsNaN(l.baseline) {
		met = table.Cell{}
	}
	b.results.Add(table.Text(l.row), table.Text(l.name), table.Text(l.unit), table.Float(l.ours), table.Float(l.baseline),
		table.Float(l.ours/l.baseline), table.Float(l.peakMiB), table.Text(l.target), met)
}
