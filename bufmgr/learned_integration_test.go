//go:build integration

package bufmgr_test

import (
	"testing"

	"github.com/dbsim/dbsim/bufmgr"
)

// Every other reference goes round a loop of 0.8 million pages, and the rest are to new ones. LRU would miss them all.
func TestIntegrationLearnedInAMillionFrames(t *testing.T) {
	const frames, loop, rounds = 1_000_000, 800_000, 6
	empty, l := heapInUse(), newLearner(t, frames, nil)
	for i := range rounds * loop {
		if i%loop == 0 {
			l.misses = 0
		}
		l.use(&bufmgr.Ref{Page: bufmgr.Page(i % loop)})
		l.use(&bufmgr.Ref{Page: bufmgr.Page(loop + i)})
	}
	perFrame := (heapInUse() - empty) / frames
	t.Logf("%d bytes a frame, with the pool's own", perFrame)
	if err := l.Check(); err != nil || l.misses > loop+loop/100 || perFrame > 320 {
		t.Errorf("%d misses in the last round, and %d bytes a frame (%v)", l.misses, perFrame, err)
	}
}
