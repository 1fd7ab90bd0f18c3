package capture_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/dbsim/dbsim/internal/capture"
	"github.com/dbsim/dbsim/internal/input/usererr"
	"github.com/dbsim/dbsim/internal/output/overwrite"
	"github.com/dbsim/dbsim/trace"
)

// lookups makes a statement for each name, which reads its own page of the second file.
func lookups(t *testing.T, names ...string) *capture.Traces {
	t.Helper()
	r := &capture.Recording{Engine: "an engine", PageSize: 512, Files: []trace.File{{Name: "unused"}, {Name: "t"}}}
	for i, name := range names {
		r.Statements = append(r.Statements, capture.Statement{
			Name: name, Text: fmt.Sprint("SELECT * FROM t WHERE id = ", i), Events: []trace.Event{{File: 1, Page: uint64(i), CPU: 1}}, LastCPU: 2,
		})
	}
	traces, err := r.Group(false)
	if err != nil {
		t.Fatal(err)
	}
	return traces
}

func TestNamesStayInsideTheFolderAndApart(t *testing.T) {
	folder := filepath.Join(t.TempDir(), "out")
	if _, err := lookups(t, "../a", "a", "A", "a", "..", "", "NUL", "größe?").Save(t.Context(), folder, overwrite.Guard{}); err != nil {
		t.Fatal(err)
	}
	entries, err := os.ReadDir(folder)
	var got []string
	for _, entry := range entries {
		got = append(got, entry.Name())
	}
	want := []string{"A-3.dbsim", "NUL-2.dbsim", "a-2.dbsim", "a.dbsim", "experiment.yaml", "größe.dbsim", "q5.dbsim", "q6.dbsim"}
	if err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestManyStatements(t *testing.T) {
	names := make([]string, 1001)
	unnamed := lookups(t, names...)
	if rows := unnamed.Summary().Rows; len(rows) != 1 || rows[0][1].String() != "1001" {
		t.Errorf("unnamed statements make %d traces", len(rows))
	}
	whole, err := trace.ReadAll(unnamed.Source())
	if err != nil || len(whole.Events) != 3*len(names) || len(whole.Files) != 1 {
		t.Fatalf("%v, or the wrong number of events or files", err)
	}
	for i, e := range whole.Events {
		want := []trace.Event{{Op: trace.Begin, Query: e.Query}, {Page: uint64(i / 3), CPU: 1}, {Op: trace.End, CPU: 2}}[i%3]
		if e != want {
			t.Fatalf("event %d is %+v, want %+v", i, e, want)
		}
	}
	for i := range names {
		names[i] = fmt.Sprint("n", i)
	}
	if _, err := lookups(t, names...).Save(t.Context(), t.TempDir(), overwrite.Guard{}); !usererr.Is(err) {
		t.Errorf("too many files gave %v", err)
	}
}

func TestAServersObservationGoesWithItsTraces(t *testing.T) {
	ours, err := os.ReadFile("testdata/v1-capture.json")
	if err != nil {
		t.Fatal(err)
	}
	for contents, stays := range map[string]bool{string(ours): false, `{"my": "notes"}`: true} {
		path := filepath.Join(t.TempDir(), capture.ObservationFile)
		if err := os.WriteFile(path, []byte(contents), 0o600); err != nil {
			t.Fatal(err)
		}
		if _, err := lookups(t, "a").Save(t.Context(), filepath.Dir(path), overwrite.Guard{}); err != nil {
			t.Fatal(err)
		}
		if _, err := os.Stat(path); (err == nil) != stays {
			t.Errorf("%.30q: afterwards, %v", contents, err)
		}
	}
}
