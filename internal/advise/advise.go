// Package advise answers from a capture how much memory and how many clients a
// server can use, and what else would make it faster.
//
// Every answer is a simulation of the capture's own experiment with one thing
// changed, so the advice adds no model of its own. It first simulates the server
// as it was captured, and says how near that comes to what was observed.
package advise

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/dbsim/dbsim/internal/capture"
	"github.com/dbsim/dbsim/internal/capture/saved"
	"github.com/dbsim/dbsim/internal/input/usererr"
	"github.com/dbsim/dbsim/internal/sweep/build"
	"github.com/dbsim/dbsim/internal/sweep/spec"
	"github.com/dbsim/dbsim/sim"
)

// Advice is the simulations of one capture.
type Advice struct {
	experiment string
	isSQLite   bool
	observed   *capture.Observation // nil unless a running server was captured
	assumed    []string             // in reading the traces

	now        *trial // the server as it is, or as the overrides have it
	asCaptured *trial // nil without an observation
	memory     []*trial
	clients    []*trial
	changes    []change
	// noDrive bounds what any amount of memory could give.
	noDrive *trial
}

// Options are those of [Run].
type Options struct {
	// Sets correct the capture's experiment, as key=value.
	Sets []string
	Jobs int // 0 is every core
	// Progress is told of the start and of each finished run. Calls do not overlap.
	Progress func(done, total int)
	// Log shows the reading of the capture if it is a terminal. It may be nil.
	Log io.Writer
}

// Run makes the simulations.
func Run(ctx context.Context, c *saved.Capture, options Options) (*Advice, error) {
	a := &Advice{experiment: c.Experiment}
	path := filepath.Join(filepath.Dir(c.Experiment), capture.ObservationFile)
	if _, err := os.Stat(path); !errors.Is(err, fs.ErrNotExist) {
		if a.observed, err = capture.ReadObservation(path); err != nil {
			return nil, err
		}
		if o := a.observed; o.Recorded.Transactions < 1 || !(o.Recorded.Throughput > 0) || o.Frames < 1 || o.Clients < 1 {
			return nil, usererr.At(path, 0, "has no transactions, frames or clients; record again")
		}
	}
	config, err := a.load(ctx, c, options)
	if err != nil {
		return nil, err
	}
	trials := a.plan(config)
	return a, trials.run(ctx, options)
}

// load returns the one run that stands for the server.
func (a *Advice) load(ctx context.Context, c *saved.Capture, options Options) (sim.Config, error) {
	e, err := spec.Load(c.Experiment)
	if err != nil {
		return sim.Config{}, err
	}
	// Where nothing was observed, the pool is the engine's default.
	own := []string{"buffer.manager=postgres", "buffer.frames=128MB", "workload.ncq=1"}
	if a.isSQLite = strings.Contains(e.Description, "SQLite"); a.isSQLite {
		own, a.observed = []string{"buffer.manager=lru", "buffer.frames=2000KB", "workload.ncq=1"}, nil
	}
	if o := a.observed; o != nil {
		own = append(own, fmt.Sprint("buffer.frames=", o.Frames), fmt.Sprint("workload.ncq=", o.Clients))
	}
	plan, err := (&build.Planner{Log: options.Log}).Load(ctx, c.Experiment, slices.Concat(own, []string{"statistics.precision=2%"}, options.Sets)...)
	if err != nil {
		return sim.Config{}, err
	}
	if len(plan.Configs) > 1 {
		return sim.Config{}, usererr.At(c.Experiment, 0, "advice starts from one server, but there are several values of %s; choose one with --set",
			strings.Join(plan.Sweep.Swept(), " and "))
	}
	a.assumed, _ = plan.Sweep.SplitNotes()
	return plan.Configs[0], nil
}
