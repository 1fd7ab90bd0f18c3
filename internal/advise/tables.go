package advise

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/dbsim/dbsim/internal/output/table"
	"github.com/dbsim/dbsim/sim"
)

func texts(words ...string) (cells []table.Cell) {
	for _, word := range words {
		cells = append(cells, table.Text(word))
	}
	return cells
}

// comparison sets today against the proposal.
func (a *Advice) comparison() *table.Table {
	t := &table.Table{Columns: []string{"", "Today", "Proposed"}}
	p := a.proposal
	row := func(name, today, proposed string) { t.Add(texts(name, today, proposed)...) }
	both := func(name string, of func(*trial) string) { row(name, of(a.now), of(p.trial)) }
	both("shared_buffers", func(t *trial) string { return a.size(t.config.Frames) })
	both("RAM for data, with the page cache", func(t *trial) string {
		if t.config.OSCache.Pages > 0 && a.isGuessed(cacheKey) {
			return a.size(t.config.Frames) + " + today's page cache"
		}
		return a.size(t.config.Frames + t.config.OSCache.Pages)
	})
	both("Connections", func(t *trial) string { return fmt.Sprint(connectionsOf(t.config)) })
	both("Cores", func(t *trial) string { return fmt.Sprint(t.config.CPU.Cores) })
	need := " needed"
	switch {
	case !a.knowsDrive():
		need = " used"
	case p.iopsCap == 0 && p.driveIOPS == 0 && p.iops > 0:
		need = ", which today's drive can do"
	}
	row("Data drive, IOPS", figure(a.now.iops())+" used", figure(p.iops)+need)
	row("Data drive, MB/s", digits(a.now.megabytes(a.now.iops()), 2)+" used", digits(p.trial.megabytes(p.iops), 2)+need)
	if a.wal != nil {
		today, proposed := a.cycles()
		row("max_wal_size", spellBytes(a.maxWALToday()), spellBytes(a.maxWALProposed()))
		row("WAL, MB/s", digits(today.Bytes/today.Seconds/1e6, 2), digits(proposed.Bytes/proposed.Seconds/1e6, 2))
		row("A checkpoint every", figure(today.Seconds)+" s", figure(proposed.Seconds)+" s")
	}
	both("Transactions a second", func(t *trial) string { return figure(t.rate()) })
	both("p50", func(t *trial) string { return duration(t.latency(p50)) })
	both("p99", func(t *trial) string { return duration(t.latency(p99)) })
	if isOpen(a.today) && a.hasEstimate() {
		row("Capacity, a second", figure(a.capacity.throughput()), figure(p.capacity.throughput()))
	}
	return t
}

// byType shows which transactions cause the reads, and which suffer.
func (a *Advice) byType() *table.Table {
	const most = 12
	t := &table.Table{Columns: []string{"Transaction", "Share", "Share of reads", "p50", "p99"}}
	later := a.atTraffic.result.Types
	showsLater := a.multiple != 1 && !a.atTraffic.overloaded() && a.disputesTraffic() == nil
	if showsLater {
		t.Columns = append(t.Columns, "p99 at "+times(a.multiple))
	}
	reads := func(kind sim.TypeResult) float64 { return kind.ReadsPerQuery.Mean * float64(kind.Queries) }
	types, allReads := slices.Clone(a.now.result.Types), 0.0
	for _, kind := range types {
		allReads += reads(kind)
	}
	slices.SortStableFunc(types, func(x, y sim.TypeResult) int {
		return cmp.Or(cmp.Compare(reads(y), reads(x)), cmp.Compare(y.Percentiles.P99, x.Percentiles.P99))
	})
	seconds := func(x float64) string { return cmp.Or(when(x > 0, duration(x)), "-") }
	for _, kind := range types[:min(most, len(types))] {
		words := []string{
			kind.Name, table.Percent(float64(kind.Queries) / float64(a.now.result.Queries)), cmp.Or(when(allReads > 0, table.Percent(reads(kind)/allReads)), "-"),
			seconds(kind.Percentiles.P50), seconds(kind.Percentiles.P99),
		}
		if showsLater {
			words = append(words, seconds(later[slices.IndexFunc(later, func(other sim.TypeResult) bool { return other.Name == kind.Name })].Percentiles.P99))
		}
		t.Add(texts(words...)...)
	}
	if len(types) > most {
		t.Notes = append(t.Notes, fmt.Sprintf("Left out: %s with fewer reads.", count(len(types)-most, "type")))
	}
	return t
}

// band is the interval of the throughput, widened for an unsteady machine and where the pool is extrapolated.
func (a *Advice) band(t *trial) sim.Estimate {
	x := clientsIn(t.result).Throughput
	if !a.stopped && a.isExtrapolated(t) && slices.Contains(a.memoryCurve, t) {
		floor := 0.0
		if supported := a.supportedPools(); len(supported) > 0 {
			floor = clientsIn(supported[len(supported)-1].result).Throughput.Low
		}
		x.Low = min(x.Low, floor)
		x.High = max(x.High, clientsIn(a.noDrive.result).Throughput.High)
	}
	return widen(x, a.unsteadiness())
}

func widen(x sim.Estimate, share float64) sim.Estimate {
	return sim.Estimate{Mean: x.Mean, Low: x.Low / (1 + share), High: x.High * (1 + share)}
}

// runs is advice.csv.
func (a *Advice) runs() *table.Table {
	t := &table.Table{Columns: []string{
		"varied", "pool_bytes", "frames", "clients", "throughput", "throughput_low", "throughput_high", "p95_s", "hit_ratio", "extrapolated", "converged",
	}}
	add := func(varied string, trials ...*trial) {
		for _, run := range trials {
			x, tail := a.band(run), table.Cell{}
			if seconds := run.latency(p95); !math.IsNaN(seconds) {
				tail = table.Float(seconds)
			}
			t.Add(table.Text(varied), table.Int(a.bytes(run.config.Frames)), table.Int(run.config.Frames), table.Int(connectionsOf(run.config)),
				table.Float(x.Mean), table.Float(x.Low), table.Float(x.High), tail, table.Float(run.result.HitRatio),
				table.Bool(a.isExtrapolated(run)), table.Bool(run.result.Converged))
		}
	}
	add("memory", a.memoryCurve...)
	add("clients", a.clientsCurve...)
	for _, c := range a.changes {
		add(c.name, c.trial)
	}
	add("traffic", a.trafficCurve...)
	return t
}
