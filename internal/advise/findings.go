package advise

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/dbsim/dbsim/internal/output/table"
)

// Print writes the advice for a terminal, the most important first.
func (a *Advice) Print(w io.Writer) error {
	var text strings.Builder
	paragraph := func(lines ...string) {
		if len(lines) > 0 {
			text.WriteString(strings.Join(lines, "\n") + "\n\n")
		}
	}
	show := func(t *table.Table) {
		_ = t.Write(&text, table.Aligned) // a builder takes everything
		text.WriteString("\n")
	}
	paragraph(a.verdict())
	if a.proposal != nil {
		show(a.comparison())
	}
	paragraph(a.findings()...)
	if !a.stopped && len(a.now.result.Types) > 1 {
		show(a.byType())
	}
	paragraph(a.doubts()...)
	_, err := io.WriteString(w, strings.TrimSuffix(text.String(), "\n"))
	return err
}

// verdict is the recommendation in a sentence, or why there is none.
func (a *Advice) verdict() string {
	switch {
	case a.Observed == nil:
		return "Unchecked: " + a.unknown[0].String() + " Take the rest as a comparison, and not as a prediction."
	case a.proposal == nil:
		return "No recommendation: " + a.unknown[0].String()
	}
	other := when(a.check.ignoresSets, ` This is for the server that --set describes, which is not the captured one; "today" means that server too.`)
	return fmt.Sprintf("Recommendation, for %s: %s.%s", a.aim(), a.actions(), other)
}

func (a *Advice) aim() string {
	switch {
	case a.judgesThroughput() && len(a.target) == 0:
		return fmt.Sprintf("throughput within %s of the most that memory can give this saturated load", table.Percent(promisedLoss))
	case a.judgesThroughput():
		return fmt.Sprintf("%s and throughput within %s of today's", a.target, table.Percent(promisedLoss))
	case len(a.target) == 0:
		return fmt.Sprintf("a mean and a p99 at most %s worse than now at %s", table.Percent(promisedSlowdown), a.traffic())
	}
	return fmt.Sprintf("%s at %s", a.target, a.traffic())
}

func (a *Advice) traffic() string {
	if a.multiple == 1 {
		return "today's traffic"
	}
	return times(a.multiple) + " today's traffic"
}

func (a *Advice) actions() string {
	var parts []string
	p, today := a.proposal, a.today
	change := func(name string, from, to int, spell func(int) string) {
		switch {
		case to > from:
			parts = append(parts, fmt.Sprintf("raise %s to %s", name, spell(to)))
		case to > 0:
			parts = append(parts, fmt.Sprintf("%s can go down to %s", name, spell(to)))
		}
	}
	plain := func(n int) string { return fmt.Sprint(n) }
	if p.frames == 0 {
		parts = append(parts, "keep shared_buffers at "+a.size(today.Frames))
	}
	change("shared_buffers", today.Frames, p.frames, a.size)
	change("the page cache", today.OSCache.Pages, p.cachePages, a.size)
	change("cores", today.CPU.Cores, p.cores, plain)
	if p.driveIOPS > 0 {
		parts = append(parts, fmt.Sprintf("get a drive of %d IOPS that is no slower for one read", p.driveIOPS))
	}
	if p.iopsCap > 0 {
		parts = append(parts, fmt.Sprintf("a drive of %d IOPS would do", p.iopsCap))
	}
	change("connections", connectionsOf(today), p.connections, plain)
	if p.connections > 0 && p.connections < connectionsOf(today) {
		parts[len(parts)-1] += " (in a pooler, where clients then wait)"
	}
	if size := a.maxWALProposed(); size > a.maxWALToday() {
		parts = append(parts, "raise max_wal_size to "+spellBytes(size))
	}
	return strings.Join(parts, "; ")
}

// findings is empty if the capture cannot be relied on.
func (a *Advice) findings() []string {
	if a.stopped {
		return nil
	}
	lines := []string{fmt.Sprintf("Now, in simulation: %s, with %s of %s and %s.", a.speed(a.now), a.size(a.today.Frames), a.poolName(), count(connectionsOf(a.today), "connection"))}
	if a.Observed == nil {
		return append(lines, a.aboutMemory(), a.aboutClients(), a.aboutLimit())
	}
	if a.multiple != 1 {
		lines = append(lines, a.aboutTraffic())
	}
	lines = append(lines, a.aboutHeadroom())
	if a.hasEstimate() {
		lines = append(lines, a.aboutLimit())
	}
	return lines
}

func (a *Advice) aboutTraffic() string {
	opening := fmt.Sprintf("At %s, with no change: ", a.traffic())
	if s := a.disputesTraffic(); s != nil {
		return fmt.Sprintf("%scannot tell. It depends on %s: p99 is %s as guessed, and %s if that is %s.",
			opening, s.guess.what, duration(a.atTraffic.latency(p99)), duration(s.atTraffic.latency(p99)), s.value)
	}
	return opening + a.speed(a.atTraffic) + "."
}

// disputesTraffic returns a scenario in which today's server has another p99 at the traffic that was asked for, or nil.
func (a *Advice) disputesTraffic() *scenario {
	for _, s := range a.scenarios {
		ratio := s.atTraffic.latency(p99) / a.atTraffic.latency(p99)
		allowed := settled
		if s.guess.atFullLoad { // the measured error has that of these guesses in it
			allowed = max(2, 1+a.margin.latency)
		}
		if s.atTraffic.overloaded() != a.atTraffic.overloaded() || max(ratio, 1/ratio) > allowed {
			return s
		}
	}
	return nil
}

func (a *Advice) aboutHeadroom() string {
	capacity, isSettled := a.estimatedCapacity()
	low, high := a.capacityRange(a.scenarios)
	between := fmt.Sprintf("between %s and %s today's traffic", times(low/a.rate), times(high/a.rate))
	if !isSettled {
		return "Headroom: " + between + "."
	}
	connections := count(connectionsOf(a.capacity.config), "connection")
	text := fmt.Sprintf("Headroom: %s today's traffic, at a capacity of %s a second ±%s with %s.", times(capacity/a.rate), figure(capacity), table.Percent(a.margin.traffic), connections)
	if a.widestScenario() != nil {
		text = fmt.Sprintf("Headroom: %s, and likely about %s, at a capacity of %s a second with %s.", between, times(capacity/a.rate), figure(capacity), connections)
	}
	if more := a.moreConnections; more.throughput() > settled*capacity && !a.isGuessed(channelsKey) {
		text += fmt.Sprintf(" With %d it is %s.", connectionsOf(more.config), figure(more.throughput()))
	}
	if a.rateWithinTarget > 0 {
		safe := "not even at today's traffic"
		if a.safeRate >= a.rate {
			safe = "up to " + times(a.safeRate/a.rate)
		}
		text += fmt.Sprintf(" In simulation the target holds up to %s; with the margin for error, %s.", times(a.rateWithinTarget/a.rate), safe)
	}
	return text
}

func (a *Advice) aboutMemory() string {
	supported := a.supportedPools()
	if len(supported) == 0 {
		return "Memory: the capture supports none of the sizes tried. Record for longer."
	}
	t := leastOf(supported)
	text := fmt.Sprintf("Memory: on the assumed drive, %s is the least tried that reaches %s of the best, with %s.", a.size(t.config.Frames), table.Percent(enough), a.speed(t))
	if a.betterButExtrapolated() != nil {
		text += " Larger sizes may give more, but are extrapolated; record for longer to know."
	}
	return text
}

func (a *Advice) aboutClients() string {
	t := leastOf(a.clientsCurve)
	return fmt.Sprintf("Clients: with the assumed queue depth of %d, %d is the fewest tried that reaches %s of the best, with %s.",
		t.config.Disk.Count*t.config.Disk.Channels, connectionsOf(t.config), table.Percent(enough), a.speed(t))
}

func (a *Advice) aboutLimit() string {
	limit, share := a.capacity.longestWait()
	name := string(limit)
	if tables := a.capacity.result.LockWaitByTable; limit == onLocks && len(tables) > 0 {
		name += ", most of all on " + tables[0].Name
	}
	var gains []string
	for _, c := range a.changes {
		const worthwhile = 1.03
		if ratio, ok := a.gain(c); ok && ratio.IsAbove() && ratio.Value >= worthwhile {
			gains = append(gains, fmt.Sprintf("by %.0f%% with %s", 100*(ratio.Value-1), c.words))
		}
	}
	text := fmt.Sprintf("Bottleneck at capacity: %s, with %s of a transaction's time.", name, table.Percent(share))
	if len(gains) == 0 {
		return text + " Faster drives or more cores would not help."
	}
	return text + " The capacity would rise " + strings.Join(gains, "; ") + "."
}

// doubts has the reasons that the verdict has not given, and how far the rest can be relied on.
func (a *Advice) doubts() (lines []string) {
	if a.Observed == nil {
		return nil
	}
	for i, r := range a.unknown {
		switch {
		case i == 0 && a.proposal == nil:
		case a.stopped:
			lines = append(lines, "Also, "+r.String())
		default:
			lines = append(lines, "Cannot tell "+r.String())
		}
	}
	if share := a.unsteadiness(); share > 0 {
		lines = append(lines, fmt.Sprintf("The machine was unsteady during the capture: its speed varied by %s. The margins and the bands are wider by as much.", table.Percent(share)))
	}
	if a.stopped {
		return lines
	}
	check := "Check against the capture: " + a.check.describe(false) + "."
	if a.check.ignoresSets {
		check += " That is without --set, whose values describe another server than the captured one."
	}
	lines = append(lines, check)
	if a.proposal != nil {
		lines = append(lines, a.aboutMargin())
	}
	if p := a.proposal; p != nil && p.frames > 0 && p.iops > 0 {
		lines = append(lines, fmt.Sprintf("A new shared_buffers takes a restart. At %s IOPS it takes at least %s s to fill again, and the server is slower until then.",
			figure(p.iops), digits(float64(min(p.frames, a.filePages))/p.iops, 2)))
	}
	return append(lines, a.aboutValidation())
}

func (a *Advice) aboutMargin() string {
	var parts []string
	if a.judgesThroughput() {
		parts = append(parts, fmt.Sprintf("loses at most %s of the throughput", table.Percent(shownLoss)))
	}
	if len(a.target) > 0 {
		parts = append(parts, fmt.Sprintf("meets the target even if %s slower", table.Percent(a.margin.latency)))
	} else if !a.judgesThroughput() {
		parts = append(parts, fmt.Sprintf("is at most %s slower than now", table.Percent(shownSlowdown)))
	}
	text := "Margin: in simulation the proposal " + strings.Join(parts, " and ")
	if g := a.goal; g.strict.rate > g.asked.rate {
		text += fmt.Sprintf(", under %s more traffic than was asked for", table.Percent(a.margin.traffic))
	}
	return text + "."
}

// aboutValidation marks what this advice rests on that was never held to a real server.
func (a *Advice) aboutValidation() string {
	var parts []string
	servers := []*trial{a.now}
	if a.proposal != nil {
		servers = append(servers, a.proposal.trial)
		parts = append(parts, "the figures for IOPS, MB/s and max_wal_size")
	}
	rests := func(on string, does func(*trial) bool) {
		if slices.ContainsFunc(servers, does) {
			parts = append(parts, on)
		}
	}
	rests("more than one core", func(t *trial) bool { return t.config.CPU.Cores > 1 })
	rests(fmt.Sprintf("over %d connections", validatedConnections), func(t *trial) bool { return connectionsOf(t.config) > validatedConnections })
	rests("a page cache under shared_buffers", func(t *trial) bool { return t.config.OSCache.Pages > 0 })
	rests("autovacuum, long queries and spills", func(t *trial) bool { return len(t.config.Classes) > 1 })
	limit, _ := a.capacity.longestWait()
	return fmt.Sprintf("On a real server, three in four forecasts were within a factor of %s for throughput and of %s for p99.%s Not validated: %s.",
		figure(1+validated.traffic), figure(1+validated.latency),
		when(limit == onCPU, " The worst were too high, for a capacity that the CPU sets, as it does here."), strings.Join(append(parts, "checkpoints"), "; "))
}
