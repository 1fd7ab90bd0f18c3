package thesis

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dbsim/dbsim/internal/output/html"
	"github.com/dbsim/dbsim/internal/output/table"
	"github.com/dbsim/dbsim/internal/sweep/querystats"
	"github.com/dbsim/dbsim/internal/sweep/report"
	"github.com/dbsim/dbsim/internal/thesis/published"
	"github.com/dbsim/dbsim/workload"
)

var tones = map[string]html.Tone{
	reproduced.String(): html.Good, sameDirection.String(): html.Mixed, notReproduced.String(): html.Bad,
	always: html.Good, notAlways: html.Mixed,
}

func (s *Study) page(drawn drawings) html.Page {
	p := html.Page{
		Title: "Chou's buffer management study, run again", Subtitle: "Hong-Tai Chou, Buffer Management of Database Systems, 1985: chapter 4 and appendix A",
		Intro: []html.Block{
			html.List(slices.Concat(s.errorSentences(), s.tally())),
			html.Warning("Chou's traces are lost, so ours are rebuilt. What the thesis leaves open was calibrated on table 4.2, his remarks on single queries, " +
				"and mixes M1 and M3 of figures 4.4 and 4.6. Agreement with those proves nothing. Figure 4.5, mix M2 and the feedback curves of figure 4.8 " +
				"were not fitted, so they are the test. M2 lies between the two fitted mixes, and so is its easiest part."),
		},
		Sections: []html.Section{termsSection(), s.errorSection(drawn), s.scoreSection()},
	}
	if len(s.sets) > 0 {
		p.Intro = append(p.Intro, html.Warning("These runs differ from the defaults: "+strings.Join(s.sets, ", ")))
	}
	for _, name := range figures {
		p.Sections = append(p.Sections, s.figureSection(name, drawn))
	}
	p.Sections = append(p.Sections, html.Section{Title: "Cost analysis (section 4.4)", Blocks: []html.Block{
		html.Text("Bookkeeping operations per query at 16 queries without sharing, counted by the thesis's cost formulas as the managers ran. " +
			"The thesis gives no CPU time for the three kinds, so the total weights them equally. They take no simulated time."),
		html.Table{Table: s.costs()},
	}}, html.Section{Title: "The queries (appendix A)", Blocks: []html.Block{
		html.Text("Table 4.2 describes each query as it was traced, running by itself. The queries of the figures differ in three ways: " +
			"each page reference takes added CPU time, which is a fudge factor; opening a file costs no disk operation; and a temporary file is read back from the disk. " +
			"The last column counts the disk operations of such a query, alone under QLS in the pool of its panel of figure 4.3."),
		html.Table{Table: s.queryTable()},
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

func (s *Study) errorSection(drawn drawings) html.Section {
	inPercent := func(share float64) table.Cell { return table.Text(percent(share)) }
	return html.Section{Title: "Against the published curves", Blocks: []html.Block{
		html.Figure{Chart: drawn[noSharing]},
		html.Text("Errors are relative to the published throughput. The median, the 90th percentile (p90) and the worst are of " +
			"absolute errors. The mean is signed, and is above 0 where we are too high. Figures 4.4, 4.5, 4.6 and 4.8 show every point, and curves.csv lists them. " +
			"The points not fitted in figures 4.4 and 4.6 are mix M2. QLS, HOT and WS in figure 4.8 repeat 4.4, and count once."),
		html.Text(published.Credit + " A reading may be off by 0.002 to 0.01 queries a second, and the flat parts of his own curves scatter by 1 to 2%."),
		html.Table{Table: s.tabulateErrors(slices.Concat(overall, byFigure), inPercent)},
		html.Fold{Title: "By manager", Blocks: []html.Block{
			html.Table{Title: "Fitted", Table: s.tabulateErrors(byManager(byFigure[:2]), inPercent)},
			html.Table{Title: "Not fitted", Table: s.tabulateErrors(byManager(byFigure[2:]), inPercent)},
		}},
	}}
}

// termsSection explains the names in the figures to a reader who has not read the thesis.
func termsSection() html.Section {
	var weights []string
	for _, mix := range workload.Mixes() {
		ratio := strings.ReplaceAll(strings.Trim(fmt.Sprint(mix.Weights), "[]"), " ", ":")
		weights = append(weights, ratio+" in "+mix.Name)
	}
	return html.Section{Title: "What is compared", Blocks: []html.Block{html.List{
		"Queries I and II are small selections, and III to VI are joins. The mixes draw them in the ratios " + strings.Join(weights, ", ") + ".",
		"RAND, FIFO and CLOCK are replacement policies for the whole pool, without admission control. They are called the simple managers.",
		"WS (working set), HOT (hot set) and QLS (query locality sets, published as DBMIN) reserve frames for each query, and admit only the queries that fit.",
		"With no sharing each query has its own copy of the database. With half sharing there is a copy for every two queries, and with full sharing one for all.",
		"Feedback is admission control that limits the active queries so as to keep disk utilisation near a threshold.",
		"A manager thrashes when more concurrent queries lower its throughput, because they evict each other's pages.",
	}}}
}

func (s *Study) scoreSection() html.Section {
	section := html.Section{Title: "Scorecard", Blocks: []html.Block{
		html.Text("A gap is the difference between two throughputs, as a share of the better. " +
			"Brackets hold 90% confidence intervals of paired differences, since all runs meet the same sequence of queries. " +
			"A test of a range passes if the estimate is in it, and a test of a ranking only if the whole interval agrees. A claim gets the verdict of its worst test. " +
			"Where a test can be run on Chou's published curves too, his value is shown beside ours. If his fails, ours must agree with his instead."),
		html.Text("A claim is used in calibration if a setting was chosen to meet it, or if it only describes figure 4.4, two of whose three mixes were fitted. " +
			"Claims 11 and 12 have some tests on fitted curves too, but their tests of half sharing and of M2 are predictions."),
	}}
	for _, k := range kinds {
		section.Add(html.Table{Title: k.title, Table: s.card(k.kind), Tones: tones})
	}
	section.Add(html.Table{Title: "Every test", Table: s.findings(), Tones: tones})
	var shortfalls html.List
	for i, score := range s.scores {
		if score.tightest().verdict != reproduced && score.shortfall != "" && len(s.sets) == 0 {
			shortfalls = append(shortfalls, fmt.Sprintf("Claim %d. %s", i+1, score.shortfall))
		}
	}
	if len(shortfalls) > 0 {
		section.Sections = []html.Section{{Title: "Why some claims fall short", Blocks: []html.Block{shortfalls}}}
	}
	return section
}

func (s *Study) card(k kind) *table.Table {
	card := &table.Table{Columns: []string{"claim", "the thesis says", "verdict", "measured"}}
	for i, score := range s.scores {
		if score.kind == k {
			card.Add(table.Int(i+1), table.Text(score.statement), table.Text(score.tightest().verdict.String()), table.Text(score.measured()))
		}
	}
	return card
}

// figureSection shows a figure, and folds under it all that the experiment's own page would add.
func (s *Study) figureSection(name string, drawn drawings) html.Section {
	sweep := s.sweeps[name]
	section := html.Section{
		Title:  fmt.Sprintf("%s: %s", strings.TrimPrefix(name, figurePrefix), sweep.Description),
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
