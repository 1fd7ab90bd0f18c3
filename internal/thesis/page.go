package thesis

import (
	"fmt"
	"strings"

	"github.com/dbsim/dbsim/internal/output/page"
	"github.com/dbsim/dbsim/internal/output/table"
	"github.com/dbsim/dbsim/internal/sweep/querystats"
	"github.com/dbsim/dbsim/internal/sweep/report"
)

var tones = map[string]page.Tone{
	reproduced.String(): page.Good, sameDirection.String(): page.Mixed, notReproduced.String(): page.Bad,
	always: page.Good, notAlways: page.Mixed,
}

func (s *Study) page(drawn drawings) page.Page {
	p := page.Page{
		Title: "Chou's buffer management study, run again", Subtitle: "Hong-Tai Chou, Buffer Management of Database Systems, 1985: chapter 4 and appendix A",
		Intro: []page.Block{
			page.Text(s.tally()),
			page.Warning("The original traces and the plotted values were not available. The traces were rebuilt, and what the thesis leaves open " +
				"was calibrated on these very claims, so agreement is not independent proof. Every curve here is dbsim's. " +
				"The section on sensitivity shows what depends on those choices."),
		},
		Sections: []page.Section{s.scoreSection()},
	}
	if len(s.sets) > 0 {
		p.Intro = append(p.Intro, page.Warning("These runs differ from the defaults: "+strings.Join(s.sets, ", ")))
	}
	for _, name := range figures {
		p.Sections = append(p.Sections, s.figureSection(name, drawn))
	}
	p.Sections = append(p.Sections, page.Section{Title: "Cost analysis (section 4.4)", Blocks: []page.Block{
		page.Text("Bookkeeping operations per query at 16 queries without sharing, counted by the thesis's cost formulas as the managers ran. " +
			"The thesis gives the three kinds no prices, so the total counts them alike. They take no simulated time."),
		page.Table{Table: s.costs()},
	}}, page.Section{Title: "The queries (appendix A)", Blocks: []page.Block{
		page.Text("The working set functions are weighted by CPU time, as the appendix defines them."),
		page.Code("dbsim plan thesis/appendix-a --out appendix"),
		page.Figure{Chart: drawn["figure-A.1"]}, page.Figure{Chart: drawn["figure-A.2"]}, page.Figure{Chart: drawn["figure-A.3"]},
		page.Table{Title: "Where each disk operation comes from", Table: querystats.Files(s.queries)},
	}}, page.Section{Title: "Sensitivity", Blocks: []page.Block{
		page.Text("Each row changes one choice that the thesis leaves open. All are on mix M1, at 16 queries and without sharing unless they say otherwise. " +
			"Several of the changed queries no longer match table 4.2. Changes are not combined."),
		page.Table{Title: "Which conclusions hold under every choice", Table: s.conclusionTable(), Tones: tones},
		page.Figure{Chart: drawn["sensitivity"]}, page.Figure{Chart: drawn["sensitivity-other"]},
		page.Code("dbsim run thesis/sensitivity"),
	}})
	return p
}

func (s *Study) scoreSection() page.Section {
	card := &table.Table{Columns: []string{"claim", "the thesis says", "verdict", "measured"}}
	var shortfalls page.List
	for i, score := range s.scores {
		v := score.tightest().verdict
		card.Add(table.Int(i+1), table.Text(score.statement), table.Text(v.String()), table.Text(score.measured()))
		if v != reproduced && score.shortfall != "" && len(s.sets) == 0 {
			shortfalls = append(shortfalls, fmt.Sprintf("Claim %d. %s", i+1, score.shortfall))
		}
	}
	section := page.Section{Title: "Scorecard", Blocks: []page.Block{
		page.Text("A gap is a share of the better throughput. Brackets hold 90% intervals of paired differences: all runs meet the same sequence of queries. " +
			"A range is judged on the estimate, and an order only if its whole interval has it. A claim gets the verdict of its worst test."),
		page.Table{Table: card, Tones: tones},
		page.Table{Title: "Every test", Table: s.findings(), Tones: tones},
	}}
	if len(shortfalls) > 0 {
		section.Sections = []page.Section{{Title: "Why some claims fall short", Blocks: []page.Block{shortfalls}}}
	}
	return section
}

// figureSection shows a figure, and folds under it all that the experiment's own page would add.
func (s *Study) figureSection(name string, drawn drawings) page.Section {
	sweep := s.sweeps[name]
	section := page.Section{
		Title:  fmt.Sprintf("%s: %s", strings.TrimPrefix(name, "figure-"), sweep.Description),
		Blocks: []page.Block{page.Figure{Chart: drawn[name]}, page.Code("dbsim run thesis/" + name)},
	}
	for _, part := range report.Sections(sweep)[1:] {
		section.Add(page.Fold{Title: part.Title, Blocks: flatten(part)})
	}
	return section
}

func flatten(section page.Section) []page.Block {
	blocks := section.Blocks
	for _, inner := range section.Sections {
		blocks = append(blocks, page.Fold{Title: inner.Title, Blocks: flatten(inner), Open: true})
	}
	return blocks
}
