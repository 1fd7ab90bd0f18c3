package thesis

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/dbsim/dbsim/internal/sweep/store"
	"github.com/dbsim/dbsim/sim"
)

// The claims about sharing and load control: 11 to 15.

// gainsFrom compares two degrees of sharing, for each manager on each mix.
func (s sweeps) gainsFrom(less, more, words string) (findings []finding) {
	for _, mix := range mixes {
		for _, manager := range all {
			findings = append(findings, ahead(fmt.Sprintf("%s %s, from 4 queries up, on %s", manager, words, mix),
				meanGap(s.curve(less, mix, manager, 4), s.curve(more, mix, manager, 4))))
		}
	}
	return findings
}

func (s sweeps) sharingHelps() []finding {
	return slices.Concat(
		s.gainsFrom(noSharing, fullSharing, "with no sharing below full"),
		s.gainsFrom(noSharing, halfSharing, "with no sharing below half"),
		s.gainsFrom(halfSharing, fullSharing, "with half sharing below full"))
}

// reversals lists the managers that clearly trail another without sharing, and clearly lead it with half sharing.
func (s sweeps) reversals(mix string) (list []string) {
	none := s.across(noSharing, mix, all, 16)
	half := s.across(halfSharing, mix, all, 16)
	for i := range all {
		for j := range all {
			if gap(none[i], none[j]).Low > 0 && gap(half[i], half[j]).High < 0 {
				list = append(list, all[i]+" passes "+all[j])
			}
		}
	}
	return list
}

// halfSharingRanks excuses a reversal that Chou's own curves have too.
func (s *Study) halfSharingRanks() (findings []finding) {
	published := publishedSweeps()
	for _, mix := range mixes {
		his := published.reversals(mix)
		onlyOurs := slices.DeleteFunc(s.reversals(mix), func(reversal string) bool { return slices.Contains(his, reversal) })
		f := never("pairs of managers that half sharing clearly reverses at 16 queries on "+mix, len(onlyOurs), len(all)*(len(all)-1)/2)
		f.slack = 1
		if len(onlyOurs) > 0 {
			f.measured += " (" + strings.Join(onlyOurs, ", ") + ")"
		}
		f.published = cmp.Or(strings.Join(his, ", "), "none")
		f.wanted = "none that his curves lack"
		findings = append(findings, f)
	}
	return findings
}

func (s sweeps) fullSharingSpreads() (findings []finding) {
	full := func(mix string) []*sim.Result { return s.across(fullSharing, mix, all, 16) }
	for _, mix := range mixes[:2] {
		wider := paired(slices.Concat(full("M3"), full(mix)), func(x []float64) float64 { return spreadOf(x[:len(all)]) - spreadOf(x[len(all):]) })
		findings = append(findings, atMost("the spread under full sharing at 16 queries on "+mix, spread(full(mix)), 0.15), ahead("the spread on M3 beyond that on "+mix, wider))
	}
	return findings
}

func (s *Study) bestThreshold() (findings []finding) {
	values := s.sweeps[thresholds].Values(store.Threshold)
	for _, manager := range simple {
		runs := s.where(thresholds, store.Manager, manager)
		best := 0
		for i := range runs {
			if gap(runs[best], runs[i]).Mean > 0 {
				best = i
			}
		}
		threshold, _ := strconv.ParseFloat(values[best], 64)
		uncontrolled := gap(runs[len(runs)-1], s.at(noSharing, "M1", manager, 16))
		findings = append(findings,
			finding{
				what: "the best threshold for " + manager, measured: fmt.Sprintf("%.0f%%", 100*threshold), wanted: "80 to 95%",
				verdict: grade(threshold >= 0.8 && threshold <= 0.95, threshold > 0.5 && threshold < 1), slack: min(threshold-0.8, 0.95-threshold),
			},
			ahead(manager+" at 50% below its best", gap(runs[0], runs[best])),
			finding{
				what: manager + " at 100% against no control", measured: withInterval(uncontrolled), wanted: "0 within the interval",
				verdict: grade(uncontrolled.Low <= 0 && uncontrolled.High >= 0, false), slack: 1,
			})
	}
	return findings
}

func (s sweeps) feedbackHelps() (findings []finding) {
	for _, mix := range mixes {
		runs := s.across(controlled, mix, simple, 16)
		for i, manager := range simple {
			findings = append(findings, ahead(fmt.Sprintf("ws below %s with feedback at 16 queries on %s", manager, mix), gap(s.at(controlled, mix, "ws", 16), runs[i])))
		}
		findings = append(findings, atMost("clock with feedback below hot at 16 queries on "+mix, gap(runs[0], s.at(controlled, mix, "hot", 16)), 0.10))
	}
	return findings
}

// feedbackFades measures CLOCK against each of the managers that figure 4.8 shows
// beside it. Section 4.3.4 names WS and HOT, but not which the claim is about.
func (s sweeps) feedbackFades() (findings []finding) {
	curve := func(mix, manager string) []*sim.Result { return s.curve(controlled, mix, manager, 8) }
	for _, rival := range all[:3] {
		findings = append(findings, ahead(fmt.Sprintf("the growth from M1 to M3 of the gap from clock with feedback to %s, from 8 to 32 queries", rival),
			narrowing(curve("M3", "clock"), curve("M3", rival), curve("M1", "clock"), curve("M1", rival))))
	}
	return findings
}
