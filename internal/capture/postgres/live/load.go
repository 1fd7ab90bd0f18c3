package live

import (
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/dbsim/dbsim/internal/capture"
	"github.com/dbsim/dbsim/trace"
)

// load works out at what pace the transactions came. It counts within one window of the probes, and then
// weighs that window by the time that it stands for, since those of a sampled capture differ in length.
type load struct {
	window    loadWindow
	isSampled bool

	seconds, represented float64 // by all windows
	clientSeconds        float64 // the part of represented that the clients' whole transactions cover
	responses, thinking  histogram
	transactions         float64 // weighted, as the next is
	connected            float64 // the seconds between each session's first transaction and its last
	sessions             float64 // weighted too; a session counts in each window
	forks                float64 // of processes, weighted likewise
	mostSessions         int
	sessionEnds          int // two for each session in each window
	// Of the sessions that spilled: their time, their transactions, and those of them that did.
	spillers struct{ connected, transactions, spills float64 }
	// By slice of the capture.
	rates, cpuPerReference []float64
}

type loadWindow struct {
	began, ended        time.Duration
	sessions            map[uint32]*clientSession // by process id
	kinds               map[*txType]pace
	responses, thinking histogram
	// A slice has ended at the end of each whole second.
	slices    []capture.Work
	slice     capture.Work
	sliceEnds time.Duration
}

type clientSession struct {
	first, began, last   time.Duration // first is before the think time of the transaction that then began
	transactions, spills int
	forks                int
}

// pace is some queries, and the seconds that they and the pauses before them took.
type pace struct{ queries, busy, idle float64 }

func (p *pace) add(more pace, weight float64) {
	p.queries += weight * more.queries
	p.busy += weight * more.busy
	p.idle += weight * more.idle
}

// add is for each query that is kept.
func (l *load) add(pid uint32, tx *transaction, k *txType) {
	w := &l.window
	if w.kinds == nil {
		*w = loadWindow{began: tx.began, sliceEnds: tx.ended + time.Second, kinds: map[*txType]pace{}, sessions: map[uint32]*clientSession{}}
	}
	w.began = min(w.began, tx.began)
	w.ended = max(w.ended, tx.ended)
	var idle time.Duration
	if len(tx.events) > 0 && tx.events[0].Op == trace.Pause {
		idle = tx.events[0].PauseLength()
	}
	sum := w.kinds[k]
	sum.add(pace{queries: 1, busy: tx.work.Response, idle: idle.Seconds()}, 1)
	w.kinds[k] = sum
	if k.class != capture.Clients && k.class != capture.Spill {
		return
	}
	s := w.sessions[pid]
	if s == nil {
		s = &clientSession{began: tx.began, first: tx.began - idle}
		w.sessions[pid] = s
		tx.isFirst = true
	} else {
		w.thinking.add(idle, 1)
	}
	s.last = tx.ended
	s.transactions++
	s.forks += int(tx.work.Forks)
	if k.class == capture.Spill {
		s.spills++
	}
	w.responses.add(fromSeconds(tx.work.Response), 1)
	for ; tx.ended >= w.sliceEnds; w.sliceEnds += time.Second {
		w.slices = append(w.slices, w.slice)
		w.slice = capture.Work{}
	}
	w.slice.Add(tx.work)
}

// endWhole ends the only window. Its time is from the first transaction to the last, since the load may have run for just a part of it.
func (l *load) endWhole() {
	for _, slice := range l.window.slices {
		l.addSlice(slice, 1)
	}
	seconds := max(l.window.ended-l.window.began, time.Microsecond).Seconds()
	first, last := l.window.ended, l.window.began
	for _, s := range l.window.sessions {
		first = min(first, s.began)
		last = max(last, s.last)
	}
	l.weigh(seconds, seconds)
	if first < last { // the ends that the capture cut off, and the work of other classes, may lie outside
		l.clientSeconds = (last - first).Seconds()
	}
}

// endSample ends a window of the given length. Transactions that began in its last moments were cut off, so those do not count.
func (l *load) endSample(length, represented time.Duration) {
	l.isSampled = true
	w := &l.window
	seconds := max(length.Seconds()-w.responses.mean(1), length.Seconds()/2)
	for _, slice := range w.slices {
		w.slice.Add(slice)
	}
	l.addSlice(w.slice, seconds)
	l.weigh(seconds, represented.Seconds())
}

func (l *load) addSlice(work capture.Work, seconds float64) {
	l.rates = append(l.rates, float64(work.Transactions)/seconds)
	if work.References > 0 {
		l.cpuPerReference = append(l.cpuPerReference, work.CPU/float64(work.References))
	}
}

func (l *load) weigh(seconds, represented float64) {
	w, weight := &l.window, represented/seconds
	l.seconds += seconds
	l.represented += represented
	l.clientSeconds = l.represented
	l.responses.merge(&w.responses, weight)
	l.thinking.merge(&w.thinking, weight)
	l.mostSessions = max(l.mostSessions, len(w.sessions))
	l.sessionEnds += 2 * len(w.sessions)
	for k, sum := range w.kinds {
		k.pace.add(sum, weight)
	}
	for _, s := range w.sessions {
		connected := weight * (s.last - s.first).Seconds()
		l.connected += connected
		l.sessions += weight
		l.forks += weight * float64(s.forks)
		l.transactions += weight * float64(s.transactions)
		if s.spills > 0 {
			l.spillers.connected += connected
			l.spillers.transactions += weight * float64(s.transactions)
			l.spillers.spills += weight * float64(s.spills)
		}
	}
	*w = loadWindow{}
}

// spillsRunApart reports whether the sessions that spilled did little else. Otherwise spills are a part of the clients' mix.
func (l *load) spillsRunApart() bool {
	const nearlyAll = 0.9
	s := l.spillers
	return s.spills > 0 && s.spills >= nearlyAll*s.transactions && s.transactions < nearlyAll*l.transactions
}

// clients is the mean number of sessions that were between their first transaction and their last.
//
// Where each client shows as many short sessions, because it reconnects or the capture is sampled, the time between
// those is not seen. The number is then rounded up, and unseen is the think time before each session that makes up the difference.
// A client that reconnects is also kept busy by the CPU time of starting and ending its process.
// speedup is the throughput without probes over that with them.
func (l *load) clients(processCPU time.Duration, speedup float64) (count int, unseen time.Duration) {
	const manySessions, slack = 3, 0.1 // for each client; of a client
	connected := l.connected
	if l.spillsRunApart() {
		connected -= l.spillers.connected
	}
	mean := connected / l.clientSeconds
	if sessions := l.sessionEnds / 2; float64(sessions) < manySessions*max(mean, 1) || !l.isSampled && l.sessions < l.transactions/mostPerShortSession {
		return max(int(math.Round(mean)), 1), 0
	}
	mean += processCPU.Seconds() * speedup * l.forks / l.clientSeconds
	rounded := max(math.Ceil(mean-slack), 1)
	return int(rounded), fromSeconds(max(rounded-mean, 0) * l.clientSeconds / (speedup * l.sessions))
}

// mostPerShortSession is a number of transactions. With more, a trace would have too few of the gaps between sessions.
const mostPerShortSession = 100

// describe tells the kind of load from the pauses between a session's transactions. A server cannot see why a client
// pauses. But one that goes on as fast as it can pauses briefly, and one that sleeps in a loop always for as long.
func (l *load) describe() capture.Load {
	const (
		usual      = 0.99  // of the pauses; the others may be those of a monitor's connection
		mostlyIdle = 0.5   // of the time
		roundTrip  = 0.001 // seconds, at most, with the client's own work
		steady     = 0.1   // the interquartile range, over the median
	)
	response, think := l.responses.mean(1), l.thinking.mean(usual)
	load := capture.Load{Kind: capture.Open, Busy: 1, P50: l.responses.quantile(0.5), P99: l.responses.quantile(0.99)}
	if think > 0 {
		load.Busy = response / (response + think)
	}
	switch {
	case load.Busy >= mostlyIdle || think < roundTrip:
		load.Kind = capture.Saturated
	case l.thinking.quantile(0.75)-l.thinking.quantile(0.25) < steady*l.thinking.quantile(0.5):
		load.Kind = capture.Paced
	}
	return load
}

// steadiness is nil if there are too few slices to compare.
func (l *load) steadiness() *capture.Steadiness {
	const fewest = 3
	if len(l.cpuPerReference) < fewest {
		return nil
	}
	variation := func(values []float64) float64 {
		mean, deviation := stat.MeanStdDev(values, nil)
		return deviation / max(mean, math.SmallestNonzeroFloat64)
	}
	return &capture.Steadiness{Slices: len(l.rates), RateSpread: variation(l.rates), PeakRate: slices.Max(l.rates), CPUSpread: variation(l.cpuPerReference)}
}
