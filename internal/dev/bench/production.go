package main

import (
	"context"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"sync/atomic"
	"time"

	"github.com/dbsim/dbsim/internal/core/pulse"
	"github.com/dbsim/dbsim/internal/sweep/build"
	"github.com/dbsim/dbsim/sim"
)

// The rows that run a workload of production size: Zipf(0.9) references to a tenth as many pages, in queries of 20.

const productionFile = "production.yaml"

// writeProduction takes the keys of the query's source.
func (b *bench) writeProduction(source string, frames int) error {
	const text = `
workload: {ncq: 64, sharing: full, queries: {q: {%s, length: 20, after_end: repeat}}}
buffer: {manager: postgres, frames: %d}
hardware: {disk: nvme}
statistics: {precision: 2%%}
`
	return os.WriteFile(filepath.Join(b.dir, productionFile), fmt.Appendf(nil, text, source, frames), 0o600)
}

func (b *bench) production() error {
	references, frames := b.scaled(10_000_000), b.scaled(200_000)
	file, err := b.zipfFileOf("production.txt", references, b.scaled(1_000_000))
	if err != nil {
		return err
	}
	if err := b.writeProduction("trace: "+file, frames); err != nil {
		return err
	}
	run := func(args ...string) command {
		return command{path: b.dbsim, args: append([]string{"run", productionFile, "--out", outputDir}, args...), oneThread: true}
	}
	twoJobs := run("--set", "seed=1,2", "--jobs", "2")
	twoJobs.oneThread = false
	used, err := b.compare(b.repeats,
		command{path: b.dbsim, args: []string{"replay", file, "--policy", "postgres", "--frames", fmt.Sprint(frames), "--out", outputDir}, oneThread: true},
		run("--dry-run"), run(), twoJobs)
	if err != nil {
		return err
	}
	replay := used[0].seconds
	for i, c := range []struct {
		name string
		most float64
	}{{"to the first event, replay", 4}, {"whole run, replay", 15}} {
		ours := used[1+i]
		b.add(line{
			row: "production", name: c.name, unit: "s", ours: ours.seconds, baseline: replay,
			peakMiB: ours.peakMiB, target: fmt.Sprint("<= ", c.most), met: ours.seconds <= c.most*replay,
		})
	}
	const allowed = 24
	bytes := used[3].peakMiB * (1 << 20) / float64(references)
	b.add(line{
		row: "production", name: "two jobs at once, the target", unit: "bytes/reference", ours: bytes, baseline: allowed,
		peakMiB: used[3].peakMiB, target: "<= 1", met: bytes <= allowed,
	})
	return nil
}

// generated runs the workload once from its generator, which spares a file of gigabytes.
func (b *bench) generated(references, frames int, sets ...string) (did tally, peakMiB float64, err error) {
	source := fmt.Sprintf("generator: zipf, skew: 0.9, pages: %d, references: %d", b.scaled(references/10), b.scaled(references))
	if err := b.writeProduction(source, b.scaled(frames)); err != nil {
		return did, 0, err
	}
	used, err := b.once(command{path: b.self, args: append([]string{workerCommand, experimentJob, productionFile}, sets...), oneThread: true})
	if err == nil {
		_, err = fmt.Sscan(used.output, &did.references, &did.events, &did.seconds, &did.untimed)
	}
	return did, used.peakMiB, err
}

func (b *bench) huge() error {
	const references, frames = 200_000_000, 8_000_000
	large, peak, err := b.generated(references, frames)
	if err != nil {
		return err
	}
	small, _, err := b.generated(references/10, frames/10)
	if err != nil {
		return err
	}
	ours, tenth := 1e9*(large.seconds-large.untimed)/large.events, 1e9*(small.seconds-small.untimed)/small.events
	b.note("huge: %.1f s to set up and fill the pool, then %.1f s for %.0f events.", large.untimed, large.seconds-large.untimed, large.events)
	b.add(line{
		row: "huge", name: "200 M references in 8 M frames, a tenth of both", unit: "ns/event", ours: ours, baseline: tenth,
		peakMiB: peak, target: "<= 2, < 8192 MiB", met: ours <= 2*tenth && peak < 8192,
	})
	return nil
}

// fill measures next to nothing, so that a run is its warm-up.
func (b *bench) fill() error {
	var rates [2]float64
	for i, from := range []string{"1", "never"} {
		did, _, err := b.generated(20_000_000, 800_000, "statistics.untimed_from="+from, "statistics.batch_queries=5000", "statistics.batches=2", "statistics.max_queries=10000")
		if err != nil {
			return err
		}
		rates[i] = did.references / did.seconds / 1e6
	}
	b.add(line{row: "fill", name: "untimed, timed", unit: "M references/s", ours: rates[0], baseline: rates[1], peakMiB: math.NaN(), target: "> 1", met: rates[0] > rates[1]})
	return nil
}

// runExperiment prints the tally of an experiment's first run, warm-up included.
func runExperiment(file string, sets []string, stdout io.Writer) error {
	var references atomic.Int64
	ctx := pulse.With(context.Background(), &references)
	plan, err := new(build.Planner).Load(ctx, file, sets...)
	if err != nil {
		return err
	}
	start, untimed := time.Now(), time.Duration(0)
	result, err := sim.Run(pulse.OnFirstEvent(ctx, func() { untimed = time.Since(start) }), plan.Configs[0])
	if err == nil {
		_, err = fmt.Fprintln(stdout, references.Load(), result.Events, time.Since(start).Seconds(), untimed.Seconds())
	}
	return err
}
