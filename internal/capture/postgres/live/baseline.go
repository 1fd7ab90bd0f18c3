package live

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/dbsim/dbsim/internal/capture/postgres/probe"
)

// baseline is what the client backends did while the uprobes were off.
//
// The probes can double a short transaction's CPU time, and that also changes how long clients take to answer and how
// long backends wait for a core. So the traces take their structure from the probes, and these totals from the baseline.
// The two are compared per page reference, which the probes do not change.
type baseline struct {
	elapsed, cpu      time.Duration
	references, reads int64
	longCPU           time.Duration // of queries that lasted throughout, which the fields above leave out
	shortPauses       time.Duration // waits for the client, each of at most longestShortPause
	sleeps            map[probe.Wait]time.Duration
	clientsRunQueue   time.Duration // the part of runQueue that is of those who made the references
	runQueue          time.Duration
	// timeAt[n] is how long exactly n backends were runnable: on a core, or waiting for one.
	timeAt        []time.Duration
	idle, idleOf  time.Duration // of the server's cores, by the kernel's count, and the time that it is a part of
	exits         int
	mostProcesses int // at one time
}

// measure watches the server's context switches for a time. It gives up on an idle server at once, so that the probes
// are on by the time a load starts, and leaves out the slice in which a load ended.
// The events stay in the kernel's buffer until the end, so that dbsim takes no core from the load meanwhile.
func (b *baseline) measure(ctx context.Context, server *probe.Server, watch *probe.Watch, span time.Duration, withExits bool) error {
	const slice = 200 * time.Millisecond
	if ctx.Err() != nil {
		return nil //nolint:nilerr // an interrupted capture is saved
	}
	if err := watch.StartBaseline(withExits); err != nil {
		return err
	}
	meter := newBaselineMeter(b, server.Version())
	began := probe.Now()
	lastBusy := began // the start of the latest slice that had work
	idleBefore, wasKnown := server.IdleTime()
	counts, err := server.References()
	for err == nil && ctx.Err() == nil && probe.Now()-began < span {
		from, before := probe.Now(), counts
		time.Sleep(slice)
		counts, err = server.References()
		if maps.Equal(before, counts) {
			meter.until = lastBusy
			break
		}
		lastBusy = from
	}
	if idle, isKnown := server.IdleTime(); wasKnown && isKnown && meter.until == never {
		b.idle += idle - idleBefore
		b.idleOf += probe.Now() - began
	}
	lost, stopErr := watch.Stop()
	meter.hasOverflowed = lost > 0
	err = errors.Join(err, stopErr, watch.Drain(meter.take))
	meter.finish()
	return err
}

const never time.Duration = math.MaxInt64

// idleShare is nil if it is not known.
func (b *baseline) idleShare() *float64 {
	if b.idleOf == 0 {
		return nil
	}
	return new(min(b.idle.Seconds()/b.idleOf.Seconds(), 1))
}

// baselineMeter adds the events of one measurement to a baseline.
type baselineMeter struct {
	*baseline
	version int
	// Events after until are passed over. If the buffer has overflowed, so are those of the closing census.
	until         time.Duration
	hasOverflowed bool

	began, ended time.Duration
	processes    map[uint32]*baselineProcess // by process id
	changes      []runnableChange
}

type baselineProcess struct {
	latest                     probe.Record
	cpu, runQueue, shortPauses time.Duration
	probe.Counters
	hasAnswered bool // its client; or else it was in one long query all the time
}

// runnableChange is a backend waking up (+1) or going to sleep (-1).
type runnableChange struct {
	at time.Duration
	by int
}

func newBaselineMeter(b *baseline, version int) *baselineMeter {
	if b.sleeps == nil {
		b.sleeps = map[probe.Wait]time.Duration{}
	}
	return &baselineMeter{baseline: b, version: version, until: never, processes: map[uint32]*baselineProcess{}}
}

// take accounts for a process's time since its previous event: the sleep that began there, and then its time runnable.
func (m *baselineMeter) take(e *probe.Event) error {
	if e.Time > m.until || e.Kind == probe.Closing && m.hasOverflowed {
		return nil
	}
	if m.began == 0 || e.Kind == probe.Opening { // the programs start only after the census
		m.began = e.Time
	}
	m.ended = max(m.ended, e.Time)
	if e.Process.Role(m.version) != probe.Client {
		return nil
	}
	p := m.processes[e.PID]
	switch {
	case e.Kind == probe.Opening:
		m.processes[e.PID] = &baselineProcess{latest: e.Record}
		m.mostProcesses = max(m.mostProcesses, len(m.processes))
		return nil
	case p == nil: // it has just been forked
		p = &baselineProcess{latest: probe.Record{Time: e.Time - e.CPU - e.Queued}}
		m.processes[e.PID] = p
	case p.latest.Kind == probe.Exit:
		return nil
	}
	m.advance(p, &e.Record)
	return nil
}

func (m *baselineMeter) advance(p *baselineProcess, now *probe.Record) {
	was := &p.latest
	since := difference(was, now)
	since.cpu = now.CPU - was.CPU
	p.cpu += since.cpu
	p.Counters = plus(p.Counters, since.Counters)
	p.hasAnswered = p.hasAnswered || now.Wait.IsForClient() || now.Kind == probe.Exit
	p.runQueue += since.queued
	if was.Wait != 0 {
		m.sleeps[was.Wait] += since.pause()
	}
	// A pause that a census cuts may be a long one, and the wait for a client's goodbye is in no query.
	isWhole := was.Kind == probe.Switch && now.Kind == probe.Switch
	if isWhole && was.Wait.IsForClient() && since.pause() <= longestShortPause {
		p.shortPauses += since.pause()
	}
	if now.Kind == probe.Exit {
		m.exits++
	}
	m.changes = append(m.changes, runnableChange{now.Time - since.cpu - since.queued, +1}, runnableChange{now.Time, -1})
	p.latest = *now
}

func (m *baselineMeter) finish() {
	m.elapsed += m.ended - m.began
	for _, p := range m.processes {
		m.runQueue += p.runQueue
		if !p.hasAnswered {
			m.longCPU += p.cpu
			continue
		}
		m.cpu += p.cpu
		m.references += p.Hits + p.Reads
		m.reads += p.Reads
		if p.Hits+p.Reads > 0 { // a session that only listens is in no trace
			m.shortPauses += p.shortPauses
			m.clientsRunQueue += p.runQueue
		}
	}
	slices.SortStableFunc(m.changes, func(a, b runnableChange) int { return cmp.Compare(a.at, b.at) })
	runnable := 0
	for i := 1; i < len(m.changes); i++ {
		runnable += m.changes[i-1].by
		for len(m.timeAt) <= runnable {
			m.timeAt = append(m.timeAt, 0)
		}
		m.timeAt[max(runnable, 0)] += m.changes[i].at - m.changes[i-1].at
	}
}
