package advise

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/dbsim/dbsim/internal/capture"
	"github.com/dbsim/dbsim/internal/core/compiled"
	"github.com/dbsim/dbsim/internal/search"
	"github.com/dbsim/dbsim/sim"
)

const (
	diskKey, channelsKey = "hardware.disk", "hardware.channels"
	readKey, writeKey    = "hardware.read_latency", "hardware.write_latency"
	cacheKey, quantumKey = "buffer.os_cache", "hardware.quantum"

	measureDisk  = "Run dbsim measure-disk DATA_DIRECTORY > drive.yaml on the server, and add --set hardware.disk=drive.yaml"
	measureCache = "Read buff/cache from free -m on the server, and add it as in --set buffer.os_cache=12GB"
)

const us, ms = time.Microsecond, time.Millisecond

// isGuessed takes a drive that the user has named for all of its figures.
func (a *Advice) isGuessed(key string) bool {
	if slices.Contains([]string{channelsKey, readKey, writeKey}, key) && a.namesDrive() {
		return false
	}
	return a.Origins[key] == capture.OriginGuessed
}

// knowsDrive is false if no read was seen to wait for the drive, and the user has not described it.
func (a *Advice) knowsDrive() bool {
	const enoughReads = 30
	if origin := a.Origins[readKey]; origin == capture.OriginGiven || a.namesDrive() {
		return true
	}
	o := a.Observed
	return o != nil && o.Drives.Seen() && o.Drives.SleptOnMiss*float64(o.Recorded.Reads) >= enoughReads
}

// namesDrive is true for a preset of the user's choice, and for the file of measure-disk.
func (a *Advice) namesDrive() bool {
	return a.Origins[diskKey] == capture.OriginGiven || a.Origins[diskKey] == capture.OriginMeasured
}

// guess is a setting that nothing has measured.
type guess struct {
	key, what string
	// remedy is the measurement that would settle it, with its command.
	remedy string
	// sides has the plausible values below the guess and above it, the furthest first.
	sides [2][]alternative
	// atFullLoad marks one that does not apply at the captured load, which therefore cannot rule it out.
	atFullLoad bool
	// isCalibrated marks one whose value was measured on other servers, so that it gives an estimate and not only a range.
	isCalibrated bool
	// limits rule out further values that would pass the check.
	limits search.Target
}

// alternative is another value of a guess.
type alternative struct {
	value string
	apply func(sim.Config) sim.Config
}

// newGuess divides the values, which ascend, at the guessed one.
func newGuess[T ~int | ~int64](g guess, guessed T, values []T, spell func(T) string, set func(*sim.Config, T)) guess {
	for _, value := range values {
		other := alternative{spell(value), func(c sim.Config) sim.Config {
			set(&c, value)
			return c
		}}
		if value < guessed {
			g.sides[0] = append(g.sides[0], other)
		} else if value > guessed {
			g.sides[1] = slices.Insert(g.sides[1], 0, other)
		}
	}
	return g
}

// guesses lists those that could matter to this load.
func (a *Advice) guesses() (all []guess) {
	c, set := a.today, compiled.Of(a.today.Workload)
	spellTime := func(d time.Duration) string { return duration(d.Seconds()) }
	if a.isGuessed(readKey) || !a.knowsDrive() {
		all = append(all, newGuess(guess{key: readKey, what: "the drive's latency", remedy: measureDisk},
			c.Disk.ReadLatency, a.plausibleLatencies(), spellTime, func(c *sim.Config, d time.Duration) {
				c.Disk.ReadLatency = d
				c.Disk.WriteLatency = d
			}))
	} else if w := c.Disk.WriteLatency; a.isGuessed(writeKey) && a.Observed.Recorded.Dirtied > 0 {
		all = append(all, newGuess(guess{key: writeKey, what: "the drive's latency for writes", remedy: measureDisk + "; or give it, as in --set hardware.write_latency=1ms"},
			w, []time.Duration{w / 4, w / 2, 2 * w, 4 * w}, spellTime, func(c *sim.Config, d time.Duration) { c.Disk.WriteLatency = d }))
	}
	if a.isGuessed(channelsKey) {
		all = append(all, newGuess(guess{key: channelsKey, what: "the drive's queue depth", remedy: measureDisk + "; or give it, as in --set hardware.channels=4"},
			c.Disk.Channels, []int{1, 2, 4, 8, 16, 32, 128}, func(n int) string { return fmt.Sprint(n) }, func(c *sim.Config, n int) { c.Disk.Channels = n }))
	}
	if n := c.OSCache.Pages; n > 0 && a.isGuessed(cacheKey) {
		all = append(all, newGuess(guess{key: cacheKey, what: "the size of the page cache", remedy: measureCache, limits: a.seenInCache()},
			n, []int{n/4096 + 1, n/64 + 1, n/8 + 1, n/2 + 1, 8 * n}, a.size, func(c *sim.Config, n int) { c.OSCache.Pages = n }))
	}
	if a.isGuessed(quantumKey) && slices.ContainsFunc(a.typeCPU(set), func(cpu float64) bool { return cpu > c.CPU.Quantum.Seconds()/4 }) {
		remedy := "Read the time slice with sudo cat /sys/kernel/debug/sched/base_slice_ns, and add it as in --set hardware.quantum=3ms"
		all = append(all, newGuess(guess{key: quantumKey, what: "the kernel's time slice", remedy: remedy},
			c.CPU.Quantum, []time.Duration{c.CPU.Quantum / 4, 2 * c.CPU.Quantum}, spellTime, func(c *sim.Config, d time.Duration) { c.CPU.Quantum = d }))
	}
	return append(all, a.cpuGuesses()...)
}

// seenInCache asks a page cache to have about as many of the missed pages as it was seen to. On a fast drive the latency would not tell.
func (a *Advice) seenInCache() search.Target {
	const tolerance, fewMisses = 0.25, 0.01
	o := a.Observed
	if o.Drives == nil || float64(o.Recorded.Reads) < fewMisses*float64(o.Recorded.Transactions) {
		return nil
	}
	hits := search.Measure{Name: "hit ratio of the page cache", Of: func(r *sim.Result) sim.Estimate { return exactly(r.OSCacheHitRatio) }}
	return search.Target{{Measure: hits, Relation: search.AtLeast, Bound: 1 - o.Drives.SleptOnMiss - tolerance}}
}

// plausibleLatencies reach from NVMe to a spinning disk. A time that was seen can only be too long, by the queue that is in it.
func (a *Advice) plausibleLatencies() []time.Duration {
	if seen := a.today.Disk.ReadLatency; a.knowsDrive() {
		return []time.Duration{seen / 4, seen / 2}
	}
	return []time.Duration{20 * us, 250 * us, ms, 3 * ms, 10 * ms}
}

func (a *Advice) typeCPU(set *compiled.Set) (seconds []float64) {
	for i := range set.Types {
		seconds = append(seconds, set.MeanOf(i, func(q *compiled.Query) float64 { return q.CPU.Seconds() }))
	}
	return seconds
}

// scenario is today's server under another value of one guess.
type scenario struct {
	guess               guess
	value               string
	server              sim.Config
	capacity, atTraffic *trial
}

// findScenarios takes from each side of each guess the furthest value that still reproduces the capture.
func (a *Advice) findScenarios(ctx context.Context) error {
	var steps []func(context.Context) error
	guesses := a.guesses()
	found := make([]*scenario, 2*len(guesses))
	for i, g := range guesses {
		for j, side := range g.sides {
			steps = append(steps, func(ctx context.Context) (err error) {
				found[2*i+j], err = a.furthest(ctx, g, side)
				return err
			})
		}
	}
	err := together(ctx, steps...)
	a.scenarios = slices.DeleteFunc(found, func(s *scenario) bool { return s == nil })
	return err
}

func (a *Advice) furthest(ctx context.Context, g guess, side []alternative) (s *scenario, err error) {
	if len(side) == 0 {
		return nil, nil
	}
	at := 0
	if !g.atFullLoad {
		var configs []sim.Config
		for _, other := range side {
			configs = append(configs, other.apply(a.check.trial.config))
		}
		if at, err = a.lab.first(ctx, configs, append(a.check.target(), g.limits...)); at < 0 {
			return nil, err
		}
	}
	s = &scenario{guess: g, value: side[at].value, server: side[at].apply(a.today)}
	trials, err := a.lab.all(ctx, []sim.Config{a.atCapacity(s.server), atRate(s.server, a.plannedRate())})
	s.capacity = trials[0]
	s.atTraffic = trials[1]
	return s, err
}

// tryGuesses withdraws an answer that one of them changes.
func (a *Advice) tryGuesses(ctx context.Context) error {
	changes := make([]string, len(a.scenarios))
	var steps []func(context.Context) error
	for i, s := range a.scenarios {
		steps = append(steps, func(ctx context.Context) (err error) {
			changes[i], err = a.changeUnder(ctx, s)
			return err
		})
	}
	if err := together(ctx, steps...); err != nil {
		return err
	}
	for i, s := range a.scenarios {
		if changes[i] != "" {
			a.withhold(reason{
				Kind: guessMatters, Setting: s.guess.key, Remedy: s.guess.remedy,
				Why: fmt.Sprintf("the answer depends on %s, which was not measured. If it is %s, %s", s.guess.what, s.value, changes[i]),
			})
			return nil
		}
	}
	return nil
}

// changeUnder says how the answer differs in a scenario, or returns "". The margin absorbs small differences:
// the proposal has only to meet the goal without it, and is too large only if half would do with it.
func (a *Advice) changeUnder(ctx context.Context, s *scenario) (string, error) {
	p := a.proposal
	if s.guess.atFullLoad && p == nil {
		return "", nil
	}
	server := s.server
	if !s.guess.atFullLoad {
		server.IdleSlowdown = a.cautious().IdleSlowdown
	}
	g, err := a.goalFor(ctx, server)
	if err != nil {
		return "", err
	}
	if p == nil {
		holds, err := a.meets(ctx, a.plentiful().of(server), g.strict)
		return when(holds, "the target can be met, and otherwise not"), err
	}
	if holds, err := a.meets(ctx, p.of(server), g.asked); !holds {
		return "what would otherwise be advised misses the goal", err
	}
	if s.guess.atFullLoad { // see doubtAboutCores
		return "", nil
	}
	for _, r := range []resource{a.pool(), a.cores(), a.newDrive()} {
		half, exists := a.half(p.setup, r)
		if !exists {
			continue
		}
		if holds, err := a.meets(ctx, half.of(server), g.strict); holds || err != nil {
			return r.less + " would do", err
		}
	}
	return "", nil
}

// half goes two round amounts down, or as far as there are any.
func (a *Advice) half(s setup, r resource) (less setup, exists bool) {
	amounts := slices.Concat(r.smaller, r.larger[1:])
	at := slices.Index(amounts, *r.in(&s))
	return r.set(s, amounts[max(0, at-2)]), at >= 2 || at == 1 && amounts[0] == 0
}

func when(applies bool, text string) string {
	if applies {
		return text
	}
	return ""
}
