package capture_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/dbsim/dbsim/internal/capture"
	"github.com/dbsim/dbsim/internal/input/usererr"
	"github.com/dbsim/dbsim/internal/output/overwrite"
)

func TestObservationVersion1(t *testing.T) {
	const fixture = "testdata/v1-capture.json"
	o, err := capture.ReadObservation(fixture)
	if err != nil || o.Recorded.Reads != 9500 || *o.CPU.Miss != 7e-6 || o.Settings["shared_buffers"].Unit != "8kB" {
		t.Fatalf("%+v, %v", o, err)
	}
	folder := t.TempDir()
	path := filepath.Join(folder, capture.ObservationFile)
	for range 2 { // the second replaces the first
		if err := o.Save(folder, overwrite.Guard{}); err != nil {
			t.Fatal(err)
		}
	}
	original, _ := os.ReadFile(fixture)
	if saved, _ := os.ReadFile(path); strings.Join(strings.Fields(string(saved)), " ") != strings.Join(strings.Fields(string(original)), " ") {
		t.Errorf("saved again, it is\n%s", saved)
	}
	for _, c := range []struct{ old, with, want string }{
		{`"version": 1`, `"version": 2`, "use a newer dbsim"},
		{"dbsim-capture", "photo", "not written by a capture"},
		{`"frames": 2048`, `"frames": "many"`, "capture.json:6: "},
		{`"cores": 2,`, `"cores": 2`, "capture.json:8: "},
	} {
		if err := os.WriteFile(path, []byte(strings.Replace(string(original), c.old, c.with, 1)), 0o600); err != nil {
			t.Fatal(err)
		}
		if _, err := capture.ReadObservation(path); !usererr.Is(err) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s gave %v, want %s", c.with, err, c.want)
		}
		if err := o.Save(folder, overwrite.Guard{}); !usererr.Is(err) {
			t.Errorf("with %s it was replaced: %v", c.with, err)
		}
	}
}
