package trace_test

import (
	"bytes"
	"encoding/binary"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/dbsim/dbsim/trace"
)

const everyField = trace.HasFiles | trace.HasWrites | trace.HasTime | trace.HasCPU | trace.HasTxns | trace.HasQueries | trace.HasHints

func TestVersion1StillOpens(t *testing.T) {
	contents, err := os.ReadFile("testdata/v1.dbsim")
	if err != nil {
		t.Fatal(err)
	}
	expect(t, "the fixture", mustRead(t, string(contents), trace.Options{}), &trace.Trace{
		Fields: everyField,
		Files:  []trace.File{{Name: `orders by "date"`, Kind: trace.Index, Pages: 40}, {Name: "out", Kind: trace.Result}},
		Events: []trace.Event{
			{Op: trace.Begin, Query: &trace.QueryInfo{Name: "Q1", HotSet: 3, Window: 15 * time.Millisecond}},
			{Op: trace.Open, Hint: &trace.Hint{Pattern: trace.HierarchicalStraight, Size: 1, Policy: trace.SingleBuffer}},
			{Op: trace.Open, File: 1, Instance: 1, Hint: &trace.Hint{Pattern: trace.LoopingSequential, Size: 2, Policy: trace.MRU}},
			{Height: 1, CPU: 200 * time.Microsecond},
			{Page: math.MaxUint64, CPU: 1500 * time.Microsecond, Time: 2 * time.Second, Txn: 7},
			{Op: trace.Write, File: 1, Instance: 1, Fresh: true, Time: -1},
			{Op: trace.Close},
			{Op: trace.Close, File: 1, Instance: 1},
			{Op: trace.End, CPU: 5},
		},
	})
}

func TestVersion3OpensAndIsWrittenAsItWas(t *testing.T) {
	contents, err := os.ReadFile("testdata/v3.dbsim")
	expect(t, "reading", err, nil)
	reader, err := trace.NewReader(bytes.NewReader(contents), "v3.dbsim", trace.Options{})
	expect(t, "opening", err, nil)
	expect(t, "version", trace.Version(reader), 3)
	whole, err := trace.ReadAll(reader)
	expect(t, "parsing", err, nil)
	expect(t, "table lock", whole.Events[2], trace.Event{Op: trace.LockTable, Mode: trace.ShareRowExclusive})
	expect(t, "read-ahead", whole.Events[3], trace.Event{Op: trace.ReadAhead, Row: 2, Page: 16})
	expect(t, "delay", whole.Events[7], trace.Event{Op: trace.Delay, File: 2, Page: 5_000_000})
	var written strings.Builder
	_, err = trace.Encode(&written, whole.Source(), "")
	expect(t, "writing", err, nil)
	expect(t, "text", written.String(), string(contents))

	_, err = trace.Encode(&written, struct{ trace.Source }{whole.Source()}, "")
	if err == nil {
		t.Error("a source that hides its version was written as version 2")
	}
}

func TestVersion2StillOpens(t *testing.T) {
	contents, err := os.ReadFile("testdata/v2.dbsim")
	if err != nil {
		t.Fatal(err)
	}
	scan := trace.Hint{Pattern: trace.StraightSequential, Size: 1, Policy: trace.SingleBuffer}
	lookup := scan
	lookup.Indexed = true
	want := &trace.Trace{
		Fields: everyField&^(trace.HasTime|trace.HasTxns) | trace.HasServer,
		Files:  []trace.File{{Name: "orders", Pages: 900}},
		Events: []trace.Event{
			{Op: trace.Begin, Query: &trace.QueryInfo{Name: "pay"}},
			{Op: trace.Pause, Page: 1_500_000, CPU: 2000},
			{Op: trace.Open, Instance: 1, Hint: &scan},
			{Instance: 1, Ring: true, CPU: 3000},
			{Op: trace.Write, Page: 1, Instance: 1, Ring: true, Unlogged: true},
			{Op: trace.Close, Instance: 1},
			{Op: trace.Open, Hint: &lookup},
			{Op: trace.Write, Page: 7},
			{Op: trace.Lock, Page: 7, Row: math.MaxUint32, Mode: trace.Exclusive},
			{Op: trace.Lock, Page: 7, Row: 2, Mode: trace.Update},
			{Op: trace.Lock, Page: 8, Row: 3, Mode: trace.Share},
			{Op: trace.Lock, Page: 9, Row: 4, Mode: trace.KeyShare, CPU: 4000},
			{Op: trace.Close},
			{Op: trace.Flush, CPU: 5000},
			{Op: trace.End},
		},
	}
	expect(t, "the fixture", mustRead(t, string(contents), trace.Options{}), want)
	var again strings.Builder
	if _, err := trace.Encode(&again, want.Source(), ""); err != nil {
		t.Fatal(err)
	}
	expect(t, "written again", mustRead(t, again.String(), trace.Options{}), want)
}

// randomTrace uses every field, with awkward names and numbers of every size.
func randomTrace(seed uint64) *trace.Trace {
	r := rand.New(rand.NewPCG(seed, 0))
	number := func() uint64 { return r.Uint64N(4) << (r.IntN(3) * 31) }
	names := []string{"", "", "a b", " a b", `"q"\`, "#x # y", "=1+1", "_=1+1", "line\nbreak", "\xff\x00\ufeff", "a,b;c", "1E+15", "'x'"}
	whole := &trace.Trace{Fields: everyField}
	for i, name := range names {
		whole.Files = append(whole.Files, trace.File{Name: name, Kind: trace.FileKind(i % 5), Pages: number()})
	}
	for range 5 {
		info := &trace.QueryInfo{Name: names[r.IntN(len(names))], HotSet: r.IntN(3), Window: time.Duration(number() >> 1)}
		whole.Events = append(whole.Events, trace.Event{Op: trace.Begin, Query: info})
		for range 150 {
			e := trace.Event{
				Op: trace.Op(r.IntN(4)), File: trace.FileID(r.IntN(len(names))), Instance: uint16(r.Uint32()),
				CPU: time.Duration(r.IntN(3) * 1000), Time: time.Duration(r.IntN(1e9) * r.IntN(3)), Txn: number(),
			}
			if e.Op.IsReference() {
				e.Page, e.Height, e.Fresh = number(), uint8(r.IntN(3)), e.Op == trace.Write && r.IntN(2) == 0
			} else if e.Op == trace.Open {
				e.Hint = &trace.Hint{Pattern: trace.Patterns()[r.IntN(9)], Size: 1 + r.IntN(99), Policy: trace.Policies()[r.IntN(7)]}
			}
			whole.Events = append(whole.Events, e)
		}
		whole.Events = append(whole.Events, trace.Event{Op: trace.End})
	}
	return whole
}

func TestOwnFormatKeepsEverything(t *testing.T) {
	for seed := range uint64(10) {
		whole := randomTrace(seed)
		text, lost := encode(t, whole, "")
		expect(t, "lost", lost, 0)
		expect(t, "read back", mustRead(t, text, trace.Options{}), whole)
	}
}

func TestOtherFormatsKeepPagesApartAndSayWhatTheyLose(t *testing.T) {
	for format, kept := range map[string]trace.Fields{
		"plain": 0, "oracleGeneral": trace.HasTime, "csv": everyField &^ (trace.HasQueries | trace.HasHints),
	} {
		for seed := range uint64(5) {
			whole := randomTrace(seed)
			text, lost := encode(t, whole, format)
			back := mustRead(t, text, trace.Options{})
			expect(t, format+" lost", lost, everyField&^kept)
			expect(t, format+" fields", back.Fields, kept)
			expect(t, format+" pages", shapeOf(back), shapeOf(whole))
		}
	}
}

func TestCSVKeepsTheCPUOfDroppedEventsAndRunsNoFormula(t *testing.T) {
	whole := mustRead(t, "dbsim-trace 1\nfields files cpu hints\nfile 0 name==SUM(1)\nopen 0 pattern=SS size=1 policy=sb cpu=5ns\nr 0 9 cpu=2ns\nr 0 9\n", trace.Options{})
	text, _ := encode(t, whole, "csv")
	expect(t, "csv", text, "page,file,cpu_ns\n9,_=SUM(1),7\n9,_=SUM(1),0\n")
}

func TestOracleGeneralPointsToTheNextReference(t *testing.T) {
	text, _ := encode(t, &trace.Trace{Files: []trace.File{{}}, Events: reads(7, 8, 7, 7)}, "oracleGeneral")
	record := func(id uint64, next int64) string {
		return records(binary.LittleEndian, uint32(0), id, uint32(1), next)
	}
	expect(t, "records", text, record(7, 3)+record(8, -1)+record(7, 4)+record(7, -1))
}

func TestWriteFileGoesByTheExtensions(t *testing.T) {
	for name, want := range map[string]string{
		"a.trace": "dbsim", "a.CSV.gz": "csv gzip", "a.txt.xz": "plain xz", "a.oracleGeneral.bin.zst": "oracleGeneral zstd",
	} {
		path := filepath.Join(t.TempDir(), name)
		if _, err := trace.WriteFile(path, randomTrace(1).Source(), ""); err != nil {
			t.Fatal(err)
		}
		reader, err := trace.OpenFile(path, trace.Options{})
		if err != nil {
			t.Fatal(err)
		}
		expect(t, name, strings.Join(append([]string{reader.Format()}, reader.Compression()...), " "), want)
		expect(t, "closing", reader.Close(), nil)
	}
	_, err := trace.WriteFile(filepath.Join(t.TempDir(), "a.lis"), randomTrace(1).Source(), "")
	expectRefusal(t, err, "not written")
}

func TestMistakesInOwnFormatAreRefused(t *testing.T) {
	const start = "dbsim-trace 1\nfields queries hints cpu\nfile 0\n"
	for contents, parts := range map[string][]string{
		"dbsim-trace 5\n":                                              {"input:1:", "newer"},
		"dbsim-trace 1\nfields server\n":                               {"input:2:", "version 2"},
		"dbsim-trace 2\nfields\nflush\n":                               {"input:3:", "does not announce server"},
		"dbsim-trace 2\nfields server\nfile 0\nlock 0 1\n":             {"input:4:", "row=1"},
		"dbsim-trace 2\nfields server\npause length=-1ms\n":            {"input:3:", "length"},
		"dbsim-trace 2\nfields server\nfile 0\ndelay 0\n":              {"input:4:", "version 3"},
		"dbsim-trace 2\nfields server\nfile 0 kind=resource\n":         {"input:3:", "version 3"},
		"dbsim-trace 3\nfields server\nfile 0 kind=resource\nr 0 1\n":  {"input:4:", "no pages"},
		"dbsim-trace 3\nfields server\nfile 0\nlock-table 0\n":         {"input:4:", "mode"},
		"dbsim-trace 3\nfields server\nfile 0\nread-ahead 0 reads=0\n": {"input:4:", "1024"},
		"dbsim-trace 1\nfile 0\n":                                      {"input:2:", "fields"},
		"dbsim-trace 1\nfields write\n":                                {"input:2:", `did you mean "writes"`},
		start + "file 2\n":                                             {"input:4:", "in order"},
		start + "file 1\n":                                             {"input:4:", "files"},
		start + "w 0 1\n":                                              {"input:4:", "writes"},
		start + "r 0 1 txn=4\n":                                        {"input:4:", "transactions"},
		start + "r 1 1\n":                                              {"input:4:", "declare"},
		start + "r 0\n":                                                {"input:4:", "page"},
		start + "r 0 1 cpu=5\n":                                        {"input:4:", "unit"},
		start + "r 0 1 cpu=-5ms\n":                                     {"input:4:", "negative"},
		start + "r 0 1 cpu=1s cpu=2s\n":                                {"input:4:", "twice"},
		start + "r 0 1 heigt=1\n":                                      {"input:4:", `did you mean "height"`},
		start + "r 0 1 instance=65536\n":                               {"input:4:", "65535"},
		start + "r 0 1 size=1\n":                                       {"input:4:", `"open"`},
		start + "open 0 size=1\n":                                      {"input:4:", "whole hint"},
		start + "open 0 policy=lur\n":                                  {"input:4:", `"lru"`},
		start + "begin name=\"a\n":                                     {"input:4:", "quoted"},
		start + "end\n":                                                {"input:4:", "outside"},
		start + "begin\nbegin\n":                                       {"input:5:", "within"},
		start + "begin\nr 0 1\n":                                       {"input:5:", "cut off"},
	} {
		_, _, err := read(nameless, contents, trace.Options{})
		expectRefusal(t, err, parts...)
	}
}

func TestVersion4OpensAndIsWrittenAsItWas(t *testing.T) {
	contents, err := os.ReadFile("testdata/v4.dbsim")
	expect(t, "reading", err, nil)
	reader, err := trace.NewReader(bytes.NewReader(contents), "v4.dbsim", trace.Options{})
	expect(t, "opening", err, nil)
	whole, err := trace.ReadAll(reader)
	expect(t, "parsing", err, nil)
	expect(t, "parallel", whole.Events[1], trace.Event{Op: trace.Parallel, Row: 3})
	expect(t, "spill", whole.Events[4], trace.Event{Op: trace.Spill, Row: 64, Page: 2})
	var written strings.Builder
	_, err = trace.Encode(&written, whole.Source(), "")
	expect(t, "writing", err, nil)
	expect(t, "text", written.String(), string(contents))
}
