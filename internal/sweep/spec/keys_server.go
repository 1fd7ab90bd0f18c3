package spec

import (
	"slices"
	"strconv"

	"github.com/dbsim/dbsim/internal/core/warmth"
	"github.com/dbsim/dbsim/internal/input/sizes"
	"github.com/dbsim/dbsim/internal/input/yamlnode"
	"github.com/dbsim/dbsim/internal/sweep/store"
	"github.com/dbsim/dbsim/param"
	"github.com/dbsim/dbsim/sim"
)

const osCacheKey = "buffer.os_cache"

// serverKeys are the parts of a real server that the thesis leaves out. They follow
// the hardware's keys, since a size in bytes needs that of a page.
func serverKeys() []Key {
	const rowLocks = "workload.row_locks"
	duration := func(name, help, usual string) param.Spec {
		return param.Spec{Name: name, Help: help, Kind: param.Duration, Default: usual, Max: longest}
	}
	return []Key{{
		Spec: param.Spec{Name: "workload.pauses", Help: "queries wait for their clients wherever their traces record that", Kind: param.Switch, Default: "false"},
		set:  func(c *sim.Config, v param.Value) { c.Pauses = v.Bool() },
	}, Key{
		Spec: duration("workload.wake_cpu", "CPU time of the interrupt that ends a pause, if every core is busy", "0s"),
		set:  func(c *sim.Config, v param.Value) { c.WakeCPU = v.Duration() },
	}.when("workload.pauses", "true"), Key{
		Spec: duration("workload.switch_cpu", "CPU time of the context switch after each pause, for every doubling of the active queries on a core", "0s"),
		set:  func(c *sim.Config, v param.Value) { c.Crowding.SwitchCPU = v.Duration() },
	}.when("workload.pauses", "true"), {
		Spec: param.Spec{Name: rowLocks, Help: "queries take the row locks that their traces record, and hold them to their end", Kind: param.Switch, Default: "false"},
		set:  func(c *sim.Config, v param.Value) { c.Locks.Rows = v.Bool() },
	}, Key{
		Spec: duration("workload.deadlock_timeout", "how long a deadlock lasts before its youngest query starts again", "1s"),
		set:  func(c *sim.Config, v param.Value) { c.Locks.DeadlockTimeout = v.Duration() },
	}.when(rowLocks, "true"), Key{
		Spec: duration("workload.retry_cpu", "CPU time in which each waiter tries again when its row lock is released", "0s"),
		set:  func(c *sim.Config, v param.Value) { c.Locks.RetryCPU = v.Duration() },
	}.when(rowLocks, "true"), {
		Spec: param.Spec{
			Name: "hardware.idle_slowdown", Help: "CPU time that idle cores add, as a multiple of that on busy ones; it falls to 0 as they get busy",
			Kind: param.Number, Default: "0", Max: sim.MaxIdleSlowdown,
		},
		set: func(c *sim.Config, v param.Value) { c.IdleSlowdown.Extra = v.Float() },
	}, {
		Spec: param.Spec{Name: "hardware.traced_cpu_util", Help: "CPU utilisation at which the traces were recorded, for idle_slowdown", Kind: param.Fraction, Default: "100%"},
		set:  func(c *sim.Config, v param.Value) { c.IdleSlowdown.TracedUtil = v.Float() },
	}, {
		Spec: param.Spec{Name: "hardware.busy_cpu_util", Help: "CPU utilisation beyond which cores get no faster; calibrated", Kind: param.Fraction, Default: "90%", Min: 0.01},
		set:  func(c *sim.Config, v param.Value) { c.IdleSlowdown.BusyUtil = v.Float() },
	}, {
		Spec: duration("buffer.miss_cpu", "CPU time that a miss takes beyond a hit", "0s"),
		set:  func(c *sim.Config, v param.Value) { c.MissCPU = v.Duration() },
	}, {
		Spec: duration("buffer.cold_cpu", "CPU time of the cache and TLB misses on a frame that the query's process has not used lately", "0s"),
		set:  func(c *sim.Config, v param.Value) { c.Crowding.ColdCPU = v.Duration() },
	}, {
		Spec: param.Spec{
			Name: "buffer.warm_frames", Help: "frames that a core's caches keep free of cold_cpu, for all processes together; calibrated",
			Kind: param.Count, Default: strconv.Itoa(warmth.UsualFrames), Min: 1, Max: warmth.MostFrames,
		},
		set: func(c *sim.Config, v param.Value) { c.Crowding.WarmFrames = v.Int() },
	}, {
		Spec: param.Spec{
			Name: osCacheKey, Help: "size of the kernel's page cache under the pool, in pages or such as 8GiB; 0 is direct I/O",
			Kind: param.Text, Default: "0",
		},
		read: readCacheSize,
		set: func(c *sim.Config, v param.Value) {
			c.OSCache.Pages = cachePages(v.String(), c.Disk.WithDefaults().PageSize)
		},
	}, {
		Spec: duration("buffer.copy_cpu", "CPU time to copy a page from or to the page cache, if there is one", "1us"),
		set:  func(c *sim.Config, v param.Value) { c.OSCache.CopyCPU = v.Duration() },
	}, {
		Spec: duration("writes.log_flush", "time to flush the write-ahead log (WAL), on a drive of its own; 0s is no WAL", "0s"),
		set:  func(c *sim.Config, v param.Value) { c.Writes.LogFlush = v.Duration() },
	}, Key{
		Spec: duration("writes.bgwriter_delay", "sleep between the rounds of PostgreSQL's background writer; 0s is no such writer", "0s"),
		set:  func(c *sim.Config, v param.Value) { c.Writes.Background.Delay = v.Duration() },
	}.when(store.Manager, "postgres"), Key{
		Spec: param.Spec{Name: "writes.bgwriter_pages", Help: "most pages that the background writer writes in a round", Kind: param.Count, Default: "100", Max: 1 << 30},
		set:  func(c *sim.Config, v param.Value) { c.Writes.Background.MaxPages = v.Int() },
	}.when(store.Manager, "postgres"), Key{
		Spec: param.Spec{Name: "writes.bgwriter_multiplier", Help: "rounds' worth of victims that the background writer keeps clean", Kind: param.Number, Default: "2", Max: 10},
		set:  func(c *sim.Config, v param.Value) { c.Writes.Background.Multiplier = v.Float() },
	}.when(store.Manager, "postgres"), {
		Spec: duration("writes.checkpoint_interval", "time from the start of one checkpoint to that of the next; 0s is no checkpoints", "0s"),
		set:  func(c *sim.Config, v param.Value) { c.Writes.Checkpoints.Interval = v.Duration() },
	}, {
		Spec: param.Spec{Name: "writes.checkpoint_spread", Help: "share of checkpoint_interval over which a checkpoint spreads its writes", Kind: param.Fraction, Default: "90%"},
		set:  func(c *sim.Config, v param.Value) { c.Writes.Checkpoints.Spread = v.Float() },
	}}
}

// readCacheSize spells equal sizes alike, so that they name the same run.
func readCacheSize(node *yamlnode.Node) ([]param.Value, error) {
	if !sizes.HasUnit(node.Text) {
		pages, err := readScalar(Key{Spec: param.Spec{Kind: param.Count, Max: 1 << 30}}, node)
		for i := range pages {
			pages[i] = text(pages[i].String())
		}
		return pages, err
	}
	values, err := readBytes(node)
	if at := slices.Index(values, text(sizes.Bytes(0).String())); at >= 0 {
		values[at] = text("0")
	}
	return values, err
}

// warnOfSmallCache is for os_cache: 16, which is less likely to mean pages than gigabytes.
func (d *decoder) warnOfSmallCache(options []option) {
	for _, o := range options {
		if pages, _ := strconv.Atoi(o.String()); pages > 0 && pages <= 512 {
			d.warn(o.node.Errorf("%[1]d is a number of pages; a size needs its unit, as in %[1]dGB", pages).Error())
		}
	}
}

// cachePages takes what readCacheSize has checked. A cache of any size holds a page.
func cachePages(size string, pageSize int) int {
	if bytes, err := sizes.ParseBytes(size); err == nil {
		return max(1, int(bytes/sizes.Bytes(pageSize)))
	}
	pages, _ := strconv.Atoi(size)
	return pages
}
