package sim

import (
	"cmp"
	"time"

	"github.com/dbsim/dbsim/bufmgr"
	"github.com/dbsim/dbsim/internal/core/warmth"
)

// coldFrames charges CPU time for the cache and TLB misses of a reference to a frame that its process has not used
// lately.
type coldFrames struct {
	cache *warmth.Cache
	cpu   time.Duration
}

func newColdFrames(config Config) *coldFrames {
	frames := cmp.Or(config.Crowding.WarmFrames, warmth.UsualFrames) * config.CPU.Cores
	return &coldFrames{cache: warmth.NewCache(frames, config.Disk.PageSize), cpu: config.Crowding.ColdCPU}
}

func (c *coldFrames) isCold(q *query, f bufmgr.Frame) bool { return c.cache.IsCold(q.Slot, int(f)) }

func (c *coldFrames) refer(q *query, f bufmgr.Frame) {
	if c.cache.Touch(q.Slot, int(f)) {
		q.pendingCPU += c.cpu
	}
}
