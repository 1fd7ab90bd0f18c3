package postgres

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/dbsim/dbsim/internal/capture"
	"github.com/dbsim/dbsim/internal/input/compressed"
	"github.com/dbsim/dbsim/internal/input/delimited"
	"github.com/dbsim/dbsim/internal/input/usererr"
	"github.com/dbsim/dbsim/trace"
)

// The probe output's format, which the package comment specifies.
const (
	magic         = "dbsim-postgres"
	formatVersion = "2"     // the script's; "1" is read too
	endOfText     = "<end>" // closes a statement's text, which may span lines
)

const (
	shared  = -1
	unknown = -1
)

type probeKind uint8

const (
	startProbe probeKind = iota
	doneProbe
	pageProbe
	scanProbe
	writeProbe
	missProbe
	exitProbe
)

// probe is one line of the output.
type probe struct {
	text     *string
	time     int64
	serial   int64 // among the lines of its process
	fork     Fork
	owner    int32 // the backend of a temporary relation, or shared
	wrote    trace.FileKind
	pid      uint32
	block    uint32
	newPages uint32 // from block on
	hit      int8   // 1, 0 or unknown
	kind     probeKind
}

type field struct {
	name        string
	least, most int64
}

var pageFields = []field{
	{"process", 0, math.MaxUint32}, {"line number", 0, math.MaxInt64}, {"time", 0, math.MaxInt64},
	{"fork", 0, 3}, {"block", 0, math.MaxUint32},
	{"tablespace", 0, math.MaxUint32}, {"database", 0, math.MaxUint32}, {"file", 0, math.MaxUint32},
	{"owner", shared, math.MaxInt32}, {"hit", unknown, 1}, {"count of new pages", 0, 1 << 16},
}

// lineFields is how many of pageFields every line has.
const lineFields = 3

// The numbers by which the server's log tells its records of tables and of B-trees.
const heapLog, btreeLog = 10, 11

// lineKinds has the first word of each kind of line.
var lineKinds = map[string]struct {
	kind   probeKind
	fields []field
}{
	"start": {startProbe, pageFields[:lineFields]},
	"done":  {doneProbe, pageFields[:lineFields]},
	"page":  {pageProbe, pageFields},
	"scan":  {scanProbe, slices.Concat(pageFields[:lineFields], pageFields[5:8])},
	"write": {writeProbe, slices.Concat(pageFields[:lineFields], []field{{"kind of record", heapLog, btreeLog}})},
	"miss":  {missProbe, pageFields[:lineFields]},
	"exit":  {exitProbe, pageFields[:lineFields]},
}

var (
	// bpftraceTalk is what bpftrace prints of its own accord.
	bpftraceTalk = regexp.MustCompile(`^(Attach(ing|ed) \d+ probes?|@line\[|\^C$)`)
	lostEvents   = regexp.MustCompile(`^Lost \d+ events|Total lost event count`)
)

const mendLoss = "record again with a larger BPFTRACE_PERF_RB_PAGES, or with fewer statements at once"

// output is what a script printed.
type output struct {
	version string
	probes  []probe // in order of time
}

func readProbes(ctx context.Context, input io.Reader, name string) (*output, error) {
	contents, _, err := compressed.NewReader(input)
	if err != nil {
		return nil, usererr.At(name, 0, "%w", err)
	}
	r := probeReader{Lines: delimited.NewLines(contents, name)}
	for ctx.Err() == nil {
		line, err := r.Next()
		switch {
		case errors.Is(err, io.EOF) && r.version == "":
			return nil, usererr.At(name, 0, "holds no probe output; make it with the script that \"dbsim trace capture postgres-script\" prints")
		case errors.Is(err, io.EOF):
			return &r.output, inOrder(r.probes, name)
		case err == nil:
			err = r.take(strings.TrimSpace(string(line)))
		}
		if err != nil {
			return nil, err
		}
	}
	return nil, ctx.Err()
}

type probeReader struct {
	*delimited.Lines
	output
	references int
}

func (r *probeReader) take(line string) error {
	word, rest := cutField(line)
	switch {
	case word == magic && rest != "1" && rest != formatVersion:
		return r.Errorf("has version %.20q of the format, and this dbsim reads 1 and %s; print the script again", rest, formatVersion)
	case word == magic && r.version != "" && len(r.probes) > 0:
		return r.Errorf("a second recording starts here; import each from a file of its own")
	case word == magic:
		r.version = rest
		return nil
	case lineKinds[word].fields != nil:
		return r.takeProbe(word, rest) // on a busy server, some may come before the header
	case line == "" || line[0] == '#' || bpftraceTalk.MatchString(line):
		return nil
	case lostEvents.MatchString(line):
		return r.Errorf("bpftrace lost events; %s", mendLoss)
	}
	return r.Errorf("%.60q is not probe output; name the file that the script of \"dbsim trace capture postgres-script\" wrote", line)
}

func cutField(text string) (first, rest string) {
	if at := strings.IndexAny(text, " \t"); at >= 0 {
		return text[:at], strings.TrimLeft(text[at:], " \t")
	}
	return text, ""
}

func (r *probeReader) takeProbe(word, rest string) error {
	fields := lineKinds[word].fields
	var n [11]int64
	for i, f := range fields {
		var cell string
		if cell, rest = cutField(rest); cell == "" {
			return r.Errorf("the line ends before its %s; if the recording was cut off, remove the line", f.name)
		}
		var err error
		if n[i], err = strconv.ParseInt(cell, 10, 64); err != nil || n[i] < f.least || n[i] > f.most {
			return r.Errorf("the %s is %.30q, and must be a whole number from %d to %d; was the script printed for this server's version?", f.name, cell, f.least, f.most)
		}
	}
	p := probe{kind: lineKinds[word].kind, pid: uint32(n[0]), serial: n[1], time: n[2]}
	switch {
	case p.kind == startProbe:
		text, err := r.statementText(rest)
		if p.text = &text; err != nil {
			return err
		}
	case rest != "":
		return r.Errorf("the line goes on with %.30q after its %d numbers", rest, len(fields))
	case p.kind == pageProbe:
		p.block, p.owner, p.hit, p.newPages = uint32(n[4]), int32(n[8]), int8(n[9]), uint32(n[10])
		p.fork = Fork{Relation{uint32(n[5]), uint32(n[6]), uint32(n[7])}, uint8(n[3])}
	case p.kind == scanProbe:
		p.fork.Relation = Relation{uint32(n[3]), uint32(n[4]), uint32(n[5])}
	case p.kind == writeProbe && n[3] == btreeLog:
		p.wrote = trace.Index
	}
	if r.references += max(int(p.newPages), 1); r.references > capture.MaxReferences {
		return r.Errorf("here the recording passes the limit of %d events; keep only the lines above", capture.MaxReferences)
	}
	r.probes = append(r.probes, p)
	return nil
}

func (r *probeReader) statementText(start string) (string, error) {
	unclosed := r.Errorf("the statement's text is not closed by %s; if the recording was cut off, remove it", endOfText)
	for text := []byte(start); len(text) <= delimited.LongestLine; {
		if whole, closed := bytes.CutSuffix(text, []byte(endOfText)); closed {
			return string(whole), nil
		}
		line, err := r.Next()
		if errors.Is(err, io.EOF) || probeLine.Match(line) {
			break
		}
		if err != nil {
			return "", err
		}
		text = append(append(text, '\n'), bytes.TrimRight(line, " \t")...)
	}
	return "", unclosed
}

var probeLine = regexp.MustCompile(`^(start|done|page|scan|write|miss|exit) \d+ \d+ \d+`)

// inOrder sorts the probes, since each CPU has a buffer of its own in old versions of bpftrace, and looks for gaps.
func inOrder(probes []probe, name string) error {
	slices.SortStableFunc(probes, func(a, b probe) int { return cmp.Or(cmp.Compare(a.time, b.time), cmp.Compare(a.serial, b.serial)) })
	latest := map[uint32]int64{}
	for i := range probes {
		p := &probes[i]
		switch before, seen := latest[p.pid]; {
		case seen && p.serial <= before:
			return usererr.At(name, 0, "process %d has its line %d twice or out of time; import one recording as it was written", p.pid, p.serial)
		case seen && p.serial != before+1:
			return usererr.At(name, 0, "process %d lost the events between its lines %d and %d; %s", p.pid, before, p.serial, mendLoss)
		}
		if latest[p.pid] = p.serial; p.kind == exitProbe { // its number may be given to another
			delete(latest, p.pid)
		}
	}
	return nil
}
