package experiment

import (
	"bufio"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/dbsim/dbsim/internal/input/usererr"
	"github.com/dbsim/dbsim/internal/sweep/store"
)

func TestSurprisingDefaultsAreNamed(t *testing.T) {
	const text = "workload: {queries: {q: {generator: loop, pages: 5, references: 10000}}}"
	for _, c := range []struct{ note, with, without string }{
		{"workload.sharing is none", "workload.queries.q.length=100", "workload.sharing=none"},
		{"comes to 40 for queries that use 5 pages", "seed=1", "buffer.frames=40"},
		{"at least 200 million references", "workload.ncq=1000", "workload.queries.q.length=100"},
	} {
		if got := explanation(mustPlan(t, text, c.with)); !strings.Contains(got, c.note) {
			t.Errorf("%s: no %q in %s", c.with, c.note, got)
		}
		if got := explanation(mustPlan(t, text, c.with, c.without)); strings.Contains(got, "note: "+c.note[:8]) || strings.Contains(got, c.note) {
			t.Errorf("%s: %q in %s", c.without, c.note, got)
		}
	}
}

func TestSettingsWithoutEffectAreNamed(t *testing.T) {
	const text = `
workload: {mix: I, ncq: 16}
hardware: {disk: nvme, cpu_speed: 1000}
load_control: {rule: feedback}
statistics: {precision: 50%}`
	for set, want := range map[string]string{
		"timeline=10ms": "", "load_control.interval=100ms": "too few decisions", "timeline=1h": "far shorter", "buffer.prefetch=8": "nothing was prefetched",
	} {
		plan := mustPlan(t, text, set)
		if err := (Runner{Folder: store.Folder(t.TempDir())}).Run(t.Context(), plan); err != nil {
			t.Fatal(err)
		}
		if got := strings.Join(plan.Sweep.Runs[0].Result.Warnings, " "); !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("%s: got %q, want %q", set, got, want)
		}
	}
}

func TestProgressShowsWhileNoRunEnds(t *testing.T) {
	r, w := io.Pipe()
	go func() {
		p := newProgress(w, 2, 2, time.Millisecond)
		<-t.Context().Done()
		p.end()
	}()
	defer r.Close() //nolint:errcheck // it cannot fail
	lines := bufio.NewScanner(r)
	if lines.Scan(); !lines.Scan() || !strings.HasPrefix(lines.Text(), "Made 0 of 2 runs") {
		t.Errorf("got %q", lines.Text())
	}
}

func TestADescriptionOwnsUpToOverrides(t *testing.T) {
	for sets, want := range map[string]string{
		"": "Six managers", "buffer.manager=lru seed=2": "Six managers (changed by buffer.manager=lru; seed=2)", "description=Mine seed=2": "Mine",
	} {
		e, err := Read(strings.NewReader("description: Six managers"), "e.yaml", strings.Fields(sets)...)
		if err != nil {
			t.Fatal(err)
		}
		if got := e.Description + e.Caveat; got != want {
			t.Errorf("%s: got %q, want %q", sets, got, want)
		}
	}
}

func TestATraceIsNoExperiment(t *testing.T) {
	t.Chdir(t.TempDir())
	if _, err := Load(write(t, "t.txt", "1\n2\n")); !usererr.Is(err) || !strings.Contains(err.Error(), `{trace: "t.txt"}`) {
		t.Errorf("got %v", err)
	}
}

func TestAReadersRemarksAreSentences(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "t.csv", "page,colour\n1,red\n2,red\n")
	if got := explanation(mustPlan(t, "workload: {queries: {q: {trace: t.csv, length: 5}}}")); !strings.Contains(got, `Columns not read: 2 "colour". The trace's 2 references, cut by length, are one query.`) {
		t.Errorf("got %s", got)
	}
}
