package live

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/dbsim/dbsim/internal/capture"
	"github.com/dbsim/dbsim/internal/capture/postgres/probe"
)

// A sampled capture keeps this much however long it lasts, which bounds its memory and the size of its traces.
const sampledTransactions, sampledEvents = 400_000, 8_000_000

// shortestWindow has room for some whole transactions.
const shortestWindow = 100 * time.Millisecond

// schedule divides a sampled capture into equal periods, each with one window in which the probes are on.
type schedule struct {
	windows        int
	period, length time.Duration
}

// newSchedule prefers twenty windows of 1 to 2 s. Shorter ones would mostly go to attaching the probes.
func newSchedule(duration time.Duration, share float64) schedule {
	const usualWindows, mostWindows = 20, 1000
	on := time.Duration(share * float64(duration))
	length := min(max(on/usualWindows, time.Second), 2*time.Second)
	windows := min(max(on/length, 1), mostWindows)
	return schedule{windows: int(windows), period: duration / windows, length: max(on/windows, shortestWindow)}
}

// start is at a random place in the period, or a job that runs every minute could always be missed.
// The first window comes at once, so that whatever is wrong shows at once too.
func (s schedule) start(window int) time.Duration {
	if window == 0 {
		return 0
	}
	return time.Duration(window)*s.period + rand.N(max(s.period-s.length, 1))
}

// isOverBudget reports whether the windows up to this one have had their share of what can be kept.
func (s schedule) isOverBudget(window, transactions, events int) bool {
	used := max(float64(transactions)/sampledTransactions, float64(events)/sampledEvents)
	return used*float64(s.windows) >= float64(window+1)
}

// sample records in windows. One that has used up its budget ends early, and the next may be skipped.
func (c *session) sample(ctx context.Context, watch *probe.Watch) error {
	plan, begun := newSchedule(c.Duration, c.Sample), time.Now()
	sample := &capture.Sample{}
	c.observed.Sample = sample
	const mostFailures = 3 // in a row
	var attached time.Duration
	failures := 0
	for window, covered := 0, 0; window < plan.windows && c.cutShort == ""; window++ {
		isOverBudget := func() bool { return plan.isOverBudget(window, c.recorder.work.Transactions, c.recorder.events) }
		baselineLength := min(plan.length, time.Second, (plan.period-plan.length)/2)
		if !c.sleep(ctx, begun.Add(plan.start(window)-baselineLength)) || isOverBudget() {
			continue
		}
		// A probe costs its trap from when it is attached until it is gone, so all of that comes out of the share.
		allowed := time.Duration(sample.Windows+1)*plan.length - attached - c.lastDetach
		on, whole, err := c.takeWindow(ctx, watch, baselineLength, func(elapsed time.Duration) bool {
			return elapsed >= shortestWindow && (elapsed+c.lastAttach >= min(allowed, plan.length) || isOverBudget())
		})
		if _, isHarmless := errors.AsType[notStartedError](err); isHarmless && window > 0 { // hours of windows are worth keeping
			failures++
			if failures == mostFailures {
				c.cutShort = fmt.Sprintf("The capture ended after %v, perhaps because the server stopped: %v.", time.Since(begun).Round(time.Second), err)
			}
			continue
		}
		if err != nil {
			return err
		}
		represented := time.Duration(window+1-covered) * plan.period
		if ctx.Err() != nil && window > 0 && on < plan.length/2 { // it was cut too short to stand for more than itself
			represented = on
		}
		c.recorder.endSample(on, represented)
		covered = window + 1
		failures = 0
		attached += whole
		sample.Windows++
	}
	if c.cutShort == "" {
		c.sleep(ctx, begun.Add(c.Duration)) // so that the server's counters cover all that the windows stand for
	}
	sample.Seconds = time.Since(begun).Seconds()
	sample.Share = attached.Seconds() / max(sample.Seconds, c.recorder.load.represented)
	return nil
}

// endSample ends a window of some length, which stands for a longer time.
func (r *recorder) endSample(length, represented time.Duration) {
	r.load.endSample(length, represented)
	r.rows = rowNumbers{count: r.rows.count} // their versions have moved on by the next window
}

// sleep reports false if the capture is interrupted first.
func (c *session) sleep(ctx context.Context, until time.Time) bool {
	for !c.isInterrupted(ctx) {
		if time.Until(until) <= 0 {
			return true
		}
		c.showProgress()
		time.Sleep(min(time.Until(until), 100*time.Millisecond))
	}
	return false
}

// watchesExits reports whether a baseline attaches the uprobe on a backend's exit. A sample promises to have none
// between its windows, so it does that only once it has seen backends come and go.
func (c *session) watchesExits() bool { return !c.isSampled() || c.recorder.exits.count > 0 }
