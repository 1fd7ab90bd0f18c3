package live

import (
	"cmp"
	"context"
	"math"
	"os"
	"path/filepath"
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
	if r.work.Transactions == 0 {
		return nil, usererr.Errorf("no transaction referenced a page from start to end, so nothing was saved; "+
			"start the load first, or give a --duration longer than its transactions. %s", cmp.Or(leftOutNote(r.leftOut), "The server was idle."))
	}
	var files postgres.Files
	var sizesAreEstimates bool
	files.Catalog, sizesAreEstimates = c.db.catalog(ctx, r.forks)
	for _, fork := range r.forks {
		files.ID(fork)
	}
	r.observe(o, c.unprobed)
	o.Notes = c.notes(files.Unlisted, sizesAreEstimates)
	recording := &capture.Recording{
		Engine: o.Engine, PageSize: o.PageSize, Fields: trace.HasTime | trace.HasHints | trace.HasServer, Files: files.List, Notes: o.Notes, Observed: o,
	}
	reader := &spoolReader{spool: r.spool, recording: recording}
	traces, err := r.gather(reader)
	if err != nil {
		return nil, err
	}
	meter := progress.Start(c.Log, "Saved", "transactions")
	defer meter.Stop()
	meter.Set(0, r.work.Transactions)
	reader.onRead = meter.Step
	experiment, err := traces.Save(ctx, c.Folder, c.Guard)
	if err != nil {
		return nil, err
	}
	if err := o.Save(c.Folder, c.Guard); err != nil {
		return nil, err
	}
	c.handOver(append(traces.Files(), capture.ObservationFile, filepath.Base(experiment)))
	recording.Notef("Next: dbsim run %s", experiment)
	return traces.Summary(), nil
}

func (t *tally) observe(o *capture.Observation, unprobed usage) {
	span := max(t.ended-t.began, time.Microsecond).Seconds()
	o.Clients = max(int(math.Round(t.clientTime.Seconds()/span)), 1)
	o.Recorded = capture.Recorded{Seconds: span, Throughput: float64(t.work.Transactions) / span, Work: t.work}
	o.CPU, o.Drives, o.LeftOut = t.costs(unprobed), t.waits.drives(), t.leftOut
	if unprobed.references > 0 && t.work.References > 0 {
		transactions := float64(unprobed.references) / float64(t.work.References) * float64(t.work.Transactions)
		o.Unprobed = &capture.Unprobed{
			Seconds: unprobed.elapsed.Seconds(), Throughput: transactions / unprobed.elapsed.Seconds(),
			References: unprobed.references, Reads: unprobed.reads, CPU: unprobed.cpu.Seconds(),
		}
	}
}

// gather makes the traces, and lists them in the observation.
func (r *recorder) gather(reader *spoolReader) (*capture.Traces, error) {
	kinds, recording := r.types.chief(r.work), reader.recording
	var types []capture.Type
	for _, k := range kinds {
		types = append(types, capture.Type{Name: k.name(), Shapes: k.shapes(), Statements: spooled{reader, k.name(), k.inOrder()}})
	}
	traces, err := recording.Gather(types)
	for i, file := range traces.Files() {
		o := recording.Observed
		o.Types = append(o.Types, capture.ObservedType{Trace: file, Statements: types[i].Shapes, Work: kinds[i].work})
	}
	return traces, err
}

// spoolReader has room for one transaction.
type spoolReader struct {
	spool     *spool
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
	if err := s.spool.read(s.places[i], tx); err != nil {
		return nil, err
	}
	if s.onRead != nil {
		s.onRead()
	}
	tx.deduct(s.recording.Observed)
	for i := range tx.events {
		e := &tx.events[i]
		if e.Time = e.Time.Truncate(time.Microsecond); e.Fresh && s.recording.Files[e.File].Kind == trace.Index {
			e.Ring = false // a bulk write has its ring for the table alone
		}
	}
	return &capture.Statement{
		Name: s.name, Events: postgres.EncloseScans(tx.events), LastCPU: tx.unspent, Ended: tx.ended.Truncate(time.Microsecond), Misses: int(tx.work.Reads),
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
