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
)

// The probe output's format, which docs/capture.md specifies.
const (
	magic         = "dbsim-postgres"
	formatVersion = "1"
	endOfText     = "<end>" // closes a statement's text, which may span lines
)

// relation names a file as the probes do.
type relation struct{ tablespace, database, filenode uint32 }

// fork is one of a relation's files.
type fork struct {
	relation
	number int8
	owner  int32 // the backend of a temporary relation, or shared
}

const (
	shared  = -1
	unknown = -1
)

type probeKind uint8

const (
	startProbe probeKind = iota
	doneProbe
	pageProbe
)

// probe is one line of the output.
type probe struct {
	text     *string
	time     int64
	serial   int64 // among the lines of its process
	fork     fork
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

var (
	// bpftraceTalk is what bpftrace prints of its own accord.
	bpftraceTalk = regexp.MustCompile(`^(Attach(ing|ed) \d+ probes?|@line\[|\^C$)`)
	lostEvents   = regexp.MustCompile(`^Lost \d+ events|Total lost event count`)
)

const mendLoss = "record again with a larger BPFTRACE_PERF_RB_PAGES, or with fewer statements at once"

// readProbes returns the probes in order of time.
func readProbes(ctx context.Context, input io.Reader, name string) ([]probe, error) {
	contents, _, err := compressed.NewReader(input)
	if err != nil {
		return nil, usererr.At(name, 0, "%w", err)
	}
	r := probeReader{Lines: delimited.NewLines(contents, name)}
	for ctx.Err() == nil {
		line, err := r.Next()
		switch {
		case errors.Is(err, io.EOF) && !r.sawHeader:
			return nil, usererr.At(name, 0, "holds no probe output; make it with the script that \"dbsim trace capture postgres-script\" prints")
		case errors.Is(err, io.EOF):
			return r.probes, inOrder(r.probes, name)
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
	sawHeader  bool
	probes     []probe
	references int
}

func (r *probeReader) take(line string) error {
	word, rest := cutField(line)
	switch {
	case word == magic && rest != formatVersion:
		return r.Errorf("has version %.20q of the format, and this dbsim reads %s; print the script again", rest, formatVersion)
	case word == magic && r.sawHeader && len(r.probes) > 0:
		return r.Errorf("a second recording starts here; import each from a file of its own")
	case word == magic:
		r.sawHeader = true
		return nil
	case word == "start" || word == "done" || word == "page":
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
	fields := pageFields[:lineFields]
	if word == "page" {
		fields = pageFields
	}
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
	p := probe{kind: doneProbe, pid: uint32(n[0]), serial: n[1], time: n[2]}
	switch {
	case word == "start":
		text, err := r.statementText(rest)
		if p.kind, p.text = startProbe, &text; err != nil {
			return err
		}
	case rest != "":
		return r.Errorf("the line goes on with %.30q after its %d numbers", rest, len(fields))
	case word == "page":
		p.kind, p.block, p.hit, p.newPages = pageProbe, uint32(n[4]), int8(n[9]), uint32(n[10])
		p.fork = fork{relation{uint32(n[5]), uint32(n[6]), uint32(n[7])}, int8(n[3]), int32(n[8])}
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

var probeLine = regexp.MustCompile(`^(start|done|page) \d+ \d+ \d+`)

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
		latest[p.pid] = p.serial
	}
	return nil
}
