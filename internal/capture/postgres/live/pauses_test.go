//go:build unix

package live

import (
	"math"
	"testing"
	"time"

	"github.com/dbsim/dbsim/internal/capture"
	"github.com/dbsim/dbsim/internal/capture/postgres/probe"
	"github.com/dbsim/dbsim/internal/core/rng"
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

const takes, clientTakes = 40 * time.Microsecond, 20 * time.Microsecond

// query spends a quarter of its time before its first probe. The kernel looks at its clock halfway, as it does when another process wakes.
func (p *process) query() {
	p.run(takes / 4)
	p.statement("SELECT 1 FROM t")
	p.run(takes / 4)
	p.state.CPU = p.cpu
	p.run(takes / 2)
	p.hit(1)
	p.end(probe.Commit)
}

// crowd returns processes of one server.
func crowd(t *testing.T, size int) []*process {
	all := []*process{newProcess(t)}
	for pid := 1; pid < size; pid++ {
		all = append(all, &process{t: t, recorder: all[0].recorder, pid: uint32(pid), state: all[0].state})
	}
	return all
}

func checkPause(t *testing.T, o *capture.Observation, want time.Duration) {
	t.Helper()
	if got := o.Recorded.Pauses / float64(o.Recorded.Transactions); math.Abs(got/want.Seconds()-1) > 0.02 {
		t.Errorf("a pause is %.2f us, want %v", got*microseconds, want)
	}
}

// One pause in fifty lasts until dbsim gives the client its core back.
func TestPausesAreFreeOfTheServersWorkAndOurs(t *testing.T) {
	p := newProcess(t)
	for i := range 1000 {
		p.query()
		pause := clientTakes
		if i%50 == 25 {
			pause = 3 * time.Millisecond
			p.recorder.pauses.drainBegan = p.state.Time
			p.recorder.pauses.drainEnded = p.state.Time + pause
		}
		p.sleep(pause, time.Millisecond)
	}
	_, o := p.transactions(baseline{})
	checkPause(t, o, clientTakes)
}

func TestAStallOfAllClientsCountsOnce(t *testing.T) {
	const clients, every, stall = 4, 100, 3 * time.Millisecond
	for stalled, want := range map[string]time.Duration{"together": stall / every / clients, "in turn": stall / every} {
		all := crowd(t, clients)
		for i := range 10 * every {
			for n, p := range all {
				pause := clientTakes
				if stalled == "together" && i%every == 50 || stalled == "in turn" && i%every == 10+20*n {
					pause += stall
				}
				p.query()
				p.sleep(pause, 3*time.Millisecond) // the server is saturated
			}
		}
		_, o := all[0].transactions(baseline{})
		checkPause(t, o, clientTakes+want)
	}
}

// A pooler's connections all fall idle between its clients' bursts, and that is most of their time.
func TestPausesBetweenBurstsAreKept(t *testing.T) {
	const clients, burst, gap = 4, 4, 5 * time.Millisecond
	all := crowd(t, clients)
	for i := range 1000 {
		for _, p := range all {
			pause := clientTakes
			if i%burst == 1 {
				pause += gap
			}
			p.query()
			p.sleep(pause, 0)
		}
	}
	_, o := all[0].transactions(baseline{})
	if got, want := o.Recorded.Pauses/float64(o.Recorded.Transactions), (clientTakes + gap/burst).Seconds(); math.Abs(got/want-1) > 0.03 {
		t.Errorf("a pause is %.0f us, want %.0f", got*microseconds, want*microseconds)
	}
}

// Most are too short to tell, so the others are far above the median.
func TestShortPausesAreNoStalls(t *testing.T) {
	p := newProcess(t)
	for i := range 3000 {
		p.query()
		p.sleep(time.Duration(i%3/2)*3*clientTakes, 0)
	}
	_, o := p.transactions(baseline{})
	checkPause(t, o, clientTakes)
}

func TestThinkTimesKeepTheirMean(t *testing.T) {
	const clients, rounds = 50, 200
	all, random, total := crowd(t, clients), rng.New(1, "think"), time.Duration(0)
	for range rounds {
		for _, p := range all {
			pause := time.Duration(random.ExpFloat64() * float64(time.Millisecond))
			p.query()
			p.sleep(pause, 0)
			total += pause
		}
	}
	_, o := all[0].transactions(baseline{})
	checkPause(t, o, total/clients/rounds)
}
