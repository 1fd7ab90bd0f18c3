// Package postgres turns the output of PostgreSQL's static probes into a recording.
//
// dbsim never connects to a server. The user runs a bpftrace script and a catalog
// query, which this package prints, and hands over what they wrote. The script gives
// the probes of every server version one format, so there is one reader.
package postgres

import (
	"context"
	"io"
	"time"

	"github.com/dbsim/dbsim/internal/capture"
	"github.com/dbsim/dbsim/internal/capture/sqltext"
	"github.com/dbsim/dbsim/internal/input/textfile"
	"github.com/dbsim/dbsim/internal/input/usererr"
	"github.com/dbsim/dbsim/param"
	"github.com/dbsim/dbsim/trace"
)

// Request says what to import.
type Request struct {
	Probes  io.Reader
	Name    string      // of the probe output, for messages
	Catalog string      // path of the output of [CatalogQuery]; may be empty
	CPU     param.Value // of [capture.CPUSpec]; the zero Value is the model
}

const blockSize = 8192

// costs turns references into CPU time. When a table's blocks are read in order, all rows of each are used.
type costs struct{ statement, nextBlock, reference time.Duration }

// modelCosts are round figures fitted to a server; docs/capture.md has the method.
var modelCosts = costs{statement: 15 * time.Microsecond, nextBlock: 5 * time.Microsecond, reference: 500 * time.Nanosecond}

// Import sorts the probes of interleaved backends into statements.
func Import(ctx context.Context, request Request) (*capture.Recording, error) {
	m := &importer{
		Recording: &capture.Recording{Engine: "PostgreSQL", PageSize: blockSize, Fields: trace.HasTime},
		files:     files{ids: map[fork]trace.FileID{}, names: map[string]bool{}},
		running:   map[uint32]*running{},
	}
	if request.Catalog != "" {
		file, err := textfile.Open(request.Catalog)
		if err != nil {
			return nil, err
		}
		defer file.Close() //nolint:errcheck // only read
		if m.files.catalog, err = readCatalog(file, request.Catalog); err != nil {
			return nil, err
		}
	}
	probes, err := readProbes(ctx, request.Probes, request.Name)
	if err != nil {
		return nil, err
	}
	m.setCPU(request.CPU)
	for i := range probes {
		m.take(&probes[i], time.Duration(probes[i].time-probes[0].time))
	}
	if err := m.finish(request); err != nil {
		return nil, err
	}
	return m.Recording, nil
}

type importer struct {
	*capture.Recording
	files   files
	running map[uint32]*running // by process
	all     []*running          // in the order in which they started
	outside int                 // references in no statement

	measured bool
	costs    costs
}

type running struct {
	capture.Statement
	latest time.Duration           // time of its last probe
	blocks map[trace.FileID]uint64 // the last one read of each file
	done   bool
}

func (m *importer) setCPU(choice param.Value) {
	switch each := choice.Duration(); {
	case each > 0:
		m.costs = costs{nextBlock: each, reference: each}
		m.Notef("CPU time is %v for each reference.", each)
	case choice.String() == capture.Measured:
		m.measured = true
		m.Notef("CPU time is the clock time between probes, so it includes their own cost and every wait for a disk, a lock or the client.")
	default:
		m.costs = modelCosts
		m.Notef("CPU time is modelled, at %v a statement, %v a table's next block and %v any other reference; --cpu changes that.",
			m.costs.statement, m.costs.nextBlock, m.costs.reference)
	}
}

// cpu returns the time to charge for the work up to a probe.
func (m *importer) cpu(s *running, now, modelled time.Duration) time.Duration {
	elapsed := now - s.latest
	if s.latest = now; m.measured {
		return elapsed
	}
	return modelled
}

func (m *importer) take(p *probe, now time.Duration) {
	switch s := m.running[p.pid]; {
	case p.kind == startProbe: // one that is still running has failed, and never says so
		s = &running{Statement: capture.Statement{Name: sqltext.Name(*p.text), Text: *p.text}, latest: now, blocks: map[trace.FileID]uint64{}}
		m.running[p.pid], m.all = s, append(m.all, s)
	case s == nil && p.kind == pageProbe:
		m.outside++
	case s == nil:
	case p.kind == doneProbe:
		s.LastCPU, s.done, s.blocks = m.cpu(s, now, m.costs.statement), true, nil
		delete(m.running, p.pid)
	default:
		m.addPages(s, p, now)
	}
}

func (m *importer) addPages(s *running, p *probe, now time.Duration) {
	e := trace.Event{File: m.files.id(p.fork), Page: uint64(p.block), Time: now}
	switch {
	case p.hit == unknown || s.Misses == unknown:
		s.Misses = unknown
	case p.hit == 0 && p.newPages == 0:
		s.Misses++
	}
	if p.newPages > 0 {
		e.Op, e.Fresh = trace.Write, true
	}
	for range max(p.newPages, 1) {
		cost := m.costs.reference
		if before, seen := s.blocks[e.File]; seen && e.Page == before+1 && m.files.list[e.File].Kind != trace.Index {
			cost = m.costs.nextBlock
		}
		e.CPU, s.blocks[e.File] = m.cpu(s, now, cost), e.Page
		s.Events = append(s.Events, e)
		e.Page++
	}
}

func (m *importer) finish(request Request) error {
	const simpleOnly = "the server marks only statements of the simple protocol, as psql sends them, and none in parallel workers"
	for _, s := range m.all {
		if s.done {
			marked := m.files.markScans(s.Events)
			if len(marked) > len(s.Events) {
				m.Fields |= trace.HasHints
			}
			s.Events = marked
			m.Statements = append(m.Statements, s.Statement)
		}
	}
	if m.Files = m.files.list; len(m.Statements) == 0 {
		return usererr.At(request.Name, 0, "holds no statement from start to end; %s", simpleOnly)
	}
	if failed := len(m.all) - len(m.Statements); failed > 0 {
		m.Notef("Left out for failing or not ending: %s.", capture.Count(failed, "statement"))
	}
	if m.outside > 0 {
		m.Notef("Left out for being in no statement: %s. Background work is in none, and %s.", capture.Count(m.outside, "reference"), simpleOnly)
	}
	switch {
	case request.Catalog == "":
		m.Notef("Without --catalog, files have numbers for names, and sequential scans are not marked.")
	case m.files.unlisted > 0:
		m.Notef("Not in the catalog, and so named by number: %s. List it in the same database, right after recording.", capture.Count(m.files.unlisted, "file"))
	}
	m.Notef("The probes do not tell writes from reads, so only new pages are writes.")
	return nil
}
