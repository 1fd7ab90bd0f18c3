//go:build unix

package live

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/dbsim/dbsim/internal/capture"
	"github.com/dbsim/dbsim/internal/capture/postgres/probe"
	"github.com/dbsim/dbsim/trace"
)

// Two backends wake together on one core every 10 ms. The first waits 1 ms for another program and runs for 4 ms.
// The second waits for both, and runs for 4 ms too. A third is in one long query on another core.
func TestABaselineSplitsTheRunQueue(t *testing.T) {
	const ms, rounds = time.Millisecond, 100
	var b baseline
	meter := newBaselineMeter(&b, 18)
	send := func(kind probe.Kind, pid uint32, at, cpu, queued time.Duration, hits int64, wait probe.Wait) {
		record := probe.Record{Kind: kind, PID: pid, Time: time.Hour + at, CPU: cpu, Queued: queued, Wait: wait, Process: probe.Process{Type: 1}}
		record.Counters.Hits = hits
		_ = meter.take(&probe.Event{Record: record}) // it has no error to return
	}
	for pid := range uint32(3) {
		send(probe.Opening, pid, 0, 0, 0, 0, clientRead)
	}
	for n := time.Duration(1); n <= rounds; n++ {
		send(probe.Switch, 0, n*10*ms-4*ms, n*4*ms, n*ms, int64(n), clientRead)
		send(probe.Switch, 1, n*10*ms, n*4*ms, n*5*ms, int64(n), clientRead)
	}
	send(probe.Closing, 2, rounds*10*ms, ms, 0, 1_000_000, 0)
	meter.finish()
	if b.elapsed != time.Second || b.cpu != 800*ms || b.references != 2*rounds || b.shortPauses != (rounds-1)*6*ms {
		t.Errorf("%+v", b)
	}
	// While both wait for the other program, one would have waited anyway.
	if got := b.schedulerDelay(1, 2, 0); (got - rounds*ms).Abs() > ms {
		t.Errorf("the delay is %v", got)
	}
}

// With two clients and one core at a ratio r, the chances of 0, 1 and 2 runnable are as 1 to 2r to 2r².
func TestTheQueueOfIndependentClients(t *testing.T) {
	const r = 0.25
	total := 1 + 2*r + 2*r*r
	if got := independentQueue(1, 2, 1-1/total); math.Abs(got-2*r*r/total) > 1e-6 {
		t.Errorf("got %v", got)
	}
	if got := independentQueue(64, 5000, 40); !(got > 0 && got < 0.01) {
		t.Errorf("a large server has %v", got)
	}
}

func TestPausesAndRunQueueAreAsWithoutProbes(t *testing.T) {
	const us, each = time.Microsecond, 2000
	p := newProcess(t)
	for range each {
		p.sleepOn(clientRead, 100*us)
		p.run(10 * us)
		p.lookUp()
	}
	all, o := p.transactions(baseline{elapsed: each * 100 * us, cpu: each * 10 * us, references: each, shortPauses: each * 60 * us, runQueue: each * 30 * us, clientsRunQueue: each * 30 * us})
	sums := map[trace.Op]time.Duration{}
	for _, query := range all["select t"] {
		for _, e := range query.Events {
			sums[e.Op] += e.PauseLength()
		}
	}
	if !within(sums[trace.Pause].Seconds(), (each*60*us).Seconds(), 0.01) || !within(sums[trace.Delay].Seconds(), (each*30*us).Seconds(), 0.01) || !within(o.Load.Rate, 1e4, 0.01) {
		t.Errorf("%v, at %v a second", sums, o.Load.Rate)
	}
}

// One client connects every 10 ms. The probes see 4 ms of that, and the kernel counts 3 ms more.
func TestAConnectionForEachTransactionKeepsItsWholeCycle(t *testing.T) {
	const ms, each = time.Millisecond, 200
	p := newProcess(t)
	p.recorder.hasCensus = true
	p.recorder.origin = p.state.Time
	for pid := range uint32(each) {
		p.pid = pid
		p.cpu = 0
		p.state = probe.Record{Time: time.Hour + time.Duration(pid)*10*ms, Queued: 1}
		p.run(4 * ms)
		p.state.CPU = p.cpu
		p.lookUp()
		p.fire(probe.Exit, probe.Event{})
	}
	p.recorder.exits.totalCPU = each * 7 * ms
	all, o := p.transactions(baseline{})
	query := all["select t"][each/2]
	cpu := query.LastCPU
	for _, e := range query.Events {
		cpu += e.CPU
	}
	if o.Clients != 1 || p.spell(query) != "pause=3 read" || !within(cpu.Seconds(), 0.007, 0.01) {
		t.Errorf("%d clients do %q in %v", o.Clients, p.spell(query), cpu)
	}
}

func TestParallelCPUTimeComesInStretches(t *testing.T) {
	const us = time.Microsecond
	tx := transaction{events: []trace.Event{{CPU: 50 * us}, {CPU: 400 * us, Height: 2}, {CPU: 400 * us, Height: 2}, {CPU: 2500 * us, Height: 1}}}
	tx.markParallel()
	want := []trace.Event{
		{CPU: 50 * us}, {Op: trace.Parallel, Row: 3}, {CPU: 800 * us}, {},
		{Op: trace.Parallel, Row: 2}, {Op: trace.Parallel, Row: 2, CPU: 1000 * us}, {Op: trace.Parallel, Row: 2, CPU: 1000 * us}, {CPU: 500 * us},
	}
	if !slices.Equal(tx.events, want) {
		t.Errorf("got %+v", tx.events)
	}
}

func TestOnlySpillsThatReachedTheDriveAreKept(t *testing.T) {
	for cancelled, want := range map[int64]uint64{1000: 0, 750: 250, 0: 1000} {
		o := &capture.Observation{PageSize: 1, Accounts: &capture.Accounts{TemporaryWritten: 1000, TemporaryRead: 1000}}
		shares := newSpillShares(o, probe.FileIO{Written: 1000, Cancelled: cancelled})
		var written uint64
		for range 100 {
			e := trace.Event{Op: trace.Spill, Row: 10, Page: 10}
			shares.scale(&e)
			written += e.Page + uint64(e.Row)
		}
		if written != want {
			t.Errorf("with %d cancelled, %d pages reach the drive", cancelled, written)
		}
	}
}
