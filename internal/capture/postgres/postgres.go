package postgres

import (
	"context"
	"io"
	"strings"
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

// modelCosts are round figures, calibrated on the planning and execution time of five statements in PostgreSQL 15.18, each
// the least of 100 warm runs on a virtual AMD EPYC core. The model gives from 0.88 (a scan) to 1.5 (a scattered range) times those.
var modelCosts = costs{statement: 15 * time.Microsecond, nextBlock: 5 * time.Microsecond, reference: 500 * time.Nanosecond}

// Import sorts the probes of interleaved backends into statements.
func Import(ctx context.Context, request Request) (*capture.Recording, error) {
	m := &importer{
		Recording: &capture.Recording{Engine: "PostgreSQL", PageSize: blockSize, Fields: trace.HasTime},
		running:   map[uint32]*running{},
	}
	if request.Catalog != "" {
		file, err := textfile.Open(request.Catalog)
		if err != nil {
			return nil, err
		}
		defer file.Close() //nolint:errcheck // only read
		if m.files.Catalog, err = readCatalog(file, request.Catalog); err != nil {
			return nil, err
		}
	}
	printed, err := readProbes(ctx, request.Probes, request.Name)
	if err != nil {
		return nil, err
	}
	probes := printed.probes
	m.isComplete = printed.version == formatVersion
	if m.isComplete || request.Catalog != "" {
		m.Fields |= trace.HasHints
	}
	m.setCPU(request.CPU)
	m.findCut(probes)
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
	files       Files
	forms       sqltext.Forms
	running     map[uint32]*running // by process
	all         []*running          // in the order in which they started
	outside     int                 // references in no statement
	temporary   int                 // references to temporary tables
	longestText int
	// isComplete is false for the first version of the format, which tells neither scans nor writes.
	isComplete bool

	measured bool
	costs    costs
}

type running struct {
	capture.Statement
	latest time.Duration           // time of its last probe
	blocks map[trace.FileID]uint64 // the last one read of each file
	scans  Scans
	hits   []bool // by event, where scans are to be inferred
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

// findCut looks for the length at which the tracer cut texts short. None cuts sooner than after 63 bytes.
func (m *importer) findCut(probes []probe) {
	m.longestText = 63
	for i := range probes {
		if text := probes[i].text; text != nil {
			m.longestText = max(m.longestText, len(*text))
		}
	}
}

func (m *importer) start(text string, now time.Duration) *running {
	const trimmedSpaces = 4
	form := m.forms.Of(text, len(text)+trimmedSpaces >= m.longestText && !strings.HasSuffix(text, ";"))
	return &running{Statement: capture.Statement{Name: form.Name, Form: form}, latest: now, blocks: map[trace.FileID]uint64{}}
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
		s = m.start(*p.text, now)
		m.running[p.pid], m.all = s, append(m.all, s)
	case s == nil && p.kind == pageProbe:
		m.outside++
	case s == nil:
	case p.kind == doneProbe:
		s.LastCPU, s.done, s.blocks = m.cpu(s, now, m.costs.statement), true, nil
		delete(m.running, p.pid)
	case p.kind == exitProbe:
		delete(m.running, p.pid)
	case p.kind == scanProbe:
		s.scans.Start(p.fork.Relation, s.scans.Count+1, false)
	case p.kind == writeProbe:
		m.markWrite(s, p.wrote)
	case p.kind == missProbe:
		if s.Misses != unknown {
			s.Misses++
		}
	case p.owner != shared:
		m.temporary++
	default:
		m.addPages(s, p, now)
	}
}

// markWrite takes a record of the log to be about the page of its kind that was referenced last.
func (m *importer) markWrite(s *running, kind trace.FileKind) {
	const farthest = 64
	for i := len(s.Events) - 1; i >= max(len(s.Events)-farthest, 0); i-- {
		e := &s.Events[i]
		if isListed := m.files.tables[e.File] != ""; m.files.forks[e.File].Number == 0 && (!isListed || m.files.List[e.File].Kind == kind) {
			e.Op = trace.Write
			return
		}
	}
}

func (m *importer) addPages(s *running, p *probe, now time.Duration) {
	e := trace.Event{File: m.files.ID(p.fork), Page: uint64(p.block), Time: now}
	switch {
	case p.hit == unknown || s.Misses == unknown:
		s.Misses = unknown
	case p.hit == 0 && p.newPages == 0:
		s.Misses++
	}
	if p.newPages > 0 {
		e.Op, e.Fresh = trace.Write, true
	} else if scan := s.scans.Of(p.fork, p.block); scan != nil {
		e.Instance = scan.Instance
	}
	for range max(p.newPages, 1) {
		cost := m.costs.reference
		if before, seen := s.blocks[e.File]; seen && e.Page == before+1 && m.files.List[e.File].Kind != trace.Index {
			cost = m.costs.nextBlock
		}
		e.CPU, s.blocks[e.File] = m.cpu(s, now, cost), e.Page
		s.Events, s.hits = append(s.Events, e), append(s.hits, p.hit != 0)
		e.Page++
	}
}

func (m *importer) finish(request Request) error {
	const simpleOnly = "the server marks only statements of the simple protocol, as psql sends them, and none in parallel workers"
	for _, s := range m.all {
		if s.done {
			if !m.isComplete {
				m.files.inferScans(s.Events, s.hits)
			}
			s.Events = EncloseScans(s.Events)
			m.Statements = append(m.Statements, s.Statement)
		}
	}
	if m.Files = m.files.List; len(m.Statements) == 0 {
		return usererr.At(request.Name, 0, "holds no statement from start to end; %s", simpleOnly)
	}
	if failed := len(m.all) - len(m.Statements); failed > 0 {
		m.Notef("Left out for failing or not ending: %s.", capture.Count(failed, "statement"))
	}
	if m.outside > 0 {
		m.Notef("Left out for being in no statement: %s. Background work is in none, and %s.", capture.Count(m.outside, "reference"), simpleOnly)
	}
	if m.temporary > 0 {
		m.Notef("%s", TemporaryNote(m.temporary))
	}
	switch {
	case request.Catalog == "" && m.isComplete:
		m.Notef("Without --catalog, files have numbers for names, and no sizes.")
	case request.Catalog == "":
		m.Notef("Without --catalog, files have numbers for names, and sequential scans are not marked.")
	case m.files.Unlisted > 0:
		m.Notef("Not in the catalog, and so named by number: %s. List it in the same database, right after recording.", capture.Count(m.files.Unlisted, "file"))
	}
	if m.isComplete {
		m.Notef("Writes are inferred from the log's records, so some are missed: those of hint bits, and the old page of a row that moves.")
	} else {
		m.Notef("This is the output of an older script, so only new pages are writes, scans are inferred, and on version 18 their misses are lost. Print the script again.")
	}
	return nil
}
