package sim

import (
	"cmp"
	"time"
)

// IdleSlowdown makes work take more CPU time on cores that are mostly idle. Real ones have frequency scaling,
// and cold CPU caches. CPU times are in proportion to 1 + Extra × (BusyUtil − utilisation) below BusyUtil, and are the
// workload's own at TracedUtil.
type IdleSlowdown struct {
	// Extra is about the CPU time that idle cores add, as a multiple of that on busy ones. 0 is off.
	Extra float64
	// TracedUtil is the utilisation of the cores at which the workload's CPU times were recorded.
	TracedUtil float64
	// BusyUtil is the utilisation beyond which cores get no faster, since the clients that fill the rest cost as
	// much in context switches as they gain. The default of 0.9 is calibrated.
	BusyUtil float64
}

// MaxIdleSlowdown is the most that IdleSlowdown.Extra can be. Far beyond it the cores' speed would oscillate.
const MaxIdleSlowdown = 5

func (s IdleSlowdown) isValid() bool {
	return min(s.Extra, s.TracedUtil, s.BusyUtil) >= 0 && s.Extra <= MaxIdleSlowdown && max(s.TracedUtil, s.BusyUtil) <= 1
}

// At returns the CPU time of some work at a utilisation, over that at TracedUtil.
func (s IdleSlowdown) At(utilisation float64) float64 {
	busy := cmp.Or(s.BusyUtil, 0.9)
	return (1 + float64(s.Extra*max(0, busy-utilisation))) / (1 + float64(s.Extra*max(0, busy-s.TracedUtil)))
}

// governor sets the cores' speed from an exponentially weighted moving average of their utilisation.
//
// Only the steady state is modelled, so it steps by finished queries and not by time. It then settles within the
// warm-up at any rate of queries. A cost for each wake-up on an idle core was turned down: in recordings of
// PostgreSQL, transactions within a burst were no quicker than those that followed an idle spell.
type governor struct {
	IdleSlowdown
	scheduler *scheduler
	nominal   float64 // the scheduler's slowness at TracedUtil

	utilisation float64
	finished    int           // queries in this step
	began       time.Duration // when the step did
	cpuBefore   time.Duration // all that had been charged by then
}

// With these the speed strays by a few percent under random arrivals, and settles in some 300 queries.
const queriesPerStep, weightOfStep = 32, 0.25

func newGovernor(scheduler *scheduler, config IdleSlowdown) *governor {
	scheduler.scales = true
	return &governor{IdleSlowdown: config, scheduler: scheduler, nominal: scheduler.slowness, utilisation: config.TracedUtil, began: scheduler.clock.now}
}

// count is told of each query that finishes.
func (g *governor) count() {
	s := g.scheduler
	g.finished++
	if g.finished < queriesPerStep || s.clock.now == g.began {
		return
	}
	s.chargeAll()
	latest := float64(s.cpuTime-g.cpuBefore) / float64(s.clock.now-g.began) / float64(len(s.cores))
	g.utilisation += float64(weightOfStep * (latest - g.utilisation))
	s.slowness = g.nominal * g.At(g.utilisation)
	g.finished = 0
	g.began = s.clock.now
	g.cpuBefore = s.cpuTime
}
