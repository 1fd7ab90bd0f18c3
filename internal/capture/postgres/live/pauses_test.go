//go:build unix

package live

import (
	"math"
	"testing"
	"time"

	"github.com/dbsim/dbsim/internal/capture"
	"github.com/dbsim/dbsim/internal/capture/postgres/probe"
)

func meanCPU(transactions []capture.Statement) (sum time.Duration) {
	for _, s := range transactions {
		sum += s.LastCPU
		for _, e := range s.Events {
			sum += e.CPU
		}
	}
	return sum / time.Duration(len(transactions))
}

// One pause in fifty lasts until dbsim gives the client its core back, and the core is busy at every other wake-up.
func TestPausesAndCPUTimeAreFreeOfOthersWork(t *testing.T) {
	const count, takes, clientTakes, wakeTakes = 1000, 40 * time.Microsecond, 20 * time.Microsecond, 10 * time.Microsecond
	p := newProcess(t)
	p.recorder.wakeCost = wakeTakes
	for i := range count {
		p.statement("SELECT 1 FROM t")
		p.run(takes)
		p.hit(1)
		p.end(probe.Commit)
		pause, queued := clientTakes, time.Duration(0)
		if i%50 == 25 {
			pause = 3 * time.Millisecond
			p.recorder.pauses.from, p.recorder.pauses.to = p.state.Time, p.state.Time+pause
		}
		if i%2 == 1 {
			queued = time.Millisecond
			p.run(wakeTakes)
		}
		p.sleep(pause, queued)
	}
	all, o := p.transactions(usage{})
	if got, want := o.Recorded.Pauses/count, clientTakes.Seconds(); math.Abs(got/want-1) > 0.01 {
		t.Errorf("a pause is %.2f us, want %.2f", got*microseconds, want*microseconds)
	}
	if got := meanCPU(all["select t"]); math.Abs(float64(got)/float64(takes)-1) > 0.02 {
		t.Errorf("a transaction takes %v, want %v", got, takes)
	}
}
