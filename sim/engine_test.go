package sim

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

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
	q.begin(order{program: &compiled.Query{Instances: 2}})
	expect(t, "open files", q.Open, []*trace.Hint{nil, nil})
}
