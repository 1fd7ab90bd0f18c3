package sizes

import (
	"strings"
	"testing"
)

func TestBytesAreReadAsPostgreSQLReadsThem(t *testing.T) {
	for text, want := range map[string]Bytes{
		"128MB": 134217728, "8GiB": 8589934592, "8kB": 8192, "1.5 gb": 1610612736, "1_000B": 1000, "2TB": 2199023255552, "0MB": 0,
	} {
		got, err := ParseBytes(text)
		if err != nil || got != want || !HasUnit(text) {
			t.Errorf("%s: %d, %v; want %d", text, got, err, want)
		}
		if again, err := ParseBytes(got.String()); err != nil || again != got {
			t.Errorf("%s is spelled %v, which reads as %d, %v", text, got, again, err)
		}
	}
}

func TestBadBytes(t *testing.T) {
	for text, want := range map[string]string{"64M": "such as 64MB", "-1MB": "not a size", "1,5GB": "not a size", "1024TB": "too large"} {
		if _, err := ParseBytes(text); err == nil || !strings.Contains(err.Error(), want) || !HasUnit(text) {
			t.Errorf("%s: %v; want %q", text, err, want)
		}
	}
	for _, text := range []string{"", "64", "auto", "5%", "1e3"} {
		if HasUnit(text) {
			t.Errorf("%q is taken for bytes", text)
		}
	}
}

func TestFramesAreWholePages(t *testing.T) {
	if frames, err := Bytes(20000).Frames(8192); frames != 2 || err != nil {
		t.Errorf("got %d, %v", frames, err)
	}
	if _, err := Bytes(4096).Frames(8192); err == nil || err.Error() != "4KiB is less than one page of 8KiB" {
		t.Errorf("got %v", err)
	}
}

func TestRangesOfBytesBecomeFrames(t *testing.T) {
	for list, want := range map[string]string{
		"8KB..32KB,5%": "2..8,5%", "1MB..4MB step x2": "256,512,1024", "3,4KB..12KB step 4KB": "3,1,2,3",
		"8KB..9": "not a size", "8KB..1MB step 2": "not a size", "1KB..8KB": "less than one page", "2MB..1MB step x2": "backwards",
	} {
		got, err := InFrames(list, 4096)
		if got != want && (err == nil || !strings.Contains(err.Error(), want)) {
			t.Errorf("%q gives %q, %v; want %q", list, got, err, want)
		}
	}
}
