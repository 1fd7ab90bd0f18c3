package store

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/dbsim/dbsim/sim"
)

const runFormat = "dbsim-run"

// Folder is the path of an output folder. The empty Folder has no result, and keeps no run.
type Folder string

// record is the content of a run's file.
type record struct {
	ID       string      `json:"id"`
	Settings Settings    `json:"settings"`
	Result   *sim.Result `json:"result,omitempty"`
	Pacing   *Pacing     `json:"pacing,omitempty"`
	Failure  string      `json:"failure,omitempty"`
}

// Pacing is how a run came to measure the queries that it did, which depends on the runs that it is compared with.
type Pacing struct {
	// These are the first length of a batch, and the least and the most queries to measure.
	Block int `json:"block"`
	Least int `json:"least"`
	Most  int `json:"most"`
	// Asked is what it would have measured first by itself.
	Asked  sim.Window `json:"asked"`
	Rounds []Round    `json:"rounds"`
}

// Round is a window that was measured, and the length that the run asked for then.
type Round struct {
	sim.Window
	Next int64 `json:"next"`
	// Baseline is the id of the baseline, if the round's precision was that of the ratio to it.
	Baseline string `json:"baseline,omitempty"`
}

func (f Folder) runPath(id string) string     { return filepath.Join(string(f), "runs", id+".json") }
func (f Folder) failurePath(id string) string { return filepath.Join(string(f), "failed", id+".json") }

// Save stores a finished run. A failed one is kept apart, to be named in reports and tried again.
func (f Folder) Save(run Run) error {
	if f == "" {
		return nil
	}
	content := record{ID: run.ID, Settings: run.Settings, Result: run.Result, Pacing: run.Pacing, Failure: run.Failure}
	if run.Result == nil {
		return writeSealed(f.failurePath(run.ID), runFormat, &content)
	}
	if err := writeSealed(f.runPath(run.ID), runFormat, &content); err != nil {
		return err
	}
	_ = os.Remove(f.failurePath(run.ID)) // there seldom is one, and a result outranks it
	return nil
}

// Run returns a stored run, which has no result if there is none. The error names a file that is there but of no use.
func (f Folder) Run(id string) (Run, error) {
	if f == "" {
		return Run{}, nil
	}
	return f.run(id, nil)
}

func (f Folder) run(id string, known listing) (Run, error) {
	content, err := readSealed[record](f.runPath(id), runFormat, known)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return Run{}, nil
	case err == nil && (content.ID != id || content.Result == nil):
		err = errDamaged
	case err == nil:
		if content.Result.Caveats == nil {
			content.Result.Caveats = caveatsOf(content.Result.Warnings)
		}
		return Run{ID: id, Settings: content.Settings, Result: content.Result, Pacing: content.Pacing}, nil
	}
	return Run{}, fmt.Errorf("%s %w", f.runPath(id), err)
}

// Fill gives the sweep's unfinished runs what the folder has for them. It
// returns how many it finished, and what is wrong with files it could not use.
func (f Folder) Fill(sweep *Sweep) (found int, unusable []error) {
	list(string(f)) // the folders below may have been made elsewhere
	results, failures := list(filepath.Dir(f.runPath(""))), list(filepath.Dir(f.failurePath("")))
	for i := range sweep.Runs {
		run := &sweep.Runs[i]
		if run.Result != nil {
			continue
		}
		stored, err := f.run(run.ID, results)
		if err != nil {
			unusable = append(unusable, err)
		}
		if stored.Result != nil {
			run.Result, run.Pacing, run.Failure = stored.Result, stored.Pacing, ""
			found++
		} else if failed, err := readSealed[record](f.failurePath(run.ID), runFormat, failures); err == nil {
			run.Failure = failed.Failure
		}
	}
	return found, unusable
}
