//go:build integration && linux

package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"syscall"
	"time"

	"github.com/dbsim/dbsim/internal/capture/postgres/live"
	"github.com/dbsim/dbsim/internal/capture/postgres/scratchdb"
	"github.com/dbsim/dbsim/internal/dev/validate/results"
)

const (
	serverCore, clientCore  = "0", "1"
	fewClients, manyClients = 4, 16
	// lightLoad is the share of its capacity at which a server is recorded under a fixed rate.
	lightLoad = 0.25
)

// plan says how long and how often to measure.
type plan struct {
	folder             string
	recording, filling time.Duration // the latter at most
	turn               time.Duration
	rounds             int // a round is one turn of each point
	saturatedOnly      bool

	latency, flush time.Duration // of the emulated drive
	channels       int
}

func shortPlan() plan {
	return plan{recording: 7 * time.Second, filling: 5 * time.Second, turn: 2 * time.Second, rounds: 3, latency: time.Millisecond, flush: 2 * time.Millisecond, channels: 4}
}

func fullPlan() plan {
	p := shortPlan()
	p.recording = 30 * time.Second
	p.filling = time.Minute
	p.turn = 10 * time.Second
	p.rounds = 5
	return p
}

// trial is one load on one drive.
type trial struct {
	plan
	t        scratchdb.T
	load     load
	drive    string
	original *scratchdb.Server
	// known is what dbsim is told of the drive, as key=value.
	known  []string
	points []*point
}

// point is a server under a demand, with what was measured in each round.
type point struct {
	*station
	demand
	samples []sample
}

func (p *point) median(of func(sample) float64) (median, scatter float64) {
	var values []float64
	for _, s := range p.samples {
		values = append(values, of(s))
	}
	median = results.Median(values)
	return median, (slices.Max(values) - slices.Min(values)) / median
}

// forecast is a row that waits for the measurements of its point, and of the captured one.
type forecast struct {
	results.Row
	at, captured *point
}

// run makes every forecast first. Then all points take turns, so that they meet the same changes in the machine's speed.
func (tr *trial) run(ctx context.Context) (rows []results.Row) {
	tr.say("warming up")
	small, large := tr.start(tr.load.small, tr.channels), tr.start(tr.load.large, tr.channels)
	tr.known = tr.describeDrive(ctx, small.server.Folder)
	fill(ctx, tr.filling, small, large)
	forecasts := tr.fromSaturated(ctx, small, large)
	if !tr.load.isTPCC() && !tr.saturatedOnly { // go-tpc cannot keep a rate
		forecasts = append(forecasts, tr.fromLight(ctx, large)...)
	}
	var advised []*station
	for _, p := range tr.points {
		if p.station != small && p.station != large {
			advised = append(advised, p.station)
		}
	}
	fill(ctx, tr.filling, advised...)
	tr.say("measuring")
	for range tr.rounds {
		for _, p := range tr.points {
			p.samples = append(p.samples, p.turn(ctx, p.demand, tr.turnOf(p)))
		}
	}
	for _, f := range forecasts {
		rows = append(rows, tr.complete(f))
	}
	return rows
}

// turnOf is shorter for a saturated pgbench, since a rate takes fewer transactions to measure than a p99.
func (tr *trial) turnOf(p *point) time.Duration {
	if p.rate == 0 && !tr.load.isTPCC() && !tr.saturatedOnly {
		return tr.turn / 2
	}
	return tr.turn
}

func (tr *trial) complete(f forecast) results.Row {
	of := func(s sample) float64 { return s.throughput }
	if f.Figure == results.P99 || f.Figure == results.AdvisedP99 {
		of = func(s sample) float64 { return s.p99 }
	}
	f.Load = tr.load.name
	f.Drive = tr.drive
	f.Unchanged, _ = f.captured.median(of)
	if f.at != nil {
		f.Frames = f.at.frames
		f.Clients = f.at.clients
		f.Rate = f.at.rate
		f.Measured, f.Scatter = f.at.median(of)
	}
	return f.Row
}

func (tr *trial) say(step string) {
	fmt.Fprintf(os.Stderr, "%s %s on the %s drive: %s\n", time.Now().Format(time.TimeOnly), tr.load.name, tr.drive, step)
}

// start gives a copy of the database a server. No checkpoint falls into the measurements.
func (tr *trial) start(frames, channels int) *station {
	s := &station{t: tr.t, load: tr.load, server: tr.original.Clone(), frames: frames}
	syscall.Sync() // or the copy would be written while a server is measured
	settings := append(s.listen(), "--fsync=on", "--max_wal_size=16GB", "--checkpoint_timeout=1h")
	if tr.drive == results.Real {
		settings = append(settings, "--debug_io_direct=data")
	}
	p := tr.plan
	p.channels = channels
	s.server.Launcher = p.launcher(tr.t, tr.drive, s.server.Folder)
	s.server.Start(frames, settings...)
	return s
}

// point returns the one for a station and a demand, and has it measured.
func (tr *trial) point(s *station, d demand) *point {
	if at := slices.IndexFunc(tr.points, func(p *point) bool { return p.station == s && p.demand == d }); at >= 0 {
		return tr.points[at]
	}
	tr.points = append(tr.points, &point{station: s, demand: d})
	return tr.points[len(tr.points)-1]
}

// record returns the capture's folder.
func (tr *trial) record(ctx context.Context, p *point, name string) string {
	tr.say("recording the " + name + " load")
	folder := filepath.Join(tr.folder, tr.load.name+"-"+tr.drive+"-"+name)
	defer p.keepBusy(p.demand)()
	time.Sleep(time.Second)
	_, err := live.Capture(ctx, live.Request{DSN: p.server.DSN(), Duration: tr.recording, Folder: folder})
	check(tr.t, err)
	return folder
}
