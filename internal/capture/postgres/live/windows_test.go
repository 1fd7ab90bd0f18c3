//go:build unix

package live

import (
	"strings"
	"testing"
	"time"

	"github.com/dbsim/dbsim/internal/capture/postgres/probe"
)

// endWindow is what a sampled capture does as the probes go off.
func (p *process) endWindow(length time.Duration) {
	p.fire(probe.Closing, probe.Event{})
	if err := p.recorder.finish(); err != nil {
		p.t.Fatal(err)
	}
	p.recorder.endSample(length, 10*length)
}

// Each window begins and ends in the middle of a sleep of 300 ms, which a look-up follows.
func TestASleepAcrossAWindowsEdgeIsNoLongQuery(t *testing.T) {
	const half, sleeping = 150 * time.Millisecond, "SELECT pg_sleep(0.3)"
	p := newProcess(t)
	for range 5 {
		p.state.InTransaction = 1
		p.fire(probe.Opening, probe.Event{Text: []byte(sleeping)})
		for range 4 {
			p.sleepOn(pgSleep, half)
			p.end(probe.Commit)
			p.lookUp()
			p.statement(sleeping)
			p.sleepOn(pgSleep, half)
		}
		p.endWindow(8 * half)
	}
	all, o := p.transactions(baseline{})
	if len(all) != 1 || o.Classes != nil || o.Clients != 1 || !within(o.Load.Rate, 1/0.3, 0.01) || o.Accounts.Unexplained() > 0.01 {
		t.Errorf("%d types and %+v, at %v a second; %+v", len(all), o.Classes, o.Load.Rate, o.Accounts)
	}
	for _, query := range all["select t"] {
		if got := p.spell(query); !strings.HasSuffix(got, "Timeout:PgSleep=300 read") {
			t.Fatalf("a query is %q", got)
		}
	}
}
