package advise

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/dbsim/dbsim/hardware"
	"github.com/dbsim/dbsim/internal/core/paired"
	"github.com/dbsim/dbsim/internal/sweep/compare"
	"github.com/dbsim/dbsim/internal/sweep/store"
	"github.com/dbsim/dbsim/sim"
)

// curves are today's server with one thing changed.
type curves struct {
	memoryCurve, clientsCurve   []*trial
	trafficCurve, proposalCurve []*trial
	atTraffic                   *trial // at that which was asked for
	// capacity has today's connections under an open load, and the fewest that nearly give the most under a closed one.
	capacity        *trial
	moreConnections *trial // the capacity of an open load with many more
	changes         []change
	// noDrive bounds what any amount of memory could give.
	noDrive *trial
	// These are the most at which today's server meets the target, as simulated and with the margin, or 0.
	rateWithinTarget, safeRate float64
}

// change is the server at capacity, with one of its parts made better.
type change struct {
	name, words string // for advice.csv, and for a sentence
	*trial
}

// enough is the share of the best throughput that a smaller pool, or fewer clients, must reach.
const enough = 1 - shownLoss

func (a *Advice) plannedRate() float64 {
	if a.judgesThroughput() {
		return 0
	}
	return a.multiple * a.rate
}

func (a *Advice) atCapacity(c sim.Config) sim.Config {
	if isOpen(c) {
		return saturated(c)
	}
	return withConnections(c, connectionsOf(leastOf(a.clientsCurve).config))
}

func (a *Advice) findCurves(ctx context.Context) (err error) {
	planned := a.today
	if isOpen(planned) {
		planned = atRate(planned, a.plannedRate())
	}
	var pools, clients []sim.Config
	for _, frames := range a.poolSizes() {
		if c := (setup{frames: frames}).of(planned); c.Check() == nil {
			pools = append(pools, c)
		}
	}
	for _, n := range a.clientCounts() {
		clients = append(clients, withConnections(planned, n))
	}
	trials, err := a.lab.all(ctx, slices.Concat(pools, clients, []sim.Config{withoutDrive(planned), atRate(a.today, a.plannedRate())}))
	if err != nil {
		return err
	}
	a.memoryCurve = trials[:len(pools)]
	a.clientsCurve = trials[len(pools):][:len(clients)]
	a.noDrive = trials[len(trials)-2]
	a.atTraffic = trials[len(trials)-1]
	return a.findCapacity(ctx)
}

func (a *Advice) findCapacity(ctx context.Context) error {
	full := a.atCapacity(a.today)
	configs := []sim.Config{full, full}
	if isOpen(full) {
		configs[1] = withConnections(full, connectionsOf(a.clientsCurve[len(a.clientsCurve)-1].config))
	}
	try := func(name, words string, edit func(*sim.Config)) {
		c := full
		edit(&c)
		configs = append(configs, c)
		a.changes = append(a.changes, change{name: name, words: words})
	}
	fasterData := func(c *sim.Config) { c.Disk = twiceAsFast(c.Disk) }
	fasterLog := func(c *sim.Config) { c.Writes.LogFlush /= 2 }
	try("a data drive twice as fast", "a data drive twice as fast", fasterData)
	if full.Writes.LogFlush > 0 {
		try("log flushes twice as fast", "WAL flushes twice as fast", fasterLog)
		try("both", "both drives twice as fast", func(c *sim.Config) {
			fasterData(c)
			fasterLog(c)
		})
	}
	try("twice the cores", "twice the cores", func(c *sim.Config) { c.CPU.Cores = min(2*c.CPU.Cores, hardware.MaxCores) })
	try("cores twice as fast", "cores twice as fast", func(c *sim.Config) { c.CPU.Speed *= 2 })
	trials, err := a.lab.all(ctx, configs)
	a.capacity = trials[0]
	a.moreConnections = trials[1]
	for i, t := range trials[2:] {
		a.changes[i].trial = t
	}
	return err
}

// findHeadroom also finds the scenarios, which need the capacity.
func (a *Advice) findHeadroom(ctx context.Context) error {
	if err := a.findCurves(ctx); err != nil {
		return err
	}
	return together(ctx, a.findScenarios, a.findRateWithinTarget, func(ctx context.Context) (err error) {
		a.trafficCurve, err = a.againstTraffic(ctx, a.capacity, a.now, a.atTraffic)
		return err
	})
}

func (a *Advice) findProposalCurve(ctx context.Context) (err error) {
	if p := a.proposal; p != nil && p.setup != (setup{}) {
		a.proposalCurve, err = a.againstTraffic(ctx, p.capacity, p.trial)
	}
	return err
}

// againstTraffic runs a server at shares of its capacity, and sorts in the open runs that there are already.
func (a *Advice) againstTraffic(ctx context.Context, capacity *trial, known ...*trial) ([]*trial, error) {
	var configs []sim.Config
	for _, share := range []float64{0.2, 0.5, 0.7, 0.8, 0.9} {
		configs = append(configs, atRate(capacity.config, share*capacity.throughput()))
	}
	trials, err := a.lab.all(ctx, configs)
	if err != nil {
		return nil, err
	}
	trials = slices.DeleteFunc(append(trials, known...), func(t *trial) bool { return !isOpen(t.config) || t.overloaded() })
	slices.SortFunc(trials, func(x, y *trial) int { return cmp.Compare(x.rate(), y.rate()) })
	return slices.Compact(trials), nil
}

func (a *Advice) findRateWithinTarget(ctx context.Context) (err error) {
	if len(a.target) == 0 || a.judgesThroughput() {
		return nil
	}
	if a.rateWithinTarget, err = a.highestRate(ctx, a.today, a.goal.asked); err != nil {
		return err
	}
	a.safeRate, err = a.highestRate(ctx, a.cautious(), a.goal.strict)
	a.safeRate /= 1 + a.margin.traffic
	return err
}

// highestRate is a share of the capacity, or 0 if the server meets the limits at none.
func (a *Advice) highestRate(ctx context.Context, server sim.Config, d demand) (float64, error) {
	const steps = 20
	var configs []sim.Config
	for step := steps - 1; step > 0; step-- {
		configs = append(configs, atRate(a.atCapacity(server), float64(step)/steps*a.capacity.throughput()))
	}
	at, err := a.lab.first(ctx, configs, d.limits)
	if at < 0 {
		return 0, err
	}
	return clientsOf(configs[at]).ArrivalRate, err
}

// gain compares a change with the capacity, over the same transactions.
func (a *Advice) gain(c change) (compare.Ratio, bool) {
	return compare.Of(paired.Throughput, compare.Pair{Point: &store.Run{Result: c.result}, Base: &store.Run{Result: a.capacity.result}})
}

func bestOf(among []*trial) *trial {
	return slices.MaxFunc(among, func(a, b *trial) int { return cmp.Compare(a.throughput(), b.throughput()) })
}

// leastOf returns the first trial that is nearly as good as the best.
func leastOf(among []*trial) *trial {
	wanted := enough * bestOf(among).throughput()
	return among[slices.IndexFunc(among, func(t *trial) bool { return t.throughput() >= wanted })]
}

func (a *Advice) isExtrapolated(t *trial) bool {
	return t.config.Frames > a.supportedPages || t.has(sim.PoolFilling)
}

// supportedPools returns those below the first that is extrapolated.
func (a *Advice) supportedPools() []*trial {
	if at := slices.IndexFunc(a.memoryCurve, a.isExtrapolated); at >= 0 {
		return a.memoryCurve[:at]
	}
	return a.memoryCurve
}

func withoutDrive(c sim.Config) sim.Config {
	c.Disk = hardware.Disk{Count: 1, Channels: hardware.MaxChannels, ReadLatency: time.Nanosecond, WriteLatency: time.Nanosecond, PageSize: c.Disk.PageSize}
	c.MissCPU = 0
	c.OSCache = sim.OSCache{}
	return c
}

func twiceAsFast(d hardware.Disk) hardware.Disk {
	for _, t := range []*time.Duration{&d.MinSeek, &d.MeanSeek, &d.MaxSeek, &d.MinWriteSeek, &d.MeanWriteSeek, &d.ReadLatency, &d.WriteLatency} {
		*t /= 2
	}
	for _, rate := range []*float64{&d.RPM, &d.TransferRate, &d.IOPS} {
		*rate *= 2
	}
	return d
}

// poolSizes doubles and halves the present pool, up to one that holds the files in use.
func (a *Advice) poolSizes() []int {
	const least, most, doublings = 32, 1 << 22, 6
	today := a.today.Frames
	sizes := []int{today}
	for frames := today / 2; frames >= least && (frames >= today/8 || frames >= a.filePages/4); frames /= 2 {
		sizes = append(sizes, frames)
	}
	for frames, n := today, 0; frames < a.filePages; n++ {
		frames *= 2
		if n >= doublings {
			frames *= 2
		}
		sizes = append(sizes, min(frames, most))
	}
	slices.Sort(sizes)
	return sizes
}

// clientCounts are the powers of two and the present count. Long queries get fewer, since every client must finish some.
func (a *Advice) clientCounts() []int {
	const usual, referencesAtOnce = 64, 500_000
	today := connectionsOf(a.today)
	counts := []int{today}
	for n := 1; n <= min(max(usual, 4*today), sim.MaxNCQ) && (n <= 2 || float64(n)*a.lab.references <= referencesAtOnce); n *= 2 {
		counts = append(counts, n)
	}
	slices.Sort(counts)
	return slices.Compact(counts)
}
