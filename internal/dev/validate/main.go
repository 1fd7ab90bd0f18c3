//go:build integration && linux

// Validate holds dbsim's forecasts and advice to a real PostgreSQL. For each load and drive it records a scratch server, forecasts
// other settings, starts a server as advised, and measures them all in turns. docs/validation.md has the method and the results.
package main

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"slices"
	"strings"
	"syscall"

	"github.com/dbsim/dbsim/internal/capture/postgres/scratchdb"
	"github.com/dbsim/dbsim/internal/dev/validate/results"
)

func main() {
	isFull := flag.Bool("full", false, "measure for longer and in more rounds")
	names := flag.String("loads", "inbox,ledger,profiles,tpcc", "the loads, with commas between")
	drives := flag.String("drives", results.Emulated+","+results.Real, "the drives; the real one needs PostgreSQL 16 or later")
	folder := flag.String("out", "results/validation", "folder for captures, advice, table and plot")
	bin := flag.String("postgres", scratchdb.CondaBin(), "folder of PostgreSQL's programs")
	rounds := flag.Int("rounds", 0, "measurements of each point (default 3, or 5 with -full)")
	flag.Parse()
	p := shortPlan()
	if *isFull {
		p = fullPlan()
	}
	p.folder = *folder
	p.rounds = cmp.Or(*rounds, p.rounds)

	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	h := &harness{}
	defer h.close()
	loads := chosenLoads(h, *names)
	for drive := range strings.SplitSeq(*drives, ",") {
		if drive != results.Emulated && drive != results.Real {
			h.Fatalf("-drives takes %s and %s, not %q", results.Emulated, results.Real, drive)
		}
	}
	check(h, os.MkdirAll(p.folder, 0o755))
	var all []results.Row
	for _, l := range loads {
		original := l.prepare(h, *bin)
		if original.Version < 16 && strings.Contains(*drives, results.Real) {
			h.Fatalf("direct I/O needs PostgreSQL 16 or later; name its programs' folder with -postgres, or give -drives %s", results.Emulated)
		}
		for drive := range strings.SplitSeq(*drives, ",") {
			rows := runAlone(ctx, h, &trial{plan: p, t: h, load: l, drive: drive, original: original})
			check(h, ctx.Err())
			check(h, results.Write(os.Stdout, rows))
			all = append(all, rows...)
			check(h, save(p.folder, all)) // so that an interruption loses one trial only
		}
	}
	fmt.Print("\nErrors, at the median and at worst:\n\n", results.Summary(all), "\n", results.Followed(all), "\n")
}

// runAlone stops the trial's servers at its end. A trial that fails leaves a row that says so, and the others go on.
func runAlone(ctx context.Context, h *harness, tr *trial) (rows []results.Row) {
	earlier := len(h.cleanups)
	defer func() {
		cause := recover()
		h.cleanUp(earlier)
		if message, ok := cause.(failure); ok {
			rows = []results.Row{{Load: tr.load.name, Drive: tr.drive, Note: "failed: " + string(message)}}
		} else if cause != nil {
			panic(cause)
		}
	}()
	return tr.run(ctx)
}

func chosenLoads(h *harness, names string) (chosen []load) {
	loads := slices.Concat(heldOut, studied)
	for name := range strings.SplitSeq(names, ",") {
		at := slices.IndexFunc(loads, func(l load) bool { return l.name == name })
		if at < 0 {
			h.Fatalf("there is no load %q", name)
		}
		if loads[at].isTPCC() {
			lookPath(h, "go-tpc")
		}
		chosen = append(chosen, loads[at])
	}
	return chosen
}

// harness stands in for a test, so that a failure stops the server and removes its data.
type harness struct{ cleanups []func() }

// failure unwinds the stack, whose deferred calls stop what is running.
type failure string

func (*harness) Helper()                           {}
func (h *harness) Cleanup(f func())                { h.cleanups = append(h.cleanups, f) }
func (*harness) Fatalf(format string, args ...any) { panic(failure(fmt.Sprintf(format, args...))) }

// cleanUp leaves so many of the first cleanups for later.
func (h *harness) cleanUp(kept int) {
	for _, cleanup := range slices.Backward(h.cleanups[kept:]) {
		cleanup()
	}
	h.cleanups = h.cleanups[:kept]
}

func (h *harness) close() {
	cause := recover()
	h.cleanUp(0)
	if message, ok := cause.(failure); ok {
		fmt.Fprintln(os.Stderr, "validate:", message)
		os.Exit(1)
	} else if cause != nil {
		panic(cause)
	}
}
