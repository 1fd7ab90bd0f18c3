package locality

import (
	"cmp"
	"math"
	"slices"
)

// Knee is a pool size that just holds a set of pages in steady use: what the
// hot set model calls a hot point.
type Knee struct {
	Frames int
	// Gain is how far the miss ratio falls over the last quarter of the frames.
	Gain float64
}

const (
	leastKneeGain = 0.01 // beyond what the next quarter gains
	kneeSharpness = 3    // the last quarter's gain over the next quarter's
	kneeSpacing   = 1.5  // between sizes that count as different knees
	kneeEvidence  = 4    // standard errors by which a count of hits must exceed another
	smoothFall    = 1.5  // one quarter's gain over the next quarter's that a smooth curve may have
	// A curve levels off for want of more pages from this share of them on, or so many frames before.
	lastPages, lastFrames = 2.0 / 3, 8
	// fewFrames is the size up to which a whole frame is so large a step that a smooth curve has corners.
	fewFrames = 4
)

// Knees returns, in rising order, the sizes at which a steep fall ends: the last
// quarter of the frames gains at least three times what a quarter more would,
// and at least a point of miss ratio more, by more than chance. A smooth curve has
// none, not even where the trace runs out of pages: there only a cliff counts, as a loop has.
func (c *Curve) Knees() []Knee {
	type candidate struct {
		Knee
		bend float64
	}
	var candidates []candidate
	var sure []int // the sizes at which chance is ruled out, in rising order
	for point := 1; point < len(c.misses); point++ {
		frames := math.Ceil(c.sizeOf(point))
		if q := c.quartersAround(frames); q.endFall() && !c.runsOutOfPages(q) && !c.isPowerLaw(q) {
			// Slopes, not falls, are compared, so that a cliff is placed at its foot.
			candidates = append(candidates, candidate{Knee{int(frames), q.before}, (q.before - q.after) / (frames / 4)})
			if c.surelyExceeds(q.before, smoothFall, q.after) {
				sure = append(sure, int(frames))
			}
		}
	}
	slices.SortStableFunc(candidates, func(a, b candidate) int { return cmp.Compare(b.bend, a.bend) })
	var knees []Knee
	for _, next := range candidates {
		near := func(k Knee) bool { return ratio(max(k.Frames, next.Frames), min(k.Frames, next.Frames)) < kneeSpacing }
		// A few stragglers just past the foot may leave the proof to a somewhat larger size.
		at, _ := slices.BinarySearch(sure, next.Frames)
		if at < len(sure) && 4*sure[at] <= 5*next.Frames && !slices.ContainsFunc(knees, near) {
			knees = append(knees, next.Knee)
		}
	}
	slices.SortFunc(knees, func(a, b Knee) int { return a.Frames - b.Frames })
	return knees
}

// quarters are the falls in miss ratio over equal steps, one up to a size and two beyond.
type quarters struct{ frames, reach, before, after, later float64 }

func (c *Curve) quartersAround(frames float64) quarters {
	reach := max(1, math.Floor(frames/4))
	return quarters{frames, reach, c.fall(frames-reach, reach), c.fall(frames, reach), c.fall(frames+reach, reach)}
}

func (c *Curve) fall(from, frames float64) float64 { return c.ratioAt(from) - c.ratioAt(from+frames) }

func (q quarters) endFall() bool {
	return q.before-q.after >= leastKneeGain && q.before >= kneeSharpness*q.after
}

// surelyExceeds compares a fall with a multiple of another, as counts of hits. A measured curve has no
// counts, and no chance makes half of a trace hit in one step, however short the trace is.
func (c *Curve) surelyExceeds(more, times, less float64) bool {
	excess, variance := more-times*less, (more+times*times*less)/c.misses[0]
	return excess >= 0.5 || excess > 0 && (c.pages == 0 || excess >= kneeEvidence*math.Sqrt(variance))
}

func (c *Curve) runsOutOfPages(q quarters) bool {
	return q.frames+lastFrames >= lastPages*float64(c.largest()) && !c.steepens(q)
}

// steepens reports whether the curve gets steeper within the last quarter, which independent references never make it do.
// It also tries finer steps, since the quarter before may have a cliff of its own.
func (c *Curve) steepens(q quarters) bool {
	for _, parts := range []float64{1, 2, 4} {
		step, flattest := q.reach/parts, math.Inf(1)
		for i := 0.0; i < 2*parts && step >= 1 && q.frames > 1; i++ {
			fall := c.fall(q.frames-2*q.reach+i*step, step)
			if i >= parts && fall-flattest >= leastKneeGain/parts && c.surelyExceeds(fall, 1, flattest) {
				return true
			}
			flattest = min(flattest, fall)
		}
	}
	return false
}

// isPowerLaw is true of a corner in the first few frames if the next frame's gain falls by a like power of the size.
func (c *Curve) isPowerLaw(q quarters) bool {
	if q.frames > fewFrames || q.after == 0 || c.pages == 0 || c.steepens(q) {
		return false
	}
	oneHit := 1 / c.misses[0]
	here := math.Log(q.before/q.after) / math.Log((q.frames+1)/q.frames)
	next := math.Log(q.after/(q.later+oneHit)) / math.Log((q.frames+2)/(q.frames+1))
	return next > here/2
}
