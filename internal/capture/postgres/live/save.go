package live

import (
	"cmp"
	"context"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"time"

	"github.com/dbsim/dbsim/internal/capture"
	"github.com/dbsim/dbsim/internal/capture/postgres"
	"github.com/dbsim/dbsim/internal/input/usererr"
	"github.com/dbsim/dbsim/internal/output/progress"
	"github.com/dbsim/dbsim/internal/output/table"
	"github.com/dbsim/dbsim/trace"
)

func (c *session) save(ctx context.Context) (*table.Table, error) {
	r, o := c.recorder, c.observed
	if r.types.sum(capture.Clients, capture.Spill, capture.Long).work.Transactions == 0 {
		return nil, usererr.Errorf("no transaction was seen from start to end, so nothing was saved; "+
			"start the load first, or give a --duration longer than its transactions. %s", cmp.Or(leftOutNote(r.leftOut), "The server was idle."))
	}
	var files postgres.Files
	var sizesAreEstimates bool
	files.Catalog, sizesAreEstimates = c.db.catalog(ctx, r.forks)
	for _, fork := range r.forks {
		files.ID(fork)
	}
	o.Accounts = r.accounts()
	r.observe(o, c.unprobed)
	files.List = append(files.List, r.resources.files(files.Catalog, c.db.tableNames(ctx, r.resources.tables()))...)
	o.Notes = c.notes(files.Unlisted, sizesAreEstimates)
	recording := &capture.Recording{
		Engine: o.Engine, PageSize: o.PageSize, Fields: trace.HasTime | trace.HasHints | trace.HasServer, Files: files.List, Notes: o.Notes, Observed: o,
	}
	reader := &spoolReader{recorder: r, recording: recording}
	traces, err := r.gather(reader)
	if err != nil {
		return nil, err
	}
	meter := progress.Start(c.Log, "Saved", "transactions")
	defer meter.Stop()
	meter.Set(0, traces.Statements())
	reader.onRead = meter.Step
	experiment, err := traces.Save(ctx, c.Folder, c.Guard)
	if err != nil {
		return nil, err
	}
	if err := o.Save(c.Folder, c.Guard); err != nil {
		return nil, err
	}
	c.handOver(append(traces.Files(), capture.ObservationFile, filepath.Base(experiment)))
	recording.SuggestNext(c.Folder, experiment)
	return traces.Summary(), nil
}

// observe sums up what was recorded. The rates and percentiles are those of the clients.
func (r *recorder) observe(o *capture.Observation, unprobed baseline) {
	if !r.load.isSampled {
		r.load.endWhole()
	}
	whole := r.types.sum(capture.Clients, capture.Spill).work
	r.sortIntoClasses(o)
	clients := r.types.sum(capture.Clients)
	o.Recorded = capture.Recorded{Seconds: r.load.seconds, Throughput: clients.queries / r.load.clientSeconds, Work: clients.work}
	o.CPU = r.costs(unprobed)
	o.Drives = r.waits.drives()
	o.LeftOut = r.leftOut
	o.Steadiness = r.load.steadiness()
	o.Unprobed = r.describeBaseline(unprobed, float64(whole.References)/float64(clients.work.Transactions))
	o.Load = r.load.describe()
	o.Load.Rate = rateWithoutProbes(o, whole.References)
	if o.Clients == 0 { // or else there were only long queries
		o.Clients, r.correction.thinkTime = r.load.clients(r.exits.unseenCPU(), o.Load.Rate/o.Recorded.Throughput)
	}
	if o.Load.Kind == capture.Open { // a short window sees only some of the connections, and each for a moment
		o.Clients = max(o.Clients, min(r.load.mostSessions, unprobed.mostProcesses))
	}
	r.correct(o, unprobed)
}

// describeBaseline returns nil if the server was idle.
func (r *recorder) describeBaseline(b baseline, referencesEach float64) *capture.Unprobed {
	if b.references == 0 || !(referencesEach > 0) {
		return nil
	}
	return &capture.Unprobed{
		Seconds: b.elapsed.Seconds(), Throughput: float64(b.references) / referencesEach / b.elapsed.Seconds(),
		References: b.references, Reads: b.reads, CPU: b.cpu.Seconds(),
		RunQueue: b.runQueue.Seconds(), Sleeps: r.namedSleeps(b), IdleShare: b.idleShare(),
	}
}

// rateWithoutProbes is the recorded rate for an open load, which the probes do not slow, and wherever the baseline cannot tell.
// Its references say little about the clients if other classes make many of them, or if a sampled load came and went.
func rateWithoutProbes(o *capture.Observation, allReferences int64) float64 {
	const nearlyAll, enoughTransactions = 0.9, 100
	isSteady := o.Sample == nil || o.Steadiness == nil || o.Steadiness.RateSpread < unsteady
	isOfClients := float64(o.Recorded.References) >= nearlyAll*float64(allReferences)
	// A long query that ends within the baseline is counted there, which the CPU time of a reference then shows.
	if slices.ContainsFunc(o.Classes, func(c capture.ObservedClass) bool { return c.Name == capture.Long }) {
		isOfClients = isOfClients && o.CPU.ProbeMethod == byComparison
	}
	u := o.Unprobed
	if u == nil || o.Load.Kind == capture.Open || !isSteady || !isOfClients || o.Load.Kind == capture.Paced && u.Throughput*u.Seconds < enoughTransactions {
		return o.Recorded.Throughput
	}
	return u.Throughput
}

func (r *recorder) namedSleeps(unprobed baseline) map[string]float64 {
	byName := map[string]float64{}
	for wait, length := range unprobed.sleeps {
		byName[r.causeOf(wait).name] += length.Seconds()
	}
	return byName
}

// gather makes the traces, and lists them in the observation.
func (r *recorder) gather(reader *spoolReader) (*capture.Traces, error) {
	kinds, recording := r.types.traced(), reader.recording
	var types []capture.Type
	for _, k := range kinds {
		name := k.name(kinds)
		weight := max(int(math.Round(k.pace.queries*r.load.seconds/r.load.represented)), 1)
		types = append(types, capture.Type{Name: name, Shapes: k.shapes(), Class: k.class, Weight: weight, Statements: spooled{reader, name, k.inOrder()}})
	}
	traces, err := recording.Gather(types)
	for i, file := range traces.Files() {
		o := recording.Observed
		o.Types = append(o.Types, capture.ObservedType{Trace: file, Class: kinds[i].class, Statements: types[i].Shapes, Work: kinds[i].work})
	}
	return traces, err
}

// spoolReader has room for one transaction.
type spoolReader struct {
	recorder  *recorder
	recording *capture.Recording
	tx        transaction
	onRead    func() // may be nil
}

// spooled is the transactions of one trace.
type spooled struct {
	*spoolReader
	name   string
	places []place
}

func (s spooled) Len() int { return len(s.places) }

func (s spooled) At(i int) (*capture.Statement, error) {
	tx := &s.tx
	if err := s.recorder.spool.read(s.places[i], tx); err != nil {
		return nil, err
	}
	if s.onRead != nil {
		s.onRead()
	}
	s.recorder.polish(tx, s.recording)
	return &capture.Statement{
		Name: s.name, Events: postgres.EncloseScans(tx.events), LastCPU: tx.trailingCPU, Ended: tx.ended.Truncate(time.Microsecond), Misses: int(tx.work.Reads),
	}, nil
}

// handOver gives what was written to the user who ran sudo, who will want to edit it. If that fails, it stays root's.
func (c *session) handOver(names []string) {
	user, userErr := strconv.Atoi(os.Getenv("SUDO_UID"))
	group, groupErr := strconv.Atoi(os.Getenv("SUDO_GID"))
	if userErr != nil || groupErr != nil {
		return
	}
	if c.recorder.spool.isNew {
		names = append(names, ".")
	}
	for _, name := range names {
		_ = os.Lchown(filepath.Join(c.Folder, name), user, group)
	}
}
