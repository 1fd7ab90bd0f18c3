//go:build integration && linux

package main

import (
	"context"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"

	"github.com/dbsim/dbsim/cli"
	"github.com/dbsim/dbsim/experiment"
	"github.com/dbsim/dbsim/internal/advise"
	"github.com/dbsim/dbsim/internal/capture/saved"
	"github.com/dbsim/dbsim/internal/dev/validate/results"
	"github.com/dbsim/dbsim/internal/output"
)

const pageSize = 8192

// describeDrive does what the advice asks of a user. measure-disk cannot see the emulated drive, whose depth and time for a write are given instead.
func (tr *trial) describeDrive(ctx context.Context, folder string) []string {
	if tr.drive == results.Emulated {
		return []string{fmt.Sprint("hardware.channels=", tr.channels), fmt.Sprintf("hardware.write_latency=%dus", tr.latency.Microseconds())}
	}
	file, err := os.Create(filepath.Join(tr.folder, tr.load.name+"-drive.yaml"))
	check(tr.t, err)
	if status := cli.Run(ctx, []string{"measure-disk", folder, "--duration=3s"}, nil, file, os.Stderr); status != 0 {
		tr.t.Fatalf("measure-disk failed")
	}
	check(tr.t, file.Close())
	return []string{"hardware.disk=" + file.Name()}
}

// fromSaturated records a few clients in the small pool, and forecasts the throughput of one client there, and of many in the large one.
func (tr *trial) fromSaturated(ctx context.Context, small, large *station) (all []forecast) {
	captured := tr.point(small, demand{clients: fewClients})
	folder := tr.record(ctx, captured, "saturated")
	for _, at := range []*point{tr.point(small, demand{clients: 1}), tr.point(large, demand{clients: manyClients})} {
		all = append(all, forecast{results.Row{Figure: results.Throughput, Predicted: tr.simulate(ctx, folder, at).Throughput.Mean}, at, captured})
	}
	advice := tr.advise(ctx, folder, advise.Options{})
	f := tr.follow(advice, results.AdvisedThroughput, captured)
	if advice.Recommended != nil {
		f.Predicted = advice.Recommended.Rate
		f.Target = advice.Target["rate"]
	}
	return append(all, f)
}

// fromLight records a light fixed rate in the large pool. It forecasts the capacity and p99 at higher
// rates, and follows the advice for three times the p99, which invites a cut.
func (tr *trial) fromLight(ctx context.Context, large *station) (all []forecast) {
	full := tr.point(large, demand{clients: manyClients})
	var trials []float64
	for range 3 {
		trials = append(trials, large.turn(ctx, full.demand, tr.turn/4).throughput)
	}
	capacity := results.Median(trials)
	at := func(share float64) *point { return tr.point(large, demand{manyClients, math.Round(share * capacity)}) }
	captured := at(lightLoad)
	target := 3 * large.turn(ctx, captured.demand, tr.turn).p99
	folder := tr.record(ctx, captured, "light")
	for _, p := range []*point{at(0.5), at(0.8)} {
		all = append(all, forecast{results.Row{Figure: results.P99, Predicted: 1000 * tr.simulate(ctx, folder, p).Percentiles.P99}, p, captured})
	}
	var options advise.Options
	var err error
	options.Target, err = advise.ParseTarget(fmt.Sprintf("p99=%.3fms", target))
	check(tr.t, err)
	if tr.drive == results.Emulated { // on the real one that takes a second core, which is the client's
		options.Traffic, err = advise.ParseTraffic("2x")
		check(tr.t, err)
	}
	advice := tr.advise(ctx, folder, options)
	headroom := forecast{results.Row{Figure: results.Capacity}, full, captured}
	if advice.Now.Capacity == nil {
		headroom.Note = "none given: " + string(advice.Unknown[0].Kind)
	} else {
		headroom.Predicted = *advice.Now.Capacity
	}
	if advice.Now.CapacityHigh > 0 {
		headroom.Note = fmt.Sprintf("given with the range %.0f to %.0f", advice.Now.CapacityLow, advice.Now.CapacityHigh)
	}
	f := tr.follow(advice, results.AdvisedP99, captured)
	f.Target = target
	if advice.Recommended != nil {
		f.Predicted = 1000 * *advice.Recommended.P99
	}
	return append(all, headroom, f)
}

// simulate runs the capture's own experiment at a point.
func (tr *trial) simulate(ctx context.Context, folder string, at *point) experiment.Row {
	sets := append(slices.Clone(tr.known), fmt.Sprint("buffer.frames=", at.frames), fmt.Sprint("workload.ncq=", at.clients), "statistics.max_queries=40000")
	if at.rate > 0 {
		sets = append(sets, fmt.Sprint("workload.arrival_rate=", at.rate), "statistics.precision_of=response_p99_s")
	}
	e, err := experiment.Load(filepath.Join(folder, "experiment.yaml"), sets...)
	check(tr.t, err)
	runs, err := e.Run(ctx, experiment.Options{})
	check(tr.t, err)
	return runs.Rows[0]
}

// advise leaves its page beside the capture.
func (tr *trial) advise(ctx context.Context, folder string, options advise.Options) advise.Summary {
	tr.say("advising")
	c, err := saved.Open(folder)
	check(tr.t, err)
	options.Sets = tr.known
	advice, err := advise.Run(ctx, c, options)
	check(tr.t, err)
	_, err = advice.Save(output.Folder{Path: folder + "-advice"}, filepath.Base(folder))
	check(tr.t, err)
	return advice.Summary()
}

// follow starts a server with the advised shared_buffers and connections. An emulated drive gets the least queue depth that gives the advised IOPS.
func (tr *trial) follow(advice advise.Summary, figure results.Figure, captured *point) forecast {
	f := forecast{Row: results.Row{Figure: figure}, captured: captured}
	switch r := advice.Recommended; {
	case r == nil:
		f.Note = "none given: " + string(advice.Unknown[0].Kind)
	case r.Cores > advice.Now.Cores:
		f.Note = fmt.Sprintf("not followed: it takes %d cores", r.Cores)
	case r.NewDrive && tr.drive == results.Real:
		f.Note = "not followed: it takes a faster drive"
	default:
		d := demand{clients: r.Connections}
		if figure == results.AdvisedP99 {
			d.rate = math.Round(r.Rate)
		}
		channels := max(1, int(math.Ceil(*r.IOPS*tr.latency.Seconds())))
		f.at = tr.point(tr.start(int(r.PoolBytes/pageSize), channels), d)
		f.Note = fmt.Sprintf("%.0f IOPS advised", *r.IOPS)
	}
	return f
}
