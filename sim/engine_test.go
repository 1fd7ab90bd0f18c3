package sim

import (
	"context"
	"errors"
	"testing"
)

func TestRunStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	if _, err := Run(ctx, Config{Workload: m1(t), NCQ: 1, Manager: "lru", Frames: 9}); !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
}
