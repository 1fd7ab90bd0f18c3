package trace_test

import (
	"fmt"
	"io"
	"runtime"
	"strings"
	"testing"

	"github.com/dbsim/dbsim/trace"
)

func TestEmptyFilesAreRefused(t *testing.T) {
	for _, contents := range []string{"", pack(t, ".gz", ""), pack(t, ".xz", ""), "\ufeff", "\n\n", "# nothing\n*\n", "page\n", "page,op\n", "dbsim-trace 1\nfields\n"} {
		_, _, err := read(nameless, contents, trace.Options{})
		expectRefusal(t, err, "input", "at least one")
	}
	for _, s := range samples() {
		_, _, err := read(nameless, "", trace.Options{Format: s.format})
		expectRefusal(t, err, "empty")
	}
}

func TestABadLineDeepInTheFileIsRefusedByItsNumber(t *testing.T) {
	const copies = 1500
	for _, s := range samples() {
		if s.recordSize > 0 {
			continue
		}
		lines := strings.SplitAfter(s.contents, "\n")
		last := lines[len(lines)-2]
		good := s.contents + strings.Repeat(last, copies)
		if s.format == "arc" {
			good = s.contents + strings.Repeat("500 2 0 0\n", copies)
		}
		for _, bad := range []string{"oops\n", "1 2 3 4 5 6 7 8 9,9,9,9,9,9,9,9\n", "1\x002\n", "\"never closed\n", strings.NewReplacer("0", "O", "4", "?").Replace(last)} {
			if s.format == "csv" && bad[0] == '1' && bad[1] == 'O' {
				bad = "1003,café,8?,read,4,0\n"
			}
			if s.format == "blkparse" && bad[0] == '8' {
				bad = "8,16 1 1 0.501 7 Q FWS 8" + "\n"
			}
			_, _, err := read(nameless, good+bad+last, trace.Options{})
			expectRefusal(t, err, fmt.Sprintf("input:%d:", len(lines)+copies))
		}
	}
}

func TestACutOffRecordIsRefusedByItsOffset(t *testing.T) {
	for _, s := range samples() {
		for missing := 1; missing < s.recordSize; missing++ {
			_, _, err := read(nameless, s.contents[:len(s.contents)-missing], trace.Options{})
			expectRefusal(t, err, "cut off", fmt.Sprintf("offset %d ", len(s.contents)-s.recordSize))
		}
		if s.recordSize > 4 { // a byte lost in the middle shifts all that follows
			long := strings.Repeat(s.contents, 10)
			_, _, err := read(nameless, long+long[1:]+"x", trace.Options{})
			expectRefusal(t, err, "damaged", "offset")
		}
	}
}

func TestACompressedStreamIsRefusedWhereverItIsCut(t *testing.T) {
	const magic = 6
	for _, extension := range []string{".gz", ".zst", ".xz"} {
		packed := pack(t, extension, "1\n2\n3\n")
		for end := magic; end < len(packed); end++ {
			_, _, err := read(nameless, packed[:end], trace.Options{})
			expectRefusal(t, err, "cut off", "offset")
		}
	}
	for _, s := range samples() { // and far beyond what detection reads
		lines := strings.SplitAfter(s.contents, "\n")
		repeated := s.contents
		if s.recordSize == 0 {
			repeated = "# " + lines[0]
		}
		packed := pack(t, ".gz", s.contents+strings.Repeat(repeated, 1_200_000/len(repeated)))
		_, _, err := read(nameless, packed[:len(packed)-3], trace.Options{Format: s.format})
		expectRefusal(t, err, "gzip", "cut off")
	}
}

func TestAmbiguousOrWrongFilesAreRefusedWithTheMend(t *testing.T) {
	for _, c := range []struct {
		contents string
		options  trace.Options
		parts    []string
	}{
		{"alpha,beta\n1,2\n3,4\n", trace.Options{}, []string{"input:1:", `1 "alpha"`, `2 "beta"`, "--page-column"}},
		{"10,20\n30,40\n", trace.Options{}, []string{`"10"`, `"20"`, "--page-column"}},
		{"1 5 3 9\n2 6 1 4\n7 7 2 2\n", trace.Options{}, []string{"--page-column"}},
		{"1, 900, 0, 4096, 0\n2, 700, 1, 8192, 0\n", trace.Options{}, []string{"log_offset=1"}},
		{"pread64(3, \"a\"..., 4096, 0) = 4096\npread64(3, \"b\"..., 4096, 8192) = 4096\n", trace.Options{}, []string{"strace"}},
		{"a,b\n9,5\n", trace.Options{OffsetColumn: "a", LengthColumn: "b", RangeEnd: "exclusive"}, []string{"input:2:", "before it starts"}},
		{"offset,size\n0,8192\n4096,-\n8192,-\n", trace.Options{}, []string{"input:3:", "length"}},
		{"[[0, 1], [1, 2]]\n", trace.Options{}, []string{"JSON"}},
		{"page,op\n1,r\n", trace.Options{Where: "op"}, []string{"not a condition", "op=get"}},
		{"page,op\n1,r\n", trace.Options{Where: "po=r"}, []string{"no column", "--where"}},
		{"page,op\n1,r\n", trace.Options{Where: "page>x"}, []string{"one number"}},
		{"page,op\n1,r\n", trace.Options{Where: "op=w"}, []string{"no page references", "--where"}},
		{"page,size\n1,5\n", trace.Options{WriteValues: "1"}, []string{"--op-column"}},
		{"page,repeat\n1,2\n1,-1\n", trace.Options{}, []string{"input:3:", "repeat count"}},
		{"page,repeat\n1,5000000\n", trace.Options{}, []string{"input:2:", "limit"}},
		{"1\n2\n", trace.Options{ZeroSize: "skip"}, []string{"plain", "--zero-size"}},
		{"fio version 4 iolog\n", trace.Options{}, []string{"version 3"}},
		{"R 1 W 2 R\n", trace.Options{}, []string{"input:1:", "no page after it"}},
		{"\x07\x74\x61\x65\x01\x00\x00\x00", trace.Options{}, []string{"blkparse"}},
		{"time,offset,size\n1,0,4096\n", trace.Options{}, []string{"--offset-column", "--length-column"}},
		{"[\n 1,\n 2\n]\n", trace.Options{}, []string{"JSON"}},
		{"{\n  \"page\": 1\n}\n", trace.Options{}, []string{"JSON"}},
		{"[{\"page\": 1}]", trace.Options{}, []string{"JSON"}},
		{"id,amount\n1,2\n", trace.Options{}, []string{"--page-column"}},
		{"page,block\n1,2\n", trace.Options{}, []string{"several", "--page-column"}},
		{"1,2\n3,4\n", trace.Options{Format: "plain"}, []string{"--page-column"}},
		{"page,op\n1,r\n", trace.Options{PageColumn: "pgae"}, []string{`did you mean "page"`}},
		{"1,2\n", trace.Options{PageColumn: "3"}, []string{"no column", "position"}},
		{"page,op\n1,0\n2,1\n", trace.Options{}, []string{"input:2:", "is_write"}},
		{"page,op\nxx,r\n1,r\n2,r\n", trace.Options{}, []string{"input:2:", `"xx"`}},
		{strings.Repeat("x\ny\n", 600) + "server closed the connection\n", trace.Options{}, []string{"input:1201:"}},
		{"1\n2\n\x01\x02\n3\n", trace.Options{}, []string{"input:3:"}},
		{"12x\n1\n2\n", trace.Options{}, []string{"input:1:", `"12x"`}},
		{"1\n2\n3,4\n", trace.Options{}, []string{"input:3:"}},
		{"\"1,r\"\n\"2,w\"\n", trace.Options{}, []string{"input:1:"}},
		{"page,op\n1,r\n2,r\n3\n", trace.Options{}, []string{"input:4:", "cells"}},
		{"page,op\n1,r\n,r\n3,r\n", trace.Options{}, []string{"input:3:", "missing"}},
		{"file,page\na,1\n,2\n", trace.Options{}, []string{"input:3:", "missing"}},
		{"page,lun\n1,0\n2,#REF!\n", trace.Options{}, []string{"input:3:", "missing"}},
		{"file,page\n1.23E+15,1\n", trace.Options{}, []string{"input:2:", "scientific"}},
		{"page,txn\n1,1.23E+15\n", trace.Options{}, []string{"input:2:", "scientific"}},
		{"page,time\n1,n/a\n2,5\n3,6\n", trace.Options{}, []string{"input:2:", "--time-column"}},
		{"page,time\n1,0\n1,1\n1,2\n2,1e15\n", trace.Options{}, []string{"input:5:", "--time-unit"}},
		{"page,c\n1,5\n", trace.Options{CPUColumn: "c"}, []string{"input:2:", "--cpu-unit"}},
		{"page,cpu_us\n1,-5\n", trace.Options{}, []string{"input:2:", "CPU"}},
		{"1,h,0,Read,1.28E+11,512,1\n", trace.Options{}, []string{"input:1:", "in full"}},
		{"1 1 0 0\n", trace.Options{PageSize: 512}, []string{"arc", "--page-size"}},
		{"1\n2\n", trace.Options{Format: "arc"}, []string{"columns", "--trace-format"}},
		{"1\n2\n", trace.Options{Format: "lrs"}, []string{"did you mean"}},
		{"1\n2\n", trace.Options{PageSize: -1}, []string{"page_size"}},
		{strings.Repeat("12345\n", 8), trace.Options{Format: "oracleGeneral"}, []string{"offset 0"}},
		{"1\n2\n3\n" + strings.Repeat("\x00", 500), trace.Options{}, []string{"input:4:", "zero byte"}},
		{"\xff\xfe1\x00\n\x002", trace.Options{}, []string{"input:2:", "cut off"}},
		{"PK\x03\x04\x14\x00", trace.Options{}, []string{"spreadsheet", "CSV"}},
		{"version https://git-lfs.github.com/spec/v1\noid sha256:4d\nsize 5\n", trace.Options{}, []string{"git lfs pull"}},
	} {
		t.Run(c.contents, func(t *testing.T) {
			_, _, err := read(nameless, c.contents, c.options)
			expectRefusal(t, err, c.parts...)
		})
	}
}

// endless repeats its text for ever, so a reader that ignored a limit would never finish.
type endless struct {
	text string
	at   int
}

func (e *endless) Read(p []byte) (int, error) {
	n := copy(p, e.text[e.at:])
	e.at = (e.at + n) % len(e.text)
	return n, nil
}

func TestLimitsAreEnforcedInLittleMemory(t *testing.T) {
	const mostAllocated = 100 << 20
	for _, c := range []struct{ start, repeated, cause string }{
		{"", "1", "longer than the limit"},
		{"", "1,", "longer than the limit"},
		{"1\n2\n", " ", "longer than the limit"},
		{"dbsim-trace 1\nfields\n", "r ", "longer than the limit"},
		{"page,sql\n1,\"", "select\n", "never closes"},
		{"", strings.Repeat("1,", 20_000) + "\n", "columns"},
		{"1 1 0 0\n5 4194305 0 0\n", "1 1 0 0\n", "above the limit"},
		{"18446744073709551615 2 0 0\n", "1 1 0 0\n", "beyond 2^64"},
		{"", "1,h,0,Read,0,999999999999999,1\n", "above the limit"},
		{"\x28\xb5\x2f\xfd\x00\xf8", "\x00", "window"},
		{"\xfd7zXZ\x00\x00\x01\x69\x22\xde\x36\x02\x00\x21\x01\x28", "\x00", "window"},
		{pack(t, ".gz", pack(t, ".gz", pack(t, ".gz", pack(t, ".gz", "1\n")))), pack(t, ".gz", "1"), "times over"},
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		stream := io.MultiReader(strings.NewReader(c.start), &endless{text: strings.Repeat(c.repeated, 1+4096/len(c.repeated))})
		reader, err := trace.NewReader(stream, nameless, trace.Options{})
		if err == nil {
			err = trace.EachBatch(reader, func([]trace.Event) error { return nil })
		}
		expectRefusal(t, err, c.cause)
		if runtime.ReadMemStats(&after); after.TotalAlloc-before.TotalAlloc > mostAllocated {
			t.Errorf("refusing %.20q took %d MiB", c.start+c.repeated, (after.TotalAlloc-before.TotalAlloc)>>20)
		}
	}
}
