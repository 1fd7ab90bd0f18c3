package saved

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/dbsim/dbsim/internal/capture"
	"github.com/dbsim/dbsim/internal/output/overwrite"
	"github.com/dbsim/dbsim/trace"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// record saves a capture, and edits its experiment by pairs of old and new text.
func record(t *testing.T, fields trace.Fields, o *capture.Observation, edits ...string) (c *Capture, text string) {
	folder := t.TempDir()
	r := &capture.Recording{Engine: "SQLite", PageSize: 8192, Fields: fields, Observed: o, Files: []trace.File{{Name: "t"}},
		Statements: []capture.Statement{{Text: "SELECT 1", Events: []trace.Event{{CPU: 1000}}, Commits: fields.Has(trace.HasServer)}}}
	path := must(must(r.Group(false)).Save(t.Context(), folder, overwrite.Guard{}))
	text = strings.NewReplacer(edits...).Replace(string(must(os.ReadFile(path))))
	must(0, os.WriteFile(path, []byte(text), 0o666))
	if o != nil {
		must(0, o.Save(folder, overwrite.Guard{}))
	}
	return must(Open(folder)), text
}

func TestTheEngineIsNotTakenFromTheDescription(t *testing.T) {
	sqlite, _ := record(t, trace.HasTxns, nil, "SQLite", "my shop")
	postgres, _ := record(t, trace.HasTime, nil)
	if must(sqlite.Server(nil)).Engine != SQLite || must(postgres.Server(nil)).Engine != PostgreSQL {
		t.Error("an engine is mistaken")
	}
}

func TestOrigins(t *testing.T) {
	o := &capture.Observation{
		PageSize: 8192, Frames: 256, Cores: 2, Clients: 4, Drives: &capture.Drives{SleptOnMiss: 0.9, Read: 22e-6, Flush: 1e-3},
		Recorded: capture.Recorded{Seconds: 1, Throughput: 1, Work: capture.Work{Transactions: 1, Reads: 9, RowLocks: 1}},
		CPU:      capture.CPUCosts{Miss: new(5e-6), Switch: 1e-6, Cold: 1e-7, Retry: 2e-6},
	}
	// The experiment's comments must say the same as the origins.
	for _, observed := range []*capture.Observation{nil, o} {
		c, text := record(t, trace.HasTime|trace.HasServer, observed)
		byLeaf := map[string]capture.Origin{}
		for key, origin := range must(c.Server(nil)).Origins {
			byLeaf[key[strings.LastIndex(key, ".")+1:]] = origin
		}
		for _, line := range regexp.MustCompile(`(\w+): .* # (measured|a guess)`).FindAllStringSubmatch(text, -1) {
			if want := map[string]capture.Origin{"measured": capture.OriginMeasured, "a guess": capture.OriginGuessed}[line[2]]; byLeaf[line[1]] != want {
				t.Errorf("%s has the origin %d", line[0], byLeaf[line[1]])
			}
		}
	}
	c, _ := record(t, trace.HasTime, o, "quantum: 3ms", "quantum: 4ms")
	origins := must(c.Server([]string{"hardware.write_latency=22us"})).Origins
	for key, want := range map[string]capture.Origin{
		"hardware.quantum": capture.OriginGiven, "hardware.write_latency": capture.OriginGiven, "hardware.channels": capture.OriginGuessed,
		"hardware.read_latency": capture.OriginMeasured, "buffer.frames": capture.OriginMeasured, "seed": capture.OriginDefault,
	} {
		if origins[key] != want {
			t.Errorf("%s has the origin %d, want %d", key, origins[key], want)
		}
	}
}

// The file of measure-disk says "disk: nvme", which is also what a capture guesses for a drive that it did not see.
func TestAMeasuredDriveIsNoGuess(t *testing.T) {
	c, _ := record(t, trace.HasTime, &capture.Observation{
		PageSize: 8192, Frames: 256, Cores: 2, Clients: 4,
		Recorded: capture.Recorded{Seconds: 1, Throughput: 1, Work: capture.Work{Transactions: 1}},
	})
	drive := filepath.Join(t.TempDir(), "drive.yaml")
	if err := os.WriteFile(drive, []byte("hardware: {disk: nvme, read_latency: 70us}"), 0o666); err != nil {
		t.Fatal(err)
	}
	if origin := must(c.Server([]string{"hardware.disk=" + drive})).Origins["hardware.disk"]; origin != capture.OriginMeasured {
		t.Errorf("hardware.disk has the origin %d", origin)
	}
}
