package bufmgr_test

import (
	"testing"

	"github.com/dbsim/dbsim/internal/replay"
	"github.com/dbsim/dbsim/trace"
)

// A table of 600 pages is passed over twice in 1,024 frames. The second pass
// finds the whole table, unless the first kept to its ring of 32.
func TestPostgresRingHoldsOnlyWhatAScanCanReuse(t *testing.T) {
	const pages, ring = 600, 32
	for _, c := range []struct {
		name    string
		first   trace.Event
		indexed bool
		misses  int64
	}{
		{name: "a scan that reads", misses: pages - ring},
		{name: "a scan that deletes", first: trace.Event{Op: trace.Write}},
		{name: "a scan that sets hints", first: trace.Event{Op: trace.Write, Unlogged: true}, misses: pages - ring},
		{name: "look-ups in order", indexed: true},
	} {
		whole := &trace.Trace{
			Fields: trace.HasWrites | trace.HasQueries | trace.HasHints | trace.HasServer, Files: []trace.File{{Pages: pages}},
		}
		for _, e := range []trace.Event{c.first, {}} {
			hint := &trace.Hint{Pattern: trace.StraightSequential, Size: 1, Policy: trace.SingleBuffer, Indexed: c.indexed}
			whole.Events = append(whole.Events, trace.Event{Op: trace.Begin, Query: &trace.QueryInfo{}}, trace.Event{Op: trace.Open, Hint: hint})
			for e.Page = 0; e.Page < pages; e.Page++ {
				whole.Events = append(whole.Events, e)
			}
			whole.Events = append(whole.Events, trace.Event{Op: trace.End})
		}
		config, err := replay.Request{Policies: []string{"postgres"}, Frames: []string{"1024"}}.Config(nil)
		if err != nil {
			t.Fatal(err)
		}
		report, err := replay.Run(t.Context(), whole.Source(), config)
		if err != nil {
			t.Fatal(err)
		}
		if got := report.Results[0].Misses - pages; got != c.misses {
			t.Errorf("after %s, the second pass has %d misses, want %d", c.name, got, c.misses)
		}
	}
}
