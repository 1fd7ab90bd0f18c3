package sim

import (
	"time"

	"github.com/dbsim/dbsim/loadctl"
	"github.com/dbsim/dbsim/param"
)

// loadControl connects a loadctl.Controller to the run. It samples the system for the controller at each interval,
// so that controllers need know nothing of the engine. It also measures utilisation while the limit throttles
// queries, to warn of a limit that is too low.
type loadControl struct {
	clock           *clock
	controller      loadctl.Controller
	servers         servers
	readTime        time.Duration // the disk's mean service time for a read
	deadlockTimeout time.Duration
	last            tally // at the start of the interval

	throttling    bool          // the limit keeps a query waiting
	throttleStart tally         // when that began
	throttled     tally         // the sum of the earlier such spans
	measuredFrom  time.Duration // the end of the warm-up
	warmedUpEarly bool          // the controller was still searching then
}

func newLoadControl(clock *clock, config Config) (*loadControl, error) {
	controller, err := config.newController()
	return &loadControl{
		clock: clock, controller: controller, servers: serversOf(config),
		readTime: config.Disk.MeanService(false), deadlockTimeout: config.Locks.DeadlockTimeout,
	}, err
}

// start begins an interval, if the controller wants samples.
func (l *loadControl) start() {
	if every := l.controller.Interval(); every > 0 {
		l.clock.schedule(l.clock.now+every, loadSampleDue, 0)
	}
}

// observe handles a loadSampleDue event, and returns the new limit on active queries.
func (l *loadControl) observe(now tally, active, waiting int) int {
	span := now.since(l.last)
	l.last = now
	l.controller.Observe(loadctl.Sample{
		DiskUtil:   l.servers.diskUtil(span),
		CPUTime:    time.Duration(span[cpuTime] / l.servers.cores),
		PagingTime: time.Duration(span[reads] * float64(l.readTime) / l.servers.channels),
		Active:     active, Waiting: waiting, Idle: time.Duration(span[idleTime]), Finished: int(span[finished]),
		Work: time.Duration(span[cpuTime] - span[overheadCPU]), Deadlock: time.Duration(min(1, span[deadlocks])) * l.deadlockTimeout,
	})
	l.start()
	return l.controller.Limit()
}

func (l *loadControl) searching() bool {
	searcher, ok := l.controller.(loadctl.Searcher)
	return ok && searcher.Searching()
}

// setThrottling is told when the limit begins or ceases to keep a query waiting.
func (l *loadControl) setThrottling(throttling bool, now tally) {
	if l.throttling {
		for c, grown := range now.since(l.throttleStart) {
			l.throttled[c] += grown
		}
	}
	l.throttling = throttling
	l.throttleStart = now
}

func (l *loadControl) endWarmUp(now tally) {
	l.throttled = tally{}
	l.throttleStart = now
	l.measuredFrom = l.clock.now
	l.warmedUpEarly = l.searching()
}

// throttledWhileIdle reports, at the end of the run, whether the limit often kept queries from an idle CPU and disk.
func (l *loadControl) throttledWhileIdle(now tally) bool {
	const often, busy = 0.2, 0.8 // shares of the time
	l.setThrottling(l.throttling, now)
	return l.throttled[elapsed] > often*float64(l.clock.now-l.measuredFrom) && max(l.servers.cpuUtil(l.throttled), l.servers.diskUtil(l.throttled)) < busy
}

// hasFewDecisions reports whether a built-in rule, whose limit starts above NCQ
// and falls by one step a decision, could not have reached 1 in so many seconds.
func (c Config) hasFewDecisions(seconds float64) bool {
	spec, _ := loadctl.Lookup(c.LoadControl) // Check has both errors
	params, _ := param.Resolve(spec.Params, c.LoadControlParams)
	if !loadctl.IsBuiltIn(c.LoadControl) || params["step"].Int() == 0 {
		return false
	}
	decisions := seconds / params["interval"].Duration().Seconds() / params["samples"].Float()
	return decisions*params["step"].Float() < float64(c.slots()-1)
}
