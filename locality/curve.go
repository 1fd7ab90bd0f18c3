package locality

import (
	"errors"
	"math"
	"slices"
	"sort"

	"github.com/dbsim/dbsim/internal/core/stackdist"
	"github.com/dbsim/dbsim/trace"
)

// Curve gives the misses of an LRU pool of any size.
type Curve struct {
	// The curve is straight between points and level after the last. The first
	// point is at 0 frames. With sizes nil, there is a point at every size.
	sizes  []float64
	misses []float64
	pages  int
}

// MissCurve finds the exact curve in one pass, in O(log m) time a reference and
// O(m) memory for m distinct pages.
func MissCurve(source trace.Source) (*Curve, error) {
	counts, err := stackdist.Count(source)
	if err != nil {
		return nil, err
	}
	if len(counts) == 1 {
		return nil, errNoReferences
	}
	return curveOfDepths(counts), nil
}

// Curve returns the exact curve.
func (s *String) Curve() *Curve { return s.curve() }

func curveOfDepths(counts []int64) *Curve {
	c := &Curve{misses: make([]float64, len(counts)), pages: len(counts) - 1}
	missed := counts[stackdist.Cold]
	for frames, count := range slices.Backward(counts) {
		c.misses[frames] = float64(missed)
		missed += count
	}
	return c
}

// NewCurve joins measured miss ratios with straight lines, starting from a
// ratio of 1 with no frames. Sizes must rise, and ratios must not. Such a curve
// has 1 for its references and 0, meaning unknown, for its pages.
func NewCurve(frames []int, missRatios []float64) (*Curve, error) {
	if len(frames) == 0 || len(frames) != len(missRatios) {
		return nil, errors.New("a curve needs one size or more, and a miss ratio for each")
	}
	c := &Curve{sizes: []float64{0}, misses: []float64{1}}
	for i, missRatio := range missRatios {
		if float64(frames[i]) <= c.sizes[i] {
			return nil, errors.New("sizes must be 1 or more, and rise")
		}
		if falls := missRatio >= 0 && missRatio <= c.misses[i]; !falls {
			return nil, errors.New("miss ratios must be from 0 to 1, and under LRU cannot rise with the size")
		}
		c.sizes, c.misses = append(c.sizes, float64(frames[i])), append(c.misses, missRatio)
	}
	return c, nil
}

// References returns the length of the trace.
func (c *Curve) References() int64 { return int64(c.misses[0]) }

// Pages returns the number of distinct pages.
func (c *Curve) Pages() int { return c.pages }

// Misses returns the misses of a pool that starts empty.
func (c *Curve) Misses(frames int) int64 { return int64(math.Round(c.missesAt(float64(frames)))) }

// MissRatio returns the misses for each reference.
func (c *Curve) MissRatio(frames int) float64 { return c.ratioAt(float64(frames)) }

// FramesFor returns the smallest pool that gets the given share, from 0 to 1,
// of the hits that an unlimited pool would. It is 0 if nothing ever hits.
func (c *Curve) FramesFor(share float64) int {
	possible := c.misses[0] - c.misses[len(c.misses)-1]
	return sort.Search(c.largest(), func(frames int) bool {
		return c.misses[0]-c.missesAt(float64(frames)) >= share*possible
	})
}

// largest is a size beyond which the curve is level.
func (c *Curve) largest() int { return int(math.Ceil(c.sizeOf(len(c.misses) - 1))) }

func (c *Curve) sizeOf(point int) float64 {
	if c.sizes == nil {
		return float64(point)
	}
	return c.sizes[point]
}

func (c *Curve) ratioAt(frames float64) float64 { return c.missesAt(frames) / c.misses[0] }

func (c *Curve) missesAt(frames float64) float64 {
	last := len(c.misses) - 1
	if frames <= 0 {
		return c.misses[0]
	}
	if frames >= c.sizeOf(last) {
		return c.misses[last]
	}
	before := int(frames)
	if c.sizes != nil {
		before = sort.SearchFloat64s(c.sizes, frames) - 1
	}
	along := (frames - c.sizeOf(before)) / (c.sizeOf(before+1) - c.sizeOf(before))
	return c.misses[before] + along*(c.misses[before+1]-c.misses[before])
}
