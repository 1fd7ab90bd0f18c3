package trace_test

import (
	"encoding/binary"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/dbsim/dbsim/trace"
)

// sample is a clean file of one format, with its events worked out by hand.
type sample struct {
	format, contents string
	delimiter        string // of a table
	header           string // that the table may have
	recordSize       int    // of a binary format
	fields           trace.Fields
	files            []string
	events           []trace.Event
}

func reads(pages ...uint64) []trace.Event {
	var events []trace.Event
	for _, page := range pages {
		events = append(events, trace.Event{Page: page})
	}
	return events
}

func samples() []sample {
	le, ms := binary.LittleEndian, time.Millisecond
	disk := []trace.Event{{Page: 70}, {Page: 1 << 40, Op: trace.Write, Time: ms}, {Page: 70, Time: 2 * ms}}
	vscsi1 := func(opcode uint16, block, micros uint64) string {
		return records(le, uint32(9), uint32(8192), uint32(1), opcode, uint16(0x100), block, micros)
	}
	vscsi2 := func(opcode uint16, block, micros uint64) string {
		return records(le, opcode, uint16(0x200), uint32(9), uint32(8192), uint32(1), block, micros, uint64(55))
	}
	oracle := func(seconds uint32, id uint64, next int64) string { return records(le, seconds, id, uint32(512), next) }
	return []sample{
		{format: "plain", contents: "5\n0\n5\n5\n123456789012\n", delimiter: ",", header: "page", events: reads(5, 0, 5, 5, 123456789012)},
		{
			format: "arc", contents: "10 3 0 0\n11 1 77 1\n500 2 0 2\n", delimiter: " ", header: "start count ignored request",
			events: reads(10, 11, 12, 11, 500, 501),
		},
		{
			format: "csv", delimiter: ",",
			contents: "time_ms,relation,page,op,txn,cpu_us\n1000,café,7,r,4,20\n1001.5,lines,7,W,5,0.5\n1003,café,8,read,4,0\n",
			fields:   trace.HasFiles | trace.HasWrites | trace.HasTime | trace.HasTxns | trace.HasCPU, files: []string{"café", "lines"},
			events: []trace.Event{
				{Page: 7, Txn: 4, CPU: 20_000}, {File: 1, Page: 7, Op: trace.Write, Time: 3 * ms / 2, Txn: 5, CPU: 500}, {Page: 8, Time: 3 * ms, Txn: 4},
			},
		},
		{
			format: "msr", delimiter: ",", header: "Timestamp,Hostname,DiskNumber,Type,Offset,Size,ResponseTime",
			contents: "128166372003061629,hm,0,Read,4095,2,10\n128166372003061630,hm,1,Write,4096,4096,10\n128166372003071629,hm,0,Read,8192,0,10\n" +
				"128166372003071629,hm,0,Read,8192,4097,10\n",
			fields: trace.HasFiles | trace.HasWrites | trace.HasTime, files: []string{"hm/0", "hm/1"},
			events: []trace.Event{{Page: 0}, {Page: 1}, {File: 1, Page: 1, Op: trace.Write, Time: 100}, {Page: 2, Time: ms}, {Page: 3, Time: ms}},
		},
		{
			format: "spc", delimiter: ",", header: "ASU,LBA,Size,Opcode,Timestamp",
			contents: "0,15,1024,r,0.5\n1,16,4096,W,0.501\n0,8,512,R,0.502\n",
			fields:   trace.HasFiles | trace.HasWrites | trace.HasTime, files: []string{"0", "1"},
			events: []trace.Event{{Page: 1}, {Page: 2}, {File: 1, Page: 2, Op: trace.Write, Time: ms}, {Page: 1, Time: 2 * ms}},
		},
		{
			format: "dbsim", contents: "dbsim-trace 1\nfields files writes\nfile 0 name=café\nfile 1 name=b\nr 0 4\nw 1 4\n",
			fields: trace.HasFiles | trace.HasWrites, files: []string{"café", "b"}, events: []trace.Event{{Page: 4}, {File: 1, Page: 4, Op: trace.Write}},
		},
		{
			format: "fio", contents: "fio version 3 iolog\n5 my café add\n10 my café read 4096 8192\n20 b trim 0 4096\n1010 b write 4096 1\n",
			fields: trace.HasFiles | trace.HasWrites | trace.HasTime, files: []string{"my café", "b"},
			events: []trace.Event{{Page: 1}, {Page: 2}, {File: 1, Page: 1, Op: trace.Write, Time: ms}},
		},
		{
			format: "blkparse", contents: "8,0 0 1 0.500 7 Q RA 12 + 8 [a b]\n8,0 0 2 0.500 7 C RA 12 + 8 [0]\n8,16 1 1 0.501 7 Q FWS 8 + 8 [c]\n",
			fields: trace.HasFiles | trace.HasWrites | trace.HasTime, files: []string{"8,0", "8,16"},
			events: []trace.Event{{Page: 1}, {Page: 2}, {File: 1, Page: 1, Op: trace.Write, Time: ms}},
		},
		{
			format: "oracleGeneral", recordSize: 24, contents: oracle(100, 7, 3) + oracle(100, 1<<63+5, -1) + oracle(102, 7, -1),
			fields: trace.HasTime, events: []trace.Event{{Page: 7}, {Page: 1<<63 + 5}, {Page: 7, Time: 2 * time.Second}},
		},
		{
			format: "vscsi", recordSize: 32, contents: vscsi1(0x28, 70, 5000) + vscsi1(0x2a, 1<<40, 6000) + vscsi1(0x88, 70, 7000),
			fields: trace.HasWrites | trace.HasTime, events: disk,
		},
		{
			format: "vscsi", recordSize: 40, contents: vscsi2(0x28, 70, 5000) + vscsi2(0x8a, 1<<40, 6000) + vscsi2(0x08, 70, 7000),
			fields: trace.HasWrites | trace.HasTime, events: disk,
		},
		{
			format: "cache2k", recordSize: 4, contents: records(binary.BigEndian, []uint32{0xf0000001, 0x88000200, 0x88000400, 0x88000600, 0x88000200}),
			events: reads(0xf0000001, 0x88000200, 0x88000400, 0x88000600, 0x88000200),
		},
	}
}

// check reads a form of the sample, which must give its events.
func (s sample) check(t *testing.T, what, contents string, options trace.Options) {
	t.Helper()
	what = s.format + ", " + what
	got, format, err := read(nameless, contents, options)
	if err != nil {
		t.Errorf("%s: %v\n%.300q", what, err, contents)
		return
	}
	want := &trace.Trace{Fields: s.fields, Events: s.events}
	for _, name := range s.files {
		want.Files = append(want.Files, trace.File{Name: name})
	}
	if s.files == nil {
		want.Files = []trace.File{{}}
	}
	expect(t, what, format, s.format)
	expect(t, what, got, want)
}

func TestEachFormatIsDetectedAndRead(t *testing.T) {
	for _, s := range samples() {
		s.check(t, "detected", s.contents, trace.Options{})
		s.check(t, "named in the options", s.contents, trace.Options{Format: strings.ToUpper(s.format)})
		for _, extension := range []string{".gz", ".zst", ".xz"} {
			half := len(s.contents) / 2
			s.check(t, extension, pack(t, extension, s.contents), trace.Options{})
			s.check(t, "two joined "+extension, pack(t, extension, s.contents[:half])+pack(t, extension, s.contents[half:]), trace.Options{})
		}
		s.check(t, "compressed twice", pack(t, ".gz", pack(t, ".zst", s.contents)), trace.Options{})
	}
}

func TestANameHelpsDetectionButContentComesFirst(t *testing.T) {
	for _, c := range []struct{ name, contents, format string }{
		{"P1.LIS.gz", "10 2 0 9\n4 1 0 5\n", "arc"},
		{"odd.spc", "0,15,1000,r,0.5,extra\n0,15,1000,r,0.5,extra,more\n", "spc"},
		{"web.trc.bin.xz", "\x01\x02\x03\x04\x05\x06\x07\x08", "cache2k"},
		{"ps.trace", "1\n2\n", "plain"},
		{"ids.lis", "1\n2\n", "plain"},
		{"ids.oracleGeneral", "1\n2\n", "plain"},
		{"ids.csv", "1\n2\n", "plain"},
		{"table.txt", "page,op\n1,r\n", "csv"},
		{"like-spc.csv", "file,page,size,op,time\n0,15,1024,r,0.5\n", "csv"},
	} {
		if _, format, err := read(c.name, c.contents, trace.Options{}); err != nil || format != c.format {
			t.Errorf("%s is read as %q (%v), want %s", c.name, format, err, c.format)
		}
	}
}

func TestPageSizeCutsByteRanges(t *testing.T) {
	expect(t, "msr", pagesOf(mustRead(t, "1,h,0,Read,8191,8194,1\n", trace.Options{PageSize: 8192})), []uint64{0, 1, 2})
	options := trace.Options{OffsetColumn: "at", LengthColumn: "bytes", PageSize: 100}
	expect(t, "csv", pagesOf(mustRead(t, "bytes,at\n101,200\n1,0x64\n", options)), []uint64{2, 3, 1})
}

// The in-place parser must agree with strconv on every length of number, wherever the buffer ends.
func TestPlainReadsNumbersOfEveryLength(t *testing.T) {
	var text strings.Builder
	var want []uint64
	for i := range uint64(60_000) {
		page := (i * 0x9e3779b97f4a7c15) >> (i % 61)
		fmt.Fprintf(&text, "%0*d%s\n", i%7, page, []string{"", "", "", "", " ", "\n"}[i%6])
		want = append(want, page)
	}
	expect(t, "pages", pagesOf(mustRead(t, text.String(), trace.Options{})), want)
	_, _, err := read(nameless, text.String()+"12x\n"+text.String(), trace.Options{})
	expectRefusal(t, err, "input:70001:", `"12x"`)
}
