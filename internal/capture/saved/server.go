package saved

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"

	"github.com/dbsim/dbsim/internal/capture"
	"github.com/dbsim/dbsim/internal/input/usererr"
	"github.com/dbsim/dbsim/internal/sweep/spec"
	"github.com/dbsim/dbsim/internal/sweep/store"
	"github.com/dbsim/dbsim/trace"
)

// Engine is the database engine that was captured.
type Engine int

// The engines.
const (
	PostgreSQL Engine = iota
	SQLite
)

// Server is the one run that stands for what was captured.
type Server struct {
	Engine     Engine
	Observed   *capture.Observation // nil unless a running server was captured
	Experiment *spec.Experiment
	// Origins is by key. A value that the user has edited or overridden is given, whatever it replaced;
	// one from the file of measure-disk is measured.
	Origins map[string]capture.Origin
}

// Server narrows the capture's sweep to one pool and one number of clients, and applies overrides of the form key=value.
func (c *Capture) Server(sets []string) (*Server, error) {
	s := &Server{Engine: c.engine(), Origins: map[string]capture.Origin{}}
	// Where nothing was observed, the pool is the engine's default.
	manager, frames, clients, origin := "postgres", "128MB", "1", capture.OriginGuessed
	var err error
	if s.Engine == SQLite {
		manager, frames = "lru", "2000KB"
	} else if s.Observed, err = c.observation(); err != nil {
		return nil, err
	}
	if o := s.Observed; o != nil {
		frames, clients, origin = strconv.Itoa(o.Frames), strconv.Itoa(o.Clients), capture.OriginMeasured
	}
	own := []string{store.Manager + "=" + manager, store.Frames + "=" + frames, store.NCQ + "=" + clients}
	if s.Experiment, err = spec.Load(c.Experiment, append(own, sets...)...); err != nil {
		return nil, err
	}
	choices := capture.Choices(s.Observed)
	for key, node := range s.Experiment.Written() {
		switch choice := choices[key]; {
		case node == nil && choice.Value != "": // the line was left out or removed
		case node != nil && node.File != spec.CommandLine && node.File != c.Experiment: // the file from measure-disk
			s.Origins[key] = capture.OriginMeasured
		case node == nil, choice.Value != "" && node.Text == choice.Value && node.File != spec.CommandLine:
			s.Origins[key] = choice.Origin
		case key == store.Frames && node.Text == frames, key == store.NCQ && node.Text == clients:
			s.Origins[key] = origin
		default:
			s.Origins[key] = capture.OriginGiven
		}
	}
	return s, nil
}

// engine goes by the traces. In every release those of SQLite have transactions' numbers and no times, and those of PostgreSQL have times.
func (c *Capture) engine() Engine {
	reader, err := trace.OpenFile(c.Traces[0], trace.Options{})
	if err != nil {
		return PostgreSQL // the error is given, with its place in the experiment, when the trace is read
	}
	defer reader.Close() //nolint:errcheck // only read
	if reader.Fields()&(trace.HasTxns|trace.HasTime) == trace.HasTxns {
		return SQLite
	}
	return PostgreSQL
}

func (c *Capture) observation() (*capture.Observation, error) {
	path := filepath.Join(filepath.Dir(c.Experiment), capture.ObservationFile)
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	o, err := capture.ReadObservation(path)
	if err == nil && (o.Recorded.Transactions < 1 || !(o.Recorded.Throughput > 0) || o.Frames < 1 || o.Clients < 1) {
		return nil, usererr.At(path, 0, "has no transactions, frames or clients; record again")
	}
	return o, err
}
