package study

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/dbsim/dbsim/internal/output/html"
)

func (s *Study) page(plots []plot) html.Page {
	page := html.Page{
		Title:    "Replay of " + plural(len(s.readable()), "trace"),
		Subtitle: "Exact counts, each from an empty pool",
	}
	if verdicts := s.verdicts(); len(verdicts) > 0 {
		page.Intro = append(page.Intro, verdicts)
	}
	for _, m := range s.Traces {
		if m.Failure != "" {
			page.Intro = append(page.Intro, html.Warning("Left out: "+m.Failure))
		}
	}
	for _, refusal := range s.refusals() {
		page.Intro = append(page.Intro, html.Warning(refusal))
	}
	if caveats := s.caveats(); len(caveats) > 0 {
		page.Intro = append(page.Intro, html.Text("Bear in mind:"), html.List(caveats))
	}
	drawn := html.Section{Title: "Plots"}
	for _, p := range plots {
		drawn.Add(html.Figure{Chart: p.Figure})
	}
	page.Sections = []html.Section{
		{Title: "Across traces", Blocks: []html.Block{html.Table{Title: "Each policy at each size", Table: s.summary()}}},
		drawn,
		{Title: "Each trace", Blocks: []html.Block{html.Table{Title: "Miss ratios", Table: s.byTrace()}, html.Table{Title: "Traces", Table: s.traceTable()}}},
	}
	return page
}

// verdicts name the best policy that could be built, at a few sizes. Only those that played the same traces as the baseline compete.
func (s *Study) verdicts() (sentences html.List) {
	for _, rivals := range evenly(s.standings(), 3) {
		traces := slices.MaxFunc(rivals, func(a, b standing) int { return a.traces - b.traces }).traces
		rivals = slices.DeleteFunc(rivals, func(st standing) bool { return !s.isRival(st.policy) || st.LooksAhead || st.traces < traces })
		if len(rivals) > 0 {
			sentences = append(sentences, s.verdict(rivals))
		}
	}
	return sentences
}

func (s *Study) verdict(rivals []standing) string {
	best := slices.MaxFunc(rivals, func(a, b standing) int { return cmp.Compare(a.reduction.mean, b.reduction.mean) })
	if best.reduction.mean <= 0 {
		return fmt.Sprintf("At %s, no online policy has a mean reduction from %s above zero.", best.title(), s.Baseline)
	}
	var alike []string
	for _, st := range rivals {
		if st.reduction == best.reduction && st.Name != best.Name {
			alike = append(alike, st.Name)
		}
	}
	sentence := fmt.Sprintf("At %s, %s reduces the miss ratio of %s by %.1f%% on average", best.title(), best.Name, s.Baseline, 100*best.reduction.mean)
	switch {
	case len(alike) > 0:
		sentence += ", as does " + some(alike)
	case len(rivals) > 1:
		sentence += ", the most of any online policy"
	}
	if best.traces == 1 {
		return sentence + ". One trace says nothing of others."
	}
	sentence += fmt.Sprintf(". It wins on %d of %d traces, and loses on %d.", best.wins, best.traces, best.losses)
	if best.high >= 1 {
		sentence += " The traces are too few, or differ too much, to show that it would lead on others like them."
	}
	return sentence
}
