package sim

import (
	"math"

	"github.com/dbsim/dbsim/bufmgr"
	"github.com/dbsim/dbsim/internal/core/compiled"
	"github.com/dbsim/dbsim/trace"
)

// demands works out, before a run, the frames that an allocator will ask for its queries.
type demands struct {
	allocator bufmgr.Allocator
	set       *compiled.Set
	reader    *compiled.Reader
	state     bufmgr.Query
}

func newDemands(allocator bufmgr.Allocator, set *compiled.Set) *demands {
	return &demands{allocator: allocator, set: set, reader: set.NewReader()}
}

// ofType is the greatest demand of a type's queries. Of alternative plans it counts
// only those that fit in the room, or the least demanding if none does.
func (d *demands) ofType(typeIndex, room int) int {
	greatest := 0
	least := math.MaxInt
	for _, q := range d.set.Queries(typeIndex) {
		peak := d.peak(q)
		least = min(least, peak)
		if peak <= room || d.set.Types[typeIndex].Plans == nil {
			greatest = max(greatest, peak)
		}
	}
	return max(greatest, least)
}

// peak is the query's demand in its most demanding phase.
func (d *demands) peak(q compiled.Query) int {
	state := &d.state
	state.QueryInfo = q.QueryInfo
	state.Open = append(state.Open[:0], make([]*trace.Hint, q.Instances)...)
	peak := d.allocator.Demand(state)
	for step := range d.reader.Steps(q) {
		switch step.Op {
		case trace.Open:
			state.Open[step.Instance] = &d.set.Hints[step.Page]
			peak = max(peak, d.allocator.Demand(state))
		case trace.Close:
			state.Open[step.Instance] = nil
		default:
		}
	}
	return peak
}
