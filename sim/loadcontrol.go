package sim

import (
	"time"

	"github.com/dbsim/dbsim/loadctl"
)

// loadControl shows the load controller what the system did in each of its intervals.
type loadControl struct {
	clock      *clock
	controller loadctl.Controller
	servers    servers
	readTime   time.Duration // the disk's mean
	last       tally         // at the start of the interval
}

func newLoadControl(clock *clock, config Config) (*loadControl, error) {
	controller, err := config.newController()
	return &loadControl{clock: clock, controller: controller, servers: serversOf(config), readTime: config.Disk.MeanService(false)}, err
}

// start begins an interval, if the controller wants samples.
func (l *loadControl) start() {
	if every := l.controller.Interval(); every > 0 {
		l.clock.schedule(l.clock.now+every, loadSampleDue, 0)
	}
}

// observe handles a loadSampleDue event, and returns the new limit on active queries.
func (l *loadControl) observe(now tally, active int) int {
	span := now.since(l.last)
	l.last = now
	l.controller.Observe(loadctl.Sample{
		DiskUtil:   l.servers.diskUtil(span),
		CPUTime:    time.Duration(span[cpuTime] / l.servers.cores),
		PagingTime: time.Duration(span[reads] * float64(l.readTime) / l.servers.channels),
		Active:     active,
	})
	l.start()
	return l.controller.Limit()
}
