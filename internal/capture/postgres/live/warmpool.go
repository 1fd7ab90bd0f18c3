package live

import (
	"github.com/dbsim/dbsim/internal/capture"
	"github.com/dbsim/dbsim/internal/core/warmth"
	"github.com/dbsim/dbsim/trace"
)

// warmPool counts the cold references as the simulation will. The probes do not tell a page's
// frame, so it takes each file to lie in the pool in order, round and round from a place of its own.
type warmPool struct {
	cache  *warmth.Cache
	frames uint64
}

func newWarmPool(o *capture.Observation) *warmPool {
	return &warmPool{warmth.NewCache(warmth.UsualFrames*o.Cores, o.PageSize), uint64(max(o.Frames, 1))}
}

func (p *warmPool) touch(pid uint32, file trace.FileID, block uint32) (wasCold bool) {
	const scatter = 2654435761 // Knuth's multiplier
	return p != nil && p.cache.Touch(int(pid), int((uint64(file)*scatter+uint64(block))%p.frames))
}
