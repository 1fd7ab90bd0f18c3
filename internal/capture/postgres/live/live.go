package live

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"runtime/debug"
	"time"

	"github.com/dbsim/dbsim/internal/capture"
	"github.com/dbsim/dbsim/internal/capture/postgres/probe"
	"github.com/dbsim/dbsim/internal/output/overwrite"
	"github.com/dbsim/dbsim/internal/output/progress"
	"github.com/dbsim/dbsim/internal/output/table"
)

// Request says what to record.
type Request struct {
	DSN      string
	Duration time.Duration
	Sample   float64 // the share of the duration for which the probes are on; 0 is all of it
	Folder   string
	Guard    overwrite.Guard
	Log      io.Writer // for progress; may be nil

	bufferSize int // for tests; 0 is eventBuffer
}

func (r Request) isSampled() bool { return r.Sample > 0 && r.Sample < 1 }

const (
	// eventBuffer holds about half a million events.
	eventBuffer = 64 << 20
	pollEvery   = 20 * time.Millisecond
	// heapGoal has the garbage collector work harder, where it would otherwise let the heap double.
	heapGoal = 128 << 20
)

// Capture records a server and saves a folder, of which it returns a summary.
// If the context ends while the probes are on, what has been recorded by then is saved.
func Capture(ctx context.Context, request Request) (*table.Table, error) {
	if err := errors.Join(probe.Supported(), checkFolder(request)); err != nil {
		return nil, err
	}
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(heapGoal))
	db, err := parseDSN(request.DSN)
	if err != nil {
		return nil, err
	}
	c := &session{Request: request, db: db}
	if c.server, c.observed, err = db.describe(ctx); err != nil {
		return nil, err
	}
	size := eventBuffer
	if c.isSampled() { // the buffer is mapped twice, and so counts twice as resident memory
		size /= 2
	}
	watch, err := c.server.Prepare(cmp.Or(c.bufferSize, size))
	if err != nil {
		return nil, err
	}
	defer watch.Close()
	spool, err := newSpool(request.Folder)
	if err != nil {
		return nil, err
	}
	defer spool.close()
	c.recorder = newRecorder(c.server.Version(), c.observed.Settings, spool)
	if err := c.record(ctx, watch); err != nil {
		return nil, err
	}
	// Its buffer is freed before the traces are written.
	watch.Close()
	debug.FreeOSMemory()
	return c.save(context.WithoutCancel(ctx))
}

func checkFolder(request Request) error {
	if err := capture.CheckFolder(request.Folder, request.Guard); err != nil {
		return err
	}
	return capture.CheckObservation(request.Folder, request.Guard)
}

// session is one capture, from attaching the probes to saving the folder.
type session struct {
	Request
	db       database
	server   *probe.Server
	observed *capture.Observation
	recorder *recorder
	unprobed baseline
	cutShort string // why the capture ended before its time

	meter *progress.Meter
	begun time.Time // when the probes first went on
	// What attaching and detaching the probes took the last time.
	lastAttach, lastDetach time.Duration
}

// record has the probes on for the whole duration or a sample of it, and reads the server's own counters around that.
func (c *session) record(ctx context.Context, watch *probe.Watch) (err error) {
	verb := "Recorded"
	if c.isSampled() {
		verb = "Sampled"
	}
	c.meter = progress.Start(c.Log, verb, "seconds")
	defer c.meter.Stop()
	c.observed.Date = time.Now().UTC().Truncate(time.Second)
	before := c.db.readWAL(ctx, c.observed)
	if c.isSampled() {
		err = c.sample(ctx, watch)
	} else {
		err = c.recordWhole(ctx, watch)
	}
	if err == nil && c.begun.IsZero() {
		return ctx.Err()
	}
	c.observed.WAL = walGrowth(before, c.db.readWAL(context.WithoutCancel(ctx), c.observed))
	return err
}

// recordWhole measures the server without probes both before and after, so that a steady drift in its load cancels out.
func (c *session) recordWhole(ctx context.Context, watch *probe.Watch) error {
	baselineLength := min(max(c.Duration/10, time.Second), 3*time.Second)
	if _, _, err := c.takeWindow(ctx, watch, baselineLength, func(elapsed time.Duration) bool { return elapsed >= c.Duration }); err != nil {
		return err
	}
	return c.unprobed.measure(ctx, c.server, watch, baselineLength, c.watchesExits())
}

// notStartedError is a failure before a window began. The earlier windows are intact, so a sample can go on.
type notStartedError struct{ error }

func (e notStartedError) Unwrap() error { return e.error }

// takeWindow takes a baseline, and then records it until isOver.
// It returns for how long the probes were on, and for how long any was attached.
func (c *session) takeWindow(ctx context.Context, watch *probe.Watch, baselineLength time.Duration, isOver func(elapsed time.Duration) bool) (on, attached time.Duration, err error) {
	if err := c.unprobed.measure(ctx, c.server, watch, baselineLength, c.watchesExits()); err != nil {
		return 0, 0, notStartedError{err}
	}
	if c.begun.IsZero() && ctx.Err() != nil {
		return 0, 0, ctx.Err()
	}
	if ctx.Err() != nil { // an empty window would pass for an idle period
		return 0, 0, notStartedError{ctx.Err()}
	}
	from := time.Now()
	if err := watch.Start(); err != nil {
		return 0, 0, notStartedError{err}
	}
	started := time.Now()
	postmasterCPU := c.server.PostmasterCPU()
	fileIO := c.server.FileIO()
	c.lastAttach = started.Sub(from)
	c.announce()
	err = c.follow(ctx, watch, isOver)
	on = time.Since(started)
	c.recorder.exits.totalCPU += max(c.server.PostmasterCPU()-postmasterCPU, 0)
	c.recorder.fileIO.AddGrowth(fileIO, c.server.FileIO())
	lost, stopErr := watch.Stop()
	c.lastDetach = time.Since(started) - on
	attached = time.Since(from)
	if err := errors.Join(err, stopErr); err != nil {
		return 0, 0, err
	}
	if err := watch.Drain(c.recorder.take); err != nil {
		return 0, 0, err
	}
	c.recorder.leftOut.LostEvents += lost
	return on, attached, c.recorder.finish()
}

func (c *session) announce() {
	if !c.begun.IsZero() {
		return
	}
	c.begun = time.Now()
	length := c.Duration.String()
	if c.observed.Sample != nil {
		length = fmt.Sprintf("%.3g%% of %v", 100*c.Sample, c.Duration)
	}
	c.meter.Say(fmt.Sprintf("Recording %s for %s. Ctrl-C ends it sooner, and keeps what it has.", c.observed.Engine, length))
}

func (c *session) showProgress() {
	c.meter.Set(int(min(time.Since(c.begun), c.Duration).Seconds()), int(max(c.Duration, time.Second).Seconds()))
}

func (c *session) isInterrupted(ctx context.Context) bool {
	if ctx.Err() != nil {
		c.cutShort = fmt.Sprintf("The capture was interrupted after %.1f s.", time.Since(c.begun).Seconds())
	}
	return ctx.Err() != nil
}

func (c *session) follow(ctx context.Context, watch *probe.Watch, isOver func(elapsed time.Duration) bool) error {
	for started := time.Now(); ; time.Sleep(pollEvery) {
		from := probe.Now()
		if err := watch.Drain(c.recorder.take); err != nil {
			return err
		}
		c.recorder.pauses.drainBegan = from
		c.recorder.pauses.drainEnded = probe.Now()
		c.showProgress()
		switch {
		case isOver(time.Since(started)), c.isInterrupted(ctx):
			return nil
		case c.recorder.isFull():
			c.cutShort = fmt.Sprintf("The capture ended after %.1f s, with as much as a simulation can take; --sample spreads that over a longer time.", time.Since(c.begun).Seconds())
			return nil
		}
	}
}
