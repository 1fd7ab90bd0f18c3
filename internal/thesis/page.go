package thesis

import (
	"fmt"
	"strings"

	"github.com/dbsim/dbsim/internal/output/html"
	"github.com/dbsim/dbsim/internal/output/table"
	"github.com/dbsim/dbsim/internal/sweep/querystats"
	"github.com/dbsim/dbsim/internal/sweep/report"
)

var tones = map[string]html.Tone{
	reproduced.String(): html.Good, sameDirection.String(): html.Mixed, notReproduced.String(): html.Bad,
	always: html.Good, notAlways: html.Mixed,
}

func (s *Study) page(drawn drawings) html.Page {
	p := html.Page{
		Title: "Chou's buffer management study, run again", Subtitle: "Hong-Tai Chou, Buffer Management of Database Systems, 1985: chapter 4 and appendix A",
		Intro: []html.Block{
			html.Text(s.tally()),
			html.Warning("The original traces and the plotted values were not available. The traces were rebuilt, and what the thesis leaves open " +
				"was calibrated on these very claims, so agreement is not independent proof. Every curve here is dbsim's. " +
				"The section on sensitivity shows what depends on those choices."),
		},
		Sections: []html.Section{s.scoreSection()},
	}
	if len(s.sets) > 0 {
		p.Intro = append(p.Intro, html.Warning("These runs differ from the defaults: "+strings.Join(s.sets, ", ")))
	}
	for _, name := range figures {
		p.Sections = append(p.Sections, s.figureSection(name, drawn))
	}
	p.Sections = append(p.Sections, html.Section{Title: "Cost analysis (section 4.4)", Blocks: []html.Block{
		html.Text("Bookkeeping operations per query at 16 queries without sharing, counted by the thesis's cost formulas as the managers ran. " +
			"The thesis gives the three kinds no prices, so the total counts them alike. They take no simulated time."),
		html.Table{Table: s.costs()},
	}}, html.Section{Title: "The queries (appendix A)", Blocks: []html.Block{
		html.Text("The working set functions are weighted by CPU time, as the appendix defines them."),
		html.Code("dbsim plan thesis/appendix-a --out appendix"),
		html.Figure{Chart: drawn["figure-A.1"]}, html.Figure{Chart: drawn["figure-A.2"]}, html.Figure{Chart: drawn["figure-A.3"]},
		html.Table{Title: "Where each disk operation comes from", Table: querystats.Files(s.queries)},
	}}, html.Section{Title: "Sensitivity", Blocks: []html.Block{
		html.Text("Each row changes one choice that the thesis leaves open. All are on mix M1, at 16 queries and without sharing unless they say otherwise. " +
			"Several of the changed queries no longer match table 4.2. Changes are not combined."),
		html.Table{Title: "Which conclusions hold under every choice", Table: s.conclusionTable(), Tones: tones},
		html.Figure{Chart: drawn["sensitivity"]}, html.Figure{Chart: drawn["sensitivity-other"]},
		html.Code("dbsim run thesis/sensitivity"),
	}})
	return p
}

func (s *Study) scoreSection() html.Section {
	card := &table.Table{Columns: []string{"claim", "the thesis says", "verdict", "measured"}}
	var shortfalls html.List
	for i, score := range s.scores {
		v := score.tightest().verdict
		card.Add(table.Int(i+1), table.Text(score.statement), table.Text(v.String()), table.Text(score.measured()))
		if v != reproduced && score.shortfall != "" && len(s.sets) == 0 {
			shortfalls = append(shortfalls, fmt.Sprintf("Claim %d. %s", i+1, score.shortfall))
		}
	}
	section := html.Section{Title: "Scorecard", Blocks: []html.Block{
		html.Text("A gap is a share of the better throughput. Brackets hold 90% intervals of paired differences: all runs meet the same sequence of queries. " +
			"A range is judged on the estimate, and an order only if its whole interval has it. A claim gets the verdict of its worst test."),
		html.Table{Table: card, Tones: tones},
		html.Table{Title: "Every test", Table: s.findings(), Tones: tones},
	}}
	if len(shortfalls) > 0 {
		section.Sections = []html.Section{{Title: "Why some claims fall short", Blocks: []html.Block{shortfalls}}}
	}
	return section
}

// figureSection shows a figure, and folds under it all that the experiment's own page would add.
func (s *Study) figureSection(name string, drawn drawings) html.Section {
	sweep := s.sweeps[name]
	section := html.Section{
		Title:  fmt.Sprintf("%s: %s", strings.TrimPrefix(name, "figure-"), sweep.Description),
		Blocks: []html.Block{html.Figure{Chart: drawn[name]}, html.Code("dbsim run thesis/" + name)},
	}
	for _, part := range report.Sections(sweep)[1:] {
		section.Add(html.Fold{Title: part.Title, Blocks: flatten(part)})
	}
	return section
}

func flatten(section html.Section) []html.Block {
	blocks := section.Blocks
	for _, inner := range section.Sections {
		blocks = append(blocks, html.Fold{Title: inner.Title, Blocks: flatten(inner), Open: true})
	}
	return blocks
}
