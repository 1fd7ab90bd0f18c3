//go:build integration && linux

package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/dbsim/dbsim/experiment"
	"github.com/dbsim/dbsim/internal/capture/postgres/live"
	"github.com/dbsim/dbsim/internal/capture/postgres/scratchdb"
)

// The drives.
const (
	slow   = "slow"   // every read, write and flush of the server takes a set time
	cached = "cached" // all is in the operating system's cache, and nothing is flushed
)

const (
	serverCore, clientCore = "0", "1"
	measuredFile           = "measured.json"
)

// plan says where a load is recorded, and where it is predicted. Times are in seconds.
type plan struct {
	folder          string
	pools, clients  []int // the first pool is the one that is recorded
	recordedClients int
	recording       int
	filling         int // with the most clients, after each start on the slow drive
	dropped         int // of new connections
	seconds, rounds int // of each measurement

	latency, flush time.Duration // of the slow drive
	channels       int
	// realTime keeps other work from delaying server and client. It is only for the slow drive, on which they leave the cores mostly idle.
	realTime bool
}

func fullPlan() plan {
	return plan{
		pools: []int{1024, 8000}, clients: []int{16, 4, 1}, recordedClients: 4, recording: 10, filling: 10, dropped: 2, seconds: 4, rounds: 2,
		latency: 2 * time.Millisecond, flush: 3 * time.Millisecond, channels: 4,
	}
}

// trial is one load on one drive.
type trial struct {
	load
	drive  string
	points []point
}

type point struct {
	Frames    int       `json:"frames"`
	Clients   int       `json:"clients"`
	Rounds    []float64 `json:"throughputs"`
	predicted float64
}

func (p plan) folderOf(t trial) string { return filepath.Join(p.folder, t.name+"-"+t.drive) }

// measure leaves a capture and the server's throughputs in the trial's folder.
func (p plan) measure(ctx context.Context, t scratchdb.T, tr trial) {
	server := scratchdb.New(t)
	server.With(p.pools[0], func() { tr.prepare(t, server) })
	server.Launcher = []string{lookPath(t, "taskset"), "--cpu-list", serverCore}
	filling, settings := p.dropped, []string{}
	if tr.drive == slow {
		server.Launcher = append(server.Launcher, p.slowDrive(t, server)...)
		filling, settings = p.filling, []string{"--fsync=on"}
	}
	run := func(clients, seconds int) []byte {
		check(t, ctx.Err())
		var printed bytes.Buffer
		client := tr.client(t, server, clients, seconds)
		client.Stdout, client.Stderr = &printed, &printed
		check(t, client.Start())
		p.favour(t, tr, client.Process.Pid)
		if err := client.Wait(); err != nil {
			t.Fatalf("%s: %v\n%s", tr.name, err, &printed)
		}
		return printed.Bytes()
	}
	var points []point
	for i, frames := range p.pools {
		server.With(frames, func() {
			if p.favour(t, tr, server.PID); i == 0 {
				p.record(ctx, t, tr, server)
			} else {
				run(slices.Max(p.clients), filling)
			}
			at := len(points)
			for _, clients := range p.clients {
				points = append(points, point{Frames: frames, Clients: clients})
			}
			for range p.rounds { // a point's rounds lie apart, so that they show drift as well
				for j, clients := range p.clients {
					points[at+j].Rounds = append(points[at+j].Rounds, throughput(t, run(clients, p.dropped+p.seconds), p.dropped))
				}
			}
		}, settings...)
	}
	text, err := json.Marshal(points)
	check(t, err)
	check(t, os.WriteFile(filepath.Join(p.folderOf(tr), measuredFile), text, 0o644))
}

// favour gives a process and its children the lowest real-time priority, if the plan asks for that.
func (p plan) favour(t scratchdb.T, tr trial, pid int) {
	if !p.realTime || tr.drive != slow {
		return
	}
	raise := func(pid string) *exec.Cmd { return exec.Command("chrt", "--all-tasks", "--rr", "--pid", "1", pid) }
	if printed, err := raise(fmt.Sprint(pid)).CombinedOutput(); err != nil {
		t.Fatalf("-real-time: %v\n%s", err, printed)
	}
	children, err := exec.Command("pgrep", "--parent", fmt.Sprint(pid)).Output()
	if errors.Is(err, exec.ErrNotFound) { // it also fails if there is no child
		check(t, err)
	}
	for child := range strings.FieldsSeq(string(children)) {
		_ = raise(child).Run() // it may have ended
	}
}

// slowDrive builds the library that delays a server's I/O, and returns the command that loads it.
func (p plan) slowDrive(t scratchdb.T, server *scratchdb.Server) []string {
	source, library := filepath.Join(os.Getenv("DBSIM_SHARED"), "slow-disk.c"), filepath.Join(server.Folder, "slow-disk.so")
	if printed, err := exec.Command("cc", "-O2", "-shared", "-fPIC", "-o", library, source).CombinedOutput(); err != nil {
		t.Fatalf("the slow drive needs cc, and slow-disk.c in the folder that DBSIM_SHARED names: %v\n%s", err, printed)
	}
	return []string{
		lookPath(t, "env"), "LD_PRELOAD=" + library,
		fmt.Sprintf("SLOW_DISK=%d %[1]d %d %d", p.latency.Microseconds(), p.channels, p.flush.Microseconds()),
	}
}

func (p plan) record(ctx context.Context, t scratchdb.T, tr trial, server *scratchdb.Server) {
	const untilStopped = 3600
	client := tr.client(t, server, p.recordedClients, untilStopped)
	check(t, client.Start())
	defer func() {
		_ = client.Process.Kill()
		_ = client.Wait() // it was killed
	}()
	p.favour(t, tr, client.Process.Pid)
	time.Sleep(time.Duration(p.dropped+1) * time.Second)
	check(t, os.MkdirAll(p.folder, 0o755))
	_, err := live.Capture(ctx, live.Request{DSN: server.DSN(), Duration: time.Duration(p.recording) * time.Second, Folder: p.folderOf(tr)})
	check(t, err)
}

// predict runs the capture's own experiment. It is told only what a capture cannot see: how many operations the drive serves at once.
func (p plan) predict(ctx context.Context, t scratchdb.T, tr trial) (points []point) {
	text, err := os.ReadFile(filepath.Join(p.folderOf(tr), measuredFile))
	check(t, err)
	check(t, json.Unmarshal(text, &points))
	settings := []string{"buffer.frames=" + list(p.pools), "workload.ncq=" + list(p.clients), "statistics.precision=2%"}
	if tr.drive == slow {
		settings = append(settings, fmt.Sprint("hardware.channels=", p.channels))
	}
	e, err := experiment.Load(filepath.Join(p.folderOf(tr), "experiment.yaml"), settings...)
	check(t, err)
	results, err := e.Run(ctx, experiment.Options{Jobs: 1})
	check(t, err)
	for i := range points {
		at := slices.IndexFunc(results.Rows, func(r experiment.Row) bool { return r.Frames == points[i].Frames && r.NCQ == points[i].Clients })
		if at < 0 {
			t.Fatalf("%s was measured under another plan; remove it", p.folderOf(tr))
		}
		points[i].predicted = results.Rows[at].Throughput.Mean
	}
	return points
}

func list(numbers []int) string {
	text, _ := json.Marshal(numbers) // numbers cannot fail
	return string(text)
}
