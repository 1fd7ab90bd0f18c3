package build_test

import (
	"strings"
	"testing"

	"github.com/dbsim/dbsim/internal/sweep/sweeptest"
)

func TestSurprisingDefaultsAreNamed(t *testing.T) {
	const text = "workload: {queries: {q: {generator: loop, pages: 5, references: 10000}}}"
	for _, c := range []struct{ note, with, without string }{
		{"workload.sharing is none", "workload.queries.q.length=100", "workload.sharing=none"},
		{"comes to 40 for queries that use 5 pages", "seed=1", "buffer.frames=40"},
		{"at least 200 million references", "workload.ncq=1000", "workload.queries.q.length=100"},
	} {
		if got := sweeptest.Explanation(sweeptest.MustPlan(t, text, c.with)); !strings.Contains(got, c.note) {
			t.Errorf("%s: no %q in %s", c.with, c.note, got)
		}
		if got := sweeptest.Explanation(sweeptest.MustPlan(t, text, c.with, c.without)); strings.Contains(got, "note: "+c.note[:8]) || strings.Contains(got, c.note) {
			t.Errorf("%s: %q in %s", c.without, c.note, got)
		}
	}
}

func TestAReadersRemarksAreSentences(t *testing.T) {
	t.Chdir(t.TempDir())
	sweeptest.Write(t, "t.csv", "page,colour\n1,red\n2,red\n")
	if got := sweeptest.Explanation(sweeptest.MustPlan(t, "workload: {queries: {q: {trace: t.csv, length: 5}}}")); !strings.Contains(got, `Assumed in reading t.csv: Columns not read: 2 "colour".`) {
		t.Errorf("got %s", got)
	}
}
