package thesis

import (
	"fmt"
	"slices"

	"github.com/dbsim/dbsim/sim"
)

// The claims that compare managers without sharing or feedback: 3 to 10.

func (s sweeps) simpleThrash() (findings []finding) {
	for _, mix := range mixes {
		for _, manager := range simple {
			findings = append(findings, thrashes(fmt.Sprintf("%s at 16 queries below its peak on %s", manager, mix),
				fall(s.at(noSharing, mix, manager, 16), s.curve(noSharing, mix, manager, 1))))
		}
	}
	return findings
}

func (s sweeps) clockLeads() (findings []finding) {
	for _, mix := range mixes {
		runs := s.across(noSharing, mix, simple, 4)
		findings = append(findings, ahead("clock's lead at 4 queries on "+mix, lead(runs[0], runs[1:])))
	}
	return findings
}

func (s *Study) wsOnSingles() (findings []finding) {
	for i, q := range s.queries {
		what := "ws at 16 queries below its peak on " + q.Type()
		drop := fall(s.at(singles, q.Type(), "ws", 16), s.curve(singles, q.Type(), "ws", 1))
		if i < 4 {
			findings = append(findings, atMost(what, drop, 0.15))
		} else {
			findings = append(findings, thrashes(what, drop))
		}
	}
	return findings
}

func (s *Study) hotOnSingles() (findings []finding) {
	// The pool is full from 8 queries on. A fall from a peak before that only shows how little I/O a query with room to spare needs.
	for _, query := range []string{"V", "VI"} {
		loaded := func(manager string) []*sim.Result { return s.curve(singles, query, manager, 8) }
		findings = append(findings,
			doesNotThrash("hot below qls from 8 to 32 queries on "+query, meanGap(loaded("hot"), loaded("qls"))),
			doesNotThrash("hot's deepest fall from 8 to 32 queries on "+query, deepestFall(loaded("hot"))),
			thrashes("ws below qls from 8 to 32 queries on "+query, meanGap(loaded("ws"), loaded("qls"))))
	}
	for _, better := range []string{"ws", "qls"} {
		findings = append(findings, ahead("hot below "+better+" at 16 queries on III", gap(s.at(singles, "III", "hot", 16), s.at(singles, "III", better, 16))))
	}
	return findings
}

func (s *Study) qlsOnSingles() (findings []finding) {
	for _, q := range s.queries {
		leaders := []string{"qls"}
		if q.Type() == "IV" {
			leaders = []string{"ws", "qls"}
		}
		rest := slices.Clone(all)
		for _, leader := range leaders {
			rest = slices.DeleteFunc(rest, func(manager string) bool { return manager == leader })
			next := s.best(singles, q.Type(), rest, 16)
			findings = append(findings, ahead(fmt.Sprintf("%s's lead over %s, the best of the rest, at 16 queries on %s", leader, next, q.Type()),
				gap(s.at(singles, q.Type(), next, 16), s.at(singles, q.Type(), leader, 16))))
		}
	}
	return findings
}

func (s sweeps) gapsToQLS(manager string, least, most float64) (findings []finding) {
	for _, mix := range mixes {
		findings = append(findings, between(fmt.Sprintf("%s below qls from 8 to 32 queries on %s", manager, mix),
			meanGap(s.curve(noSharing, mix, manager, 8), s.curve(noSharing, mix, "qls", 8)), least, most))
	}
	return findings
}

func (s sweeps) hotGap() []finding { return s.gapsToQLS("hot", 0.07, 0.13) }

func (s sweeps) wsGap() []finding {
	findings := s.gapsToQLS("ws", 0.25, 0.45)
	for i, mix := range mixes[1:] {
		findings = append(findings, ahead(fmt.Sprintf("the gap's narrowing from %s to %s", mixes[i], mix), narrowing(
			s.curve(noSharing, mixes[i], "ws", 8), s.curve(noSharing, mixes[i], "qls", 8),
			s.curve(noSharing, mix, "ws", 8), s.curve(noSharing, mix, "qls", 8))))
	}
	return findings
}

func (s sweeps) lightLoad() (findings []finding) {
	for _, mix := range mixes {
		runs := s.across(noSharing, mix, all, 2)
		findings = append(findings,
			atMost("qls below the best of the rest at 2 queries on "+mix, paired(runs, func(x []float64) float64 { return below(x[0], slices.Max(x[1:])) }), 0.03),
			atMost("the spread of all six at 2 queries on "+mix, spread(runs), 0.15))
	}
	return findings
}

// qlsAlone is no test, because Chou's lines cannot be told apart at one query.
func (s *Study) qlsAlone() (findings []finding) {
	for _, mix := range mixes {
		runs := s.across(noSharing, mix, all, 1)
		place := 0
		for _, other := range runs[1:] {
			if gap(runs[0], other).Mean > 0 {
				place++
			}
		}
		f := ahead("qls's lead at 1 query on "+mix, lead(runs[0], runs[1:]))
		f.measured += ", which puts it " + []string{"first", "second", "third", "fourth", "fifth", "last"}[place]
		f.aside = true
		findings = append(findings, f)
	}
	return findings
}
