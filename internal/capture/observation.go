package capture

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"os"
	"path/filepath"
	"time"

	"github.com/dbsim/dbsim/internal/input/textfile"
	"github.com/dbsim/dbsim/internal/input/usererr"
	"github.com/dbsim/dbsim/internal/output/atomicfile"
	"github.com/dbsim/dbsim/internal/output/overwrite"
)

// The file beside the traces of a running server. docs/capture.md gives an overview of it.
const (
	ObservationFile    = "capture.json"
	observationFormat  = "dbsim-capture"
	observationVersion = 1
)

// Observation is what a server was like and what it did, for a prediction to start from and be held against.
// Times are in seconds.
type Observation struct {
	Engine     string             `json:"engine"`
	Date       time.Time          `json:"date,omitzero"`
	PageSize   int                `json:"page_size"`
	Frames     int                `json:"frames"`   // shared_buffers, in pages
	Cores      int                `json:"cores"`    // those online that the server may run on, or its CPU quota if less
	Clients    int                `json:"clients"`  // the mean number of sessions between their first and last transaction
	Settings   map[string]Setting `json:"settings"` // as dbsim's own session saw them
	Recorded   Recorded           `json:"recorded"`
	Load       Load               `json:"load,omitzero"`
	Steadiness *Steadiness        `json:"steadiness,omitempty"`
	Sample     *Sample            `json:"sample,omitempty"`
	WAL        *WALCounters       `json:"wal,omitempty"`
	Unprobed   *Unprobed          `json:"unprobed"` // nil if the server was idle then
	CPU        CPUCosts           `json:"cpu"`
	Drives     *Drives            `json:"drives,omitempty"`
	Accounts   *Accounts          `json:"accounts,omitempty"` // nil in an older capture
	LeftOut    LeftOut            `json:"left_out"`
	Types      []ObservedType     `json:"types"`
	Classes    []ObservedClass    `json:"classes,omitempty"`
	// Negligible lists the classes that did too little to be in the experiment.
	Negligible []Class  `json:"negligible,omitempty"`
	Notes      []string `json:"notes"`
}

// Setting is as the server spells it.
type Setting struct {
	Value string `json:"value"`
	Unit  string `json:"unit,omitempty"`
}

// Work is what some transactions did.
type Work struct {
	Transactions int     `json:"transactions"`
	References   int64   `json:"references"` // without new pages
	NewPages     int64   `json:"new_pages"`
	Reads        int64   `json:"reads"`
	Dirtied      int64   `json:"dirtied"` // pages that were clean before
	RowLocks     int64   `json:"row_locks"`
	Flushes      int64   `json:"flushes"`
	LogBytes     int64   `json:"log_bytes"`       // of WAL
	CPU          float64 `json:"cpu_s"`           // with that of the probes
	Response     float64 `json:"response_s"`      // from a transaction's first statement to its end
	Pauses       float64 `json:"pauses_s"`        // waiting for the client, think time included
	Forks        int64   `json:"forks,omitempty"` // the backends and parallel workers that were started for them
}

// Add counts more work.
func (w *Work) Add(more Work) {
	*w = Work{
		w.Transactions + more.Transactions, w.References + more.References, w.NewPages + more.NewPages, w.Reads + more.Reads,
		w.Dirtied + more.Dirtied, w.RowLocks + more.RowLocks, w.Flushes + more.Flushes, w.LogBytes + more.LogBytes,
		w.CPU + more.CPU, w.Response + more.Response, w.Pauses + more.Pauses, w.Forks + more.Forks,
	}
}

// Recorded is the clients' transactions, from the start of the first to the end of the last.
type Recorded struct {
	Seconds    float64 `json:"seconds"`
	Throughput float64 `json:"throughput"`
	Work
}

// Unprobed is the baseline: what the client backends did just before and after the recording, without uprobes.
type Unprobed struct {
	Seconds    float64 `json:"seconds"`
	Throughput float64 `json:"throughput"` // as if transactions made as many references as those recorded
	References int64   `json:"references"`
	Reads      int64   `json:"reads"`
	CPU        float64 `json:"cpu_s"`
	RunQueue   float64 `json:"run_queue_s,omitempty"`
	// IdleShare is that of the cores that the server may run on. Other programs use them too, so it is not what CPU leaves.
	IdleShare *float64 `json:"idle_share,omitempty"`
	// Sleeps is by wait event.
	Sleeps map[string]float64 `json:"sleeps_s,omitempty"`
	// PauseScale is the factor by which the traces' short pauses were brought to their length without probes, or 0 if they were not.
	PauseScale float64 `json:"pause_scale,omitempty"`
	// SchedulerDelay is each transaction's wait for a core that other backends do not account for. The traces have it as a delay.
	SchedulerDelay float64 `json:"scheduler_delay_s,omitempty"`
}

// CPUCosts is what the traces' CPU times were corrected by.
type CPUCosts struct {
	Probe       float64 `json:"probe_s"`      // for one firing
	ProbeMethod string  `json:"probe_method"` // "comparison" with the baseline, or "shortest-gap"
	// Overhead is the probes' CPU time as a share of the transactions' own.
	Overhead float64 `json:"overhead"`
	// Miss is what a miss takes beyond a hit. If it could not be told it is nil, and is still in the traces.
	Miss      *float64 `json:"miss_s"`
	MissError *float64 `json:"miss_error_s"` // its standard error
	// Switch is what a round trip loses for each doubling of the clients on a core, and Cold what a reference
	// loses on a frame that its process has not been near lately. Only earlier releases measured them.
	Switch float64 `json:"switch_s,omitempty"`
	Cold   float64 `json:"cold_s,omitempty"`
	// Retry is what a process spends each time that it sleeps on a row, or 0 if that could not be told.
	Retry float64 `json:"retry_s,omitempty"`
	// Process is what starting and ending a backend costs outside the view of the probes. It has been added to the traces.
	Process float64 `json:"process_s,omitempty"`
}

// LeftOut counts what is in no trace.
type LeftOut struct {
	LostEvents int64 `json:"lost_events"`
	// These count transactions. Those that are Failed, TooLong or Pageless were left out only by older captures.
	Damaged  int `json:"damaged"`
	Failed   int `json:"failed"`
	Partial  int `json:"partial"`
	TooLong  int `json:"too_long"`
	Pageless int `json:"pageless"`
	// These count references.
	Outside   int64 `json:"outside"`
	Temporary int64 `json:"temporary"`
}

// ObservedType is the transactions of one trace.
type ObservedType struct {
	Trace      string   `json:"trace"`
	Class      Class    `json:"class,omitempty"`
	Statements []string `json:"statements"`
	Work
}

type observationFile struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
	*Observation
}

// ReadObservation reads an [ObservationFile].
func ReadObservation(path string) (*Observation, error) {
	const largest = 64 << 20
	text, err := textfile.ReadFile(path, largest)
	if err != nil {
		return nil, err
	}
	file := observationFile{Observation: &Observation{}}
	switch err := json.Unmarshal(text, &file); {
	case file.Format == observationFormat && file.Version != observationVersion:
		return nil, usererr.At(path, 0, "has version %d of the format, and this dbsim reads %d; use a newer dbsim", file.Version, observationVersion)
	case err != nil:
		return nil, usererr.At(path, lineOf(err, text), "%w; record again", err)
	case file.Format != observationFormat:
		return nil, usererr.At(path, 0, "was not written by a capture; name the folder of one")
	}
	return file.Observation, nil
}

// lineOf returns the line of a JSON error, or 0.
func lineOf(err error, text []byte) int {
	var offset int64
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		offset = syntax.Offset
	} else if mistyped, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		offset = mistyped.Offset
	} else {
		return 0
	}
	return 1 + bytes.Count(text[:min(int(offset), len(text))], []byte("\n"))
}

// CheckObservation refuses a folder in which [Observation.Save] would replace a file of the user's.
func CheckObservation(folder string, guard overwrite.Guard) error {
	return guard.Check(filepath.Join(folder, ObservationFile), isObservation)
}

func isObservation(path string) bool {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() { // a pipe would never end
		return false
	}
	_, err := ReadObservation(path)
	return err == nil
}

// Save writes the [ObservationFile] of a folder.
func (o *Observation) Save(folder string, guard overwrite.Guard) error {
	if err := CheckObservation(folder, guard); err != nil {
		return err
	}
	return atomicfile.Write(filepath.Join(folder, ObservationFile), func(w io.Writer) error {
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", "  ")
		encoder.SetEscapeHTML(false)
		return encoder.Encode(observationFile{observationFormat, observationVersion, o})
	})
}
