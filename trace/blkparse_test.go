package trace_test

import (
	"os"
	"regexp"
	"strings"
	"testing"
)

// The file is what blkparse -s 1.2.0 printed for events made up for this test. Two reads are merged and requeued.
// A flush, a discard and a SCSI command touch no page. A write is split, and its rest queued again. A read ends it.
func TestABlockRequestCountsOnceWhicheverEventsAreThere(t *testing.T) {
	contents, err := os.ReadFile("testdata/blkparse-all.txt")
	if err != nil {
		t.Fatal(err)
	}
	const want = "1 2 w4 w5 1"
	for _, event := range []string{"auto", "Q", "G", "I", "D", "C"} {
		dialect{name: event, contents: string(contents), flags: "--block-event " + event, want: want}.check(t)
	}
	for _, dropped := range []string{"Q", "QGMIXA", "QGMIXADR", "QDRC", "QIDRC", "GMIDRC"} {
		lines := regexp.MustCompile(`(?m)^.* 700 +[` + dropped + `] .*\n`)
		dialect{name: "without " + dropped, contents: lines.ReplaceAllString(string(contents), ""), want: want}.check(t)
	}
	dialect{name: "writes", contents: string(contents), flags: "--where 'op=w and process=my app'", want: "w4 w5"}.check(t)
	dialect{name: "two devices", contents: "8,0 0 1 0.1 7 Q R 8 + 8 [a]\n8,0 0 2 0.1 7 C R 8 + 8 [0]\n8,16 0 1 0.2 7 C W 8 + 8 [0]\n", want: "1 w1:1"}.check(t)

	_, notes, err := readWith(t, nameless, string(contents), nil)
	if !strings.Contains(notes, "by its event Q") || !strings.Contains(notes, "discards are left out: 1") {
		t.Errorf("notes %q, %v", notes, err)
	}
}
