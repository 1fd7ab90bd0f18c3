//go:build integration && linux

// Validate holds dbsim's predictions to a real PostgreSQL. For each load it records a scratch
// server, runs the experiment that the capture wrote at other pool sizes and numbers of
// clients, and measures the server there too. docs/validation.md has the method and the results.
package main

import (
	"context"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"
)

func main() {
	p := fullPlan()
	names := flag.String("loads", "", "only these loads, with commas between")
	drives := flag.String("drives", slow+","+cached, "only these drives")
	reuse := flag.Bool("reuse", false, "predict again from the captures and measurements in the folder, and make only those that it lacks")
	flag.StringVar(&p.folder, "out", "results/validation", "folder for captures, table and plot")
	flag.IntVar(&p.seconds, "seconds", p.seconds, "length of one measurement")
	flag.IntVar(&p.rounds, "rounds", p.rounds, "captures of each load, and measurements of each point")
	flag.BoolVar(&p.realTime, "real-time", false, "on the slow drive, run server and client ahead of all other work on the machine")
	flag.Parse()

	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	h := &harness{}
	defer h.close()
	if min(p.seconds, p.rounds) < 1 {
		h.Fatalf("-seconds and -rounds take 1 or more")
	}
	var all []trial
	for drive := range strings.SplitSeq(*drives, ",") {
		if drive != slow && drive != cached {
			h.Fatalf("-drives takes %s and %s, not %q", slow, cached, drive)
		}
		for _, l := range chosenLoads(h, *names) {
			t := trial{load: l, drive: drive}
			if _, err := os.Stat(filepath.Join(p.folderOf(t), measuredFile)); err != nil || !*reuse {
				p.measure(ctx, h, t)
				h.close()
			}
			t.points = p.predict(ctx, h, t)
			printPoints(os.Stdout, t)
			all = append(all, t)
		}
	}
	printSummary(os.Stdout, all)
	check(h, save(p.folder, all))
}

func chosenLoads(h *harness, names string) (chosen []load) {
	if names == "" {
		return loads
	}
	for name := range strings.SplitSeq(names, ",") {
		at := slices.IndexFunc(loads, func(l load) bool { return l.name == name })
		if at < 0 {
			h.Fatalf("there is no load %q", name)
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

func (h *harness) close() {
	cause := recover()
	for _, cleanup := range slices.Backward(h.cleanups) {
		cleanup()
	}
	h.cleanups = nil
	if message, ok := cause.(failure); ok {
		fmt.Fprintln(os.Stderr, "validate:", message)
		os.Exit(1)
	} else if cause != nil {
		panic(cause)
	}
}
