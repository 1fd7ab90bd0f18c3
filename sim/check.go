package sim

import (
	"errors"
	"fmt"
	"time"

	"github.com/dbsim/dbsim/bufmgr"
	"github.com/dbsim/dbsim/internal/core/compiled"
	"github.com/dbsim/dbsim/internal/core/warmth"
	"github.com/dbsim/dbsim/loadctl"
	"github.com/dbsim/dbsim/param"
)

// MaxPrefetch is the greatest Prefetch.Depth.
const MaxPrefetch = 1024

// QueryError is an error of [Config.Check] that lies with one of the workload's queries, and not with the settings alone.
type QueryError struct {
	error
	// Frames is the smallest pool that would do, or 0 if the pool is not the cause.
	Frames int
}

// Check reports why the config cannot run, if it cannot. [Run] calls it too.
func (c Config) Check() error {
	if err := c.checkRanges(); err != nil {
		return err
	}
	if err := c.checkLoad(); err != nil {
		return err
	}
	if err := errors.Join(c.CPU.Check(), c.Disk.Check(), c.Statistics.check()); err != nil {
		return err
	}
	if _, err := c.target(); err != nil {
		return err
	}
	controller, err := c.newController()
	if err != nil {
		return err
	}
	if err := c.checkStarvation(controller); err != nil {
		return err
	}
	if _, err := newLayout(c, compiled.Of(c.Workload)); err != nil {
		return err
	}
	return c.checkQueriesFit()
}

func (c Config) checkRanges() error {
	switch {
	case c.Workload == nil:
		return errors.New("there is no workload")
	case c.Frames < 1 || c.Frames > MaxFrames:
		return fmt.Errorf("the number of frames must be from 1 to %d", MaxFrames)
	case c.Sharing != "" && c.Sharing != NoSharing && c.Sharing != HalfSharing && c.Sharing != FullSharing:
		return fmt.Errorf("sharing must be none, half or full, not %q", c.Sharing)
	case c.Deactivation != "" && c.Deactivation != Faulting && c.Deactivation != LeastCPU:
		return fmt.Errorf("the deactivation rule must be faulting or least-cpu, not %q", c.Deactivation)
	case min(c.Timeline, c.Writes.MaxAge) < 0:
		return errors.New("a timeline or age limit cannot be negative")
	case min(c.Writes.LogFlush, c.Locks.DeadlockTimeout, c.Locks.RetryCPU, c.MissCPU, c.OSCache.CopyCPU, c.WakeCPU) < 0:
		return errors.New("the time of a WAL flush, a deadlock timeout, a lock retry, a miss, a page copy or a wake-up cannot be negative")
	case min(c.Crowding.SwitchCPU, c.Crowding.ColdCPU) < 0 || c.Crowding.WarmFrames < 0 || c.Crowding.WarmFrames > warmth.MostFrames:
		return fmt.Errorf("the time of a context switch or of a cold frame cannot be negative, and at most %d frames can be warm", warmth.MostFrames)
	case !c.IdleSlowdown.isValid():
		return fmt.Errorf("the slowdown of idle cores must be from 0 to %d, and its CPU utilisations from 0 to 100%%", MaxIdleSlowdown)
	case min(c.BookkeepingCPU.StackUpdate, c.BookkeepingCPU.VariableUpdate, c.BookkeepingCPU.Comparison) < 0:
		return errors.New("the time of a bookkeeping operation cannot be negative")
	case tooOften(c.Writes.Background.Delay) || tooOften(c.Writes.Checkpoints.Interval):
		return errors.New("the background writer's delay and the interval of checkpoints must be 1ms or more, or 0s for none")
	case c.Writes.Background.MaxPages < 0 || !(c.Writes.Background.Multiplier >= 0 && c.Writes.Background.Multiplier <= 10):
		return errors.New("the background writer's pages cannot be negative, and its multiplier must be from 0 to 10")
	case !(c.Writes.Checkpoints.Spread >= 0 && c.Writes.Checkpoints.Spread <= 1):
		return errors.New("the spread of checkpoints must be from 0 to 100%")
	case !(min(c.Writes.WAL.ChangeBytes, c.Writes.WAL.ImageBytes) >= 0 && max(c.Writes.WAL.ChangeBytes, c.Writes.WAL.ImageBytes) <= 1<<30):
		return errors.New("the WAL of a change and of a full-page image must be from 0 to 1GiB")
	case c.Writes.WAL.Bandwidth != 0 && !(c.Writes.WAL.Bandwidth >= 1000):
		return errors.New("the WAL's bandwidth must be 1kB a second or more, or 0 for no limit")
	case min(c.Writes.Checkpoints.MaxWALBytes, c.Writes.Checkpoints.SegmentBytes) < 0:
		return errors.New("the size of the WAL or of its segments cannot be negative")
	case tooOften(c.OSCache.DirtyExpire) || !(c.OSCache.DirtyBackground >= 0 && c.OSCache.DirtyBackground <= 1):
		return errors.New("dirty pages must expire after 1ms or more, or 0s for never, and their share of the page cache must be from 0 to 100%")
	case c.OSCache.Pages < 0:
		return errors.New("the size of the page cache cannot be negative")
	case c.Writes.LogFlush > 0 && c.Writes.DBCache:
		return errors.New("the DB-cache has its own log, the safe, and cannot run with a WAL; turn it off or set the time of a WAL flush to 0s")
	case c.Prefetch.Depth < 0 || c.Prefetch.Depth > MaxPrefetch:
		return fmt.Errorf("the prefetch depth must be from 0 to %d", MaxPrefetch)
	case !(c.Writes.AbortRate >= 0 && c.Writes.AbortRate <= 1):
		return errors.New("the abort rate must be from 0 to 100%")
	case c.Writes.AbortRate > 0 && !c.Writes.DBCache:
		return errors.New("only transactions under the DB-cache can abort; turn it on or set the abort rate to 0")
	}
	return nil
}

// tooOften reports whether a timer is so frequent that the run would handle little else.
func tooOften(period time.Duration) bool { return period != 0 && period < time.Millisecond }

func (c Config) newController() (loadctl.Controller, error) {
	spec, err := loadctl.Lookup(c.LoadControl)
	if err != nil {
		return nil, err
	}
	params, err := param.Resolve(spec.Params, c.LoadControlParams)
	if err != nil {
		return nil, fmt.Errorf("load control %s: %w", spec.Name, err)
	}
	return spec.New(params), nil
}

func (c Config) checkQueriesFit() error {
	spec, err := bufmgr.Lookup(c.Manager)
	if err != nil {
		return err
	}
	if spec.NeedsFuture {
		return fmt.Errorf("%s needs to know future references, which under timing depend on its own choices; use it with replay", spec.Name)
	}
	pool, err := bufmgr.NewPool(bufmgr.PoolConfig{Frames: 1, Manager: spec, Params: c.ManagerParams})
	if err != nil {
		return err
	}
	if _, sweeps := pool.Manager().(sweeper); !sweeps && c.Writes.Background.Delay > 0 {
		return fmt.Errorf("the background writer follows the clock hand of postgres, which %s lacks; set its delay to 0s", spec.Name)
	}
	set := compiled.Of(c.Workload)
	updater := ""
	updates := 0
	for _, t := range set.Types {
		for i := range t.Outlines {
			q := &t.Outlines[i]
			if spec.NeedsHints && !q.Hinted {
				return &QueryError{error: fmt.Errorf("%s needs a hot set size and locality sets, and query %s has none", spec.Name, t.Name)}
			}
			if frames := c.updateFrames(q); frames > updates {
				updater = t.Name
				updates = frames
			}
		}
		if float64(t.Pace) < c.CPU.WithDefaults().Speed {
			return &QueryError{error: fmt.Errorf("query %s takes under 1ns of CPU time a reference; give it more, or lower the CPU speed", t.Name)}
		}
	}
	allocator, _ := pool.Manager().(bufmgr.Allocator)
	need, neediest := greatestDemand(allocator, set, c.Frames-updates)
	switch {
	case need+updates <= c.Frames:
		return nil
	case updates > 0:
		err = fmt.Errorf("query %s needs %d frames under %s and the update set of query %s needs %d more, but the pool has %d; give it %d or more",
			neediest, need, spec.Name, updater, updates, c.Frames, need+updates)
	default:
		err = fmt.Errorf("query %s needs %d frames under %s, but the pool has %d; give it %[2]d or more", neediest, need, spec.Name, c.Frames)
	}
	return &QueryError{err, need + updates}
}

// greatestDemand returns the most frames that any query needs to be admitted, and that query's type.
// Room is the pool less the largest update set; an alternative plan that needs more is never taken.
func greatestDemand(allocator bufmgr.Allocator, set *compiled.Set, room int) (frames int, name string) {
	if allocator == nil {
		return 1, set.Types[0].Name
	}
	demands := newDemands(allocator, set)
	for t := range set.Types {
		if need := demands.ofType(t, room); need > frames {
			frames = need
			name = set.Types[t].Name
		}
	}
	return frames, name
}

// updateFrames is what the DB-cache sets aside for the query's update set.
func (c Config) updateFrames(q *compiled.Outline) int {
	if c.Writes.DBCache {
		return q.Updated
	}
	return 0
}
