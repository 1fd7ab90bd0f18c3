package thesis

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dbsim/dbsim/internal/output/table"
)

// score is a claim with what was found.
type score struct {
	claim
	findings []finding
}

func (c claim) score(ours *Study, his sweeps) score {
	s := score{claim: c}
	if c.onCurves != nil {
		published := c.onCurves(his)
		for i, f := range c.onCurves(ours.sweeps) {
			s.findings = append(s.findings, f.beside(published[i]))
		}
	}
	if c.test != nil {
		s.findings = append(s.findings, c.test(ours)...)
	}
	return s
}

// tests returns the findings that count.
func (s score) tests() []finding {
	return slices.DeleteFunc(slices.Clone(s.findings), func(f finding) bool { return f.aside })
}

// tightest returns the finding that decides the verdict.
func (s score) tightest() finding {
	tests := s.tests()
	worst := tests[0]
	for _, f := range tests {
		if f.verdict > worst.verdict || f.verdict == worst.verdict && f.slack < worst.slack {
			worst = f
		}
	}
	return worst
}

func (f finding) String() string {
	text := f.what + ": " + f.measured
	if f.published != "" {
		text += ", Chou's " + f.published
	}
	return text + "; wanted " + f.wanted
}

// measured names every finding that goes against the claim, or else the closest.
func (s score) measured() string {
	var failed, asides []string
	for _, f := range s.findings {
		switch {
		case f.verdict == reproduced:
		case f.aside:
			asides = append(asides, f.what+" is "+f.measured)
		default:
			failed = append(failed, f.String())
		}
	}
	tests := len(s.tests())
	text := s.tightest().String()
	switch {
	case tests == 1:
	case len(failed) == 0:
		text = fmt.Sprintf("all %d tests pass; closest is %s", tests, text)
	default:
		text = fmt.Sprintf("%d of %d tests pass. Missed: %s", tests-len(failed), tests, strings.Join(failed, ". Missed: "))
	}
	if len(asides) > 0 {
		text += ". Outside the tests, " + strings.Join(asides, "; ")
	}
	return text
}

// Scorecard has a row for each claim.
func (s *Study) Scorecard() *table.Table {
	t := &table.Table{Columns: []string{"claim", "verdict", "measured", "kind"}, Notes: slices.Concat(s.tally(), s.errorSentences())}
	for i, score := range s.scores {
		t.Add(table.Int(i+1), table.Text(score.tightest().verdict.String()), table.Text(score.measured()), table.Text(string(score.kind)))
	}
	return t
}

func (s *Study) findings() *table.Table {
	t := &table.Table{Columns: []string{"claim", "test", "measured", "wanted", "verdict", "published", "kind"}}
	for i, score := range s.scores {
		for _, f := range score.findings {
			kind := string(score.kind)
			if f.aside {
				kind = "not counted"
			}
			t.Add(table.Int(i+1), table.Text(f.what), table.Text(f.measured), table.Text(f.wanted), table.Text(f.verdict.String()), table.Text(f.published), table.Text(kind))
		}
	}
	return t
}

// numbers lists the claims that meet a condition.
func (s *Study) numbers(meets func(score) bool) (list []string) {
	for i, score := range s.scores {
		if meets(score) {
			list = append(list, fmt.Sprint(i+1))
		}
	}
	return list
}

// tally has a sentence or more for each kind of claim.
func (s *Study) tally() (sentences []string) {
	for _, k := range kinds {
		sentences = append(sentences, s.tallyOf(k.kind, k.tally))
	}
	agreed := s.numbers(func(c score) bool {
		return slices.ContainsFunc(c.findings, func(f finding) bool { return f.byAgreement })
	})
	if len(agreed) > 0 {
		sentences = append(sentences, fmt.Sprintf("Chou's own curves fail some tests of claims %s; those ask for agreement with his curves instead.", strings.Join(agreed, ", ")))
	}
	return sentences
}

func (s *Study) tallyOf(k kind, words string) string {
	with := func(v verdict) []string {
		return s.numbers(func(c score) bool { return c.kind == k && c.tightest().verdict == v })
	}
	ofKind := s.numbers(func(c score) bool { return c.kind == k })
	text := fmt.Sprintf("%d of %d %s (claims %s).", len(with(reproduced)), len(ofKind), words, strings.Join(ofKind, ", "))
	for v, label := range []string{sameDirection: "Same direction but outside the range", notReproduced: "Not reproduced"} {
		if list := with(verdict(v)); label != "" && len(list) > 0 {
			text += fmt.Sprintf(" %s: %s.", label, strings.Join(list, ", "))
		}
	}
	return text
}
