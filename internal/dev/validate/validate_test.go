//go:build integration && linux

package main

import (
	"math"
	"slices"
	"testing"
	"time"
)

// The drive is so slow here that waits for it set the pace, and other work on the machine hardly does.
// Five rows, each held through a flush or two, bound the throughput of 16 clients, so that needs both the log and the locks.
func TestIntegrationPredictsAServer(t *testing.T) {
	p := plan{
		folder: t.TempDir(), pools: []int{256}, clients: []int{16, 4, 1}, recordedClients: 4, recording: 10, dropped: 4, seconds: 6, rounds: 1,
		latency: 10 * time.Millisecond, flush: 40 * time.Millisecond, channels: 4,
	}
	tr := trial{load: loads[slices.IndexFunc(loads, func(l load) bool { return l.name == "hot-tellers" })], drive: slow}
	p.measure(t.Context(), t, tr)
	tr.points = p.predict(t.Context(), t, tr)
	printPoints(t.Output(), tr)
	for _, point := range tr.points {
		if !(math.Abs(point.miss()) <= 0.25) {
			t.Errorf("with %d clients the prediction is off by %+.0f%%", point.Clients, 100*point.miss())
		}
	}
	check(t, save(p.folder, []trial{tr}))
}
