package trace_test

import (
	"errors"
	"os"
	"strings"
	"testing"

	"github.com/dbsim/dbsim/internal/input/usererr"
	"github.com/dbsim/dbsim/trace"
)

var fuzzedOptions = []trace.Options{
	{}, {Format: "dbsim"}, {Format: "plain"}, {Format: "arc"}, {Format: "msr"}, {Format: "spc"}, {Format: "csv"},
	{Format: "vscsi"}, {Format: "oracleGeneral"}, {Format: "cache2k"},
	{Format: "fio"}, {Format: "blkparse"}, {Format: "list"}, {Format: "lcs", ZeroSize: "skip"}, {Format: "keys"},
	{WriteValues: "1,put", Where: "1!=0 and 2<9"}, {OffsetUnit: 512, RepeatColumn: "2"}, {PageColumn: "1", OpColumn: "1"},
	{PageIDs: "hex"}, {Header: "yes", Delimiter: "space"}, {Header: "no", PageIDs: "text"},
	{PageColumn: "1", FileColumn: "2,3", TimeColumn: "4"}, {OffsetColumn: "2", LengthColumn: "1", CPUColumn: "3", CPUUnit: 1},
}

// FuzzReader wants any input to be refused as bad, or to give a trace that every writer can carry.
func FuzzReader(f *testing.F) {
	fixture, err := os.ReadFile("testdata/v1.dbsim")
	if err != nil {
		f.Fatal(err)
	}
	f.Add(string(fixture), uint8(0))
	f.Add("File # \tPage # \tOp\n1\t5\tr # why\n#2\t5\tr\na # b\t6\tw\n2 rows in set\n", uint8(0))
	f.Add("Title\n# c\nkey;Time (ms);is_write\n\"a;\nb\";1,5;0\n-0x1f;2;1\n1.5e+3;3;1\n", uint8(0))
	f.Add("\xff\xfe1\x00\r\x00\n\x00f\x00", uint8(0))
	f.Add(pack(f, ".gz", "1\n2\n"), uint8(0))
	for _, d := range faults(f) {
		if d.flags == "" {
			f.Add(d.contents, uint8(0))
		}
	}
	f.Add("shard,page,count\na,8,1\nb,8,2\n", uint8(0))
	for i, s := range samples() {
		f.Add(s.contents, uint8(0))
		f.Add(s.contents, uint8(i+5))
	}
	f.Fuzz(func(t *testing.T, contents string, choice uint8) {
		whole, err := readStart(contents, fuzzedOptions[int(choice)%len(fuzzedOptions)])
		if errors.Is(err, errLong) || usererr.Is(err) {
			return
		}
		if err != nil {
			t.Fatalf("not reported as bad input: %v", err)
		}
		text, _ := encode(t, whole, "dbsim")
		expect(t, "own format", mustRead(t, text, trace.Options{}), whole)
		for _, format := range trace.OutputFormats()[1:] {
			text, _ := encode(t, whole, format)
			options := trace.Options{Format: format}
			if format != "oracleGeneral" {
				options.PageIDs = "decimal"
			}
			back, _, err := read(nameless, text, options)
			if err != nil && !strings.Contains(err.Error(), "centuries") {
				t.Fatalf("%s cannot be read back: %v\n%q", format, err, text)
			} else if err == nil {
				expect(t, format, shapeOf(back), shapeOf(whole))
			}
		}
	})
}

var errLong = errors.New("a few bytes of ranges stand for too many references")

func readStart(contents string, options trace.Options) (*trace.Trace, error) {
	reader, err := trace.NewReader(strings.NewReader(contents), nameless, options)
	if err != nil {
		return nil, err
	}
	return readUpTo(reader, 2000)
}

func readUpTo(reader *trace.Reader, events int) (*trace.Trace, error) {
	whole := &trace.Trace{Fields: reader.Fields()}
	err := trace.EachBatch(reader, func(batch []trace.Event) error {
		whole.Events = append(whole.Events, batch...)
		if len(whole.Events) > events {
			return errLong
		}
		return nil
	})
	whole.Files = reader.Files()
	return whole, err
}
