package sim

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/dbsim/dbsim/bufmgr"
	"github.com/dbsim/dbsim/hardware"
	"github.com/dbsim/dbsim/internal/core/compiled"
	"github.com/dbsim/dbsim/trace"
)

func TestRunStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	if _, err := Run(ctx, Config{Workload: m1(t), NCQ: 1, Manager: "lru", Frames: 9}); !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
}

func TestTheClockDoesNotWrapRound(t *testing.T) {
	const decade = 10 * 365 * 24 * time.Hour
	config := Config{Workload: workloadOf(t, nil, scanOf(1, ms)), NCQ: 1, Manager: "lru", Frames: 1, ThinkTime: decade, Statistics: exactly(100)}
	if _, err := Run(t.Context(), config); err == nil || !strings.Contains(err.Error(), "292 years") {
		t.Errorf("got %v, want the clock's limit", err)
	}
}

func TestHitsTakeNoEvents(t *testing.T) {
	r := mustRun(t, Config{
		Workload: workloadOf(t, nil, slices.Repeat(scanOf(2, ms), 500)), NCQ: 1, Sharing: FullSharing, Manager: "lru", Frames: 2,
		CPU: hardware.CPU{Quantum: time.Hour}, Statistics: exactly(20),
	})
	if r.Events > 2*r.Queries {
		t.Errorf("%d events for %d queries of 1,000 hits", r.Events, r.Queries)
	}
}

func TestAQueryBeginsWithNoFileOpen(t *testing.T) {
	var q query
	q.Open = []*trace.Hint{{}, {}} // as its slot's last query left them
	q.begin(&querySpec{variant: compiled.Query{Outline: &compiled.Outline{Instances: 2}}})
	expect(t, "open files", q.Open, []*trace.Hint{nil, nil})
}

// hitLog is a manager that keeps what it is told of hits.
type hitLog struct {
	miser
	hits []bufmgr.Ref
}

func (m *hitLog) Hit(_ bufmgr.Frame, r *bufmgr.Ref) { m.hits = append(m.hits, *r) }

func TestRepeatsAreFoldedIntoOneHit(t *testing.T) {
	// A miss at 1 ms and its read, and then five hits a millisecond apart.
	config := Config{
		Workload: workloadOf(t, nil, slices.Repeat(scanOf(1, ms), 6)), NCQ: 1, Sharing: FullSharing, Manager: "lru", Frames: 1,
		CPU: hardware.CPU{Quantum: time.Hour}, Disk: steadyDisk(10 * ms), Statistics: exactly(20),
	}
	log := &hitLog{}
	e := startUnder(t, config, func(*bufmgr.Pool) bufmgr.Manager { return log })
	e.buffer.foldsRepeats = true
	if err := e.run(t.Context()); err != nil {
		t.Fatal(err)
	}
	q := &e.scheduler.queries[0].Query
	expect(t, "hits", log.hits[:2], []bufmgr.Ref{{Query: q, Time: 12 * ms}, {Query: q, Time: 16 * ms, Repeats: 3}})
}
