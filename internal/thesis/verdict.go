package thesis

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"github.com/dbsim/dbsim/sim"
)

// verdict is ordered from best to worst. The functions in this file are the kinds of test. Each says what counts
// as reproduced, and what as the same direction. The ranges are our reading of Chou's words.
type verdict int

const (
	reproduced verdict = iota
	sameDirection
	notReproduced
)

func (v verdict) String() string {
	return [...]string{"reproduced", "same direction but outside the range", "not reproduced"}[v]
}

func grade(inRange, rightWay bool) verdict {
	switch {
	case inRange:
		return reproduced
	case rightWay:
		return sameDirection
	}
	return notReproduced
}

// finding is one test of a claim.
type finding struct {
	what, measured, wanted string
	verdict                verdict
	// wantedBriefly stands in for wanted after "is not", if it is set.
	wantedBriefly string
	// slack is how far the measurement is inside its range. The tightest finding speaks for a claim.
	slack float64
	// gap is what was measured, if that is a share of a throughput.
	gap sim.Estimate
	// published is the same measure of Chou's curves, if they allow it.
	published string
	// byAgreement says that his curves fail the test too, so the verdict is on agreeing with them.
	byAgreement bool
	// aside is for a result that goes against the claim's words but is outside its test. It is shown and does not count.
	aside bool
}

// minus writes a true minus sign, since in a spreadsheet a hyphen in front would pass for a formula.
func minus(text string) string { return strings.ReplaceAll(text, "-", "−") }

func percent(share float64) string { return minus(fmt.Sprintf("%.1f%%", 100*share)) }

func withInterval(e sim.Estimate) string {
	return percent(e.Mean) + minus(fmt.Sprintf(" (%.1f to %.1f)", 100*e.Low, 100*e.High))
}

func ofGap(what string, e sim.Estimate, wanted string, v verdict, slack float64) finding {
	return finding{what: what, measured: withInterval(e), wanted: wanted, verdict: v, slack: slack, gap: e}
}

// between wants a gap within a range. Any gap that is clearly there goes the same way.
func between(what string, e sim.Estimate, least, most float64) finding {
	slack := min(e.Mean-least, most-e.Mean)
	return ofGap(what, e, fmt.Sprintf("%.0f to %.0f%%", 100*least, 100*most), grade(slack >= 0, e.Low > 0), slack)
}

// thrashing is the fall from its peak at which a curve counts as thrashing.
const thrashing = 0.25

func thrashes(what string, e sim.Estimate) finding {
	f := between(what, e, thrashing, math.Inf(1))
	f.wanted = "25% or more"
	return f
}

// doesNotThrash has no middle verdict: a larger fall is the opposite of the claim.
func doesNotThrash(what string, e sim.Estimate) finding {
	return ofGap(what, e, "less than 25%", grade(e.Mean < thrashing, false), thrashing-e.Mean)
}

// atMost wants a gap to be small. Up to twice the limit goes the same way.
func atMost(what string, e sim.Estimate, most float64) finding {
	return ofGap(what, e, fmt.Sprintf("%.0f%% or less", 100*most), grade(e.Mean <= most, e.Mean <= 2*most), most-e.Mean)
}

// ahead wants an order. An interval that holds zero shows no direction.
func ahead(what string, e sim.Estimate) finding {
	f := ofGap(what, e, "an interval above 0", grade(e.Low > 0, false), e.Low)
	f.wantedBriefly = "above 0"
	return f
}

// agreement is how far two gaps may differ and still agree. Each point of Chou's
// scatters by up to 2%, and a gap is between two.
const agreement = 0.04

// beside adds the same test of Chou's curves. If they fail it, the range is a
// misreading of his words, and ours is judged on agreeing with his.
func (f finding) beside(his finding) finding {
	f.published = percent(his.gap.Mean)
	if his.verdict == reproduced {
		return f
	}
	f.slack = agreement - math.Abs(f.gap.Mean-his.gap.Mean)
	f.verdict = grade(f.slack >= 0, f.gap.Low > 0 && his.gap.Mean > 0 || f.gap.High < 0 && his.gap.Mean < 0)
	f.wanted = fmt.Sprintf("within %.0f points of Chou's, which itself is not %s", 100*agreement, cmp.Or(f.wantedBriefly, f.wanted))
	f.byAgreement = true
	return f
}

// matches wants a value that is counted, and so has no interval, within a share of the thesis's.
func matches(what string, got, want, tolerance float64) finding {
	off := math.Abs(got/want - 1)
	return finding{
		what: what, measured: fmt.Sprintf("%.4g", got), wanted: fmt.Sprintf("%.4g within %.0f%%", want, 100*tolerance),
		verdict: grade(off <= tolerance, off <= 2*tolerance), slack: tolerance - off,
	}
}

// never wants no exceptions. Up to one in twenty goes the same way.
func never(what string, exceptions, cases int) finding {
	return finding{what: what, measured: fmt.Sprintf("%d of %d", exceptions, cases), wanted: "none", verdict: grade(exceptions == 0, 20*exceptions <= cases)}
}
