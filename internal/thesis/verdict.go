package thesis

import (
	"fmt"
	"math"
	"strings"

	"github.com/dbsim/dbsim/internal/output/table"
	"github.com/dbsim/dbsim/sim"
)

// verdict is ordered from best to worst.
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
	// slack is how far the measurement is inside its range. The tightest finding speaks for a claim.
	slack float64
}

func percent(e sim.Estimate) string {
	return strings.ReplaceAll(fmt.Sprintf("%.1f%% (%.1f to %.1f)", 100*e.Mean, 100*e.Low, 100*e.High), "-", "−") // a hyphen in front would pass for a formula
}

// between wants a gap within a range. Any gap that is clearly there goes the same way.
func between(what string, e sim.Estimate, least, most float64) finding {
	slack := min(e.Mean-least, most-e.Mean)
	return finding{what, percent(e), fmt.Sprintf("%.0f to %.0f%%", 100*least, 100*most), grade(slack >= 0, e.Low > 0), slack}
}

// thrashes wants a fall from the peak of a quarter or more.
func thrashes(what string, e sim.Estimate) finding {
	f := between(what, e, 0.25, math.Inf(1))
	f.wanted = "25% or more"
	return f
}

// atMost wants a gap to be small. Up to twice the limit goes the same way.
func atMost(what string, e sim.Estimate, most float64) finding {
	return finding{what, percent(e), fmt.Sprintf("%.0f%% or less", 100*most), grade(e.Mean <= most, e.Mean <= 2*most), most - e.Mean}
}

// ahead wants an order, and takes it as shown only if the whole interval has it.
func ahead(what string, e sim.Estimate) finding {
	return finding{what, percent(e), "an interval above 0", grade(e.Low > 0, e.Mean > 0), e.Low}
}

// matches wants a value that is counted, and so has no interval, within a share of the thesis's.
func matches(what string, got, want, tolerance float64) finding {
	off := math.Abs(got/want - 1)
	return finding{what, fmt.Sprintf("%.4g", got), fmt.Sprintf("%.4g within %.0f%%", want, 100*tolerance), grade(off <= tolerance, off <= 2*tolerance), tolerance - off}
}

// never wants no exceptions. Up to one in twenty goes the same way.
func never(what string, exceptions, cases int) finding {
	return finding{what, fmt.Sprintf("%d of %d", exceptions, cases), "none", grade(exceptions == 0, 20*exceptions <= cases), 0}
}

// score is a claim with what was found.
type score struct {
	claim
	findings []finding
}

// tightest returns the finding that decides the verdict.
func (s score) tightest() finding {
	worst := s.findings[0]
	for _, f := range s.findings {
		if f.verdict > worst.verdict || f.verdict == worst.verdict && f.slack < worst.slack {
			worst = f
		}
	}
	return worst
}

func (s score) measured() string {
	passed := 0
	for _, f := range s.findings {
		if f.verdict == reproduced {
			passed++
		}
	}
	f := s.tightest()
	switch text := f.what + ": " + f.measured + "; wanted " + f.wanted; {
	case len(s.findings) == 1:
		return text
	case passed == len(s.findings):
		return fmt.Sprintf("all %d tests pass; closest is %s", passed, text)
	default:
		return fmt.Sprintf("%d of %d tests pass; worst is %s", passed, len(s.findings), text)
	}
}

// Scorecard has a row for each claim.
func (s *Study) Scorecard() *table.Table {
	t := &table.Table{Columns: []string{"claim", "verdict", "measured"}, Notes: []string{s.tally()}}
	for i, score := range s.scores {
		t.Add(table.Int(i+1), table.Text(score.tightest().verdict.String()), table.Text(score.measured()))
	}
	return t
}

func (s *Study) tally() string {
	var numbers [notReproduced + 1][]string
	for i, score := range s.scores {
		v := score.tightest().verdict
		numbers[v] = append(numbers[v], fmt.Sprint(i+1))
	}
	text := fmt.Sprintf("%d of %d claims are reproduced.", len(numbers[reproduced]), len(s.scores))
	for v, label := range []string{sameDirection: "Same direction but outside the range", notReproduced: "Not reproduced"} {
		if label != "" && len(numbers[v]) > 0 {
			text += fmt.Sprintf(" %s: %s.", label, strings.Join(numbers[v], ", "))
		}
	}
	return text
}
