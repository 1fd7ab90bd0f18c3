//go:build unix

package live

import (
	"math"
	"testing"
	"time"

	"github.com/dbsim/dbsim/internal/capture/postgres/probe"
)

// An update sleeps on its row up to twice, and passes two more probes each time.
func TestTheCostOfARetryIsMeasuredAndTakenOut(t *testing.T) {
	const count, takes, retryTakes = 600, 50 * time.Microsecond, 30 * time.Microsecond
	p, row := newProcess(t), probe.RowPlace{Line: 1}
	for i := range count {
		p.statement("UPDATE t SET a = 1")
		p.run(takes)
		p.on(probe.Update, 0, row)
		p.hit(0)
		for range i % 3 {
			p.run(retryTakes)
			p.sleep(time.Millisecond, 0)
			p.on(probe.LockRow, 0, row)
			p.hit(0)
		}
		p.on(probe.Dirty, 0, probe.RowPlace{Line: 2})
		p.end(probe.Commit)
		p.sleep(time.Millisecond, 0)
	}
	all, o := p.transactions(baseline{})
	if math.Abs(o.CPU.Retry/retryTakes.Seconds()-1) > 0.01 {
		t.Errorf("a retry takes %.2f us, want %v", o.CPU.Retry*microseconds, retryTakes)
	}
	if got := meanCPU(all["update t"]); math.Abs(float64(got)/float64(takes)-1) > 0.01 {
		t.Errorf("a transaction takes %v, want %v", got, takes)
	}
}
