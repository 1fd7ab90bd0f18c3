package thesis

import (
	"maps"
	"slices"
	"strings"

	"github.com/dbsim/dbsim/internal/output"
	"github.com/dbsim/dbsim/internal/output/chart"
	"github.com/dbsim/dbsim/internal/output/table"
	"github.com/dbsim/dbsim/internal/sweep/querystats"
	"github.com/dbsim/dbsim/internal/sweep/report"
	"github.com/dbsim/dbsim/internal/sweep/store"
)

// drawings holds figures by the names of their files.
type drawings map[string]chart.Figure

// tableFiles has the tables by the names of their files. An entry here is all that a new one needs.
func tableFiles() map[string]func(*Study) *table.Table {
	files := map[string]func(*Study) *table.Table{
		"scorecard":   (*Study).Scorecard,
		"findings":    (*Study).findings,
		"curves":      (*Study).curves,
		"errors":      (*Study).errorTable,
		"table-4.2":   (*Study).queryTable,
		"cost":        (*Study).costs,
		"sensitivity": (*Study).sensitivityData,
		"conclusions": (*Study).conclusionTable,
		"queries":     func(s *Study) *table.Table { return querystats.Files(s.queries) },
		"appendix-a":  func(s *Study) *table.Table { return querystats.Analyze(s.queries).Data },
		"results":     func(s *Study) *table.Table { return report.Table(s.everyRun()) },
	}
	for _, name := range figures {
		files[name] = func(s *Study) *table.Table { return plotted(s.sweeps[name]) }
	}
	return files
}

// figureFiles is [tableFiles] for the figures.
func figureFiles() map[string]func(*Study) chart.Figure {
	files := map[string]func(*Study) chart.Figure{
		"figure-A.1": func(s *Study) chart.Figure { return titled("A.1", querystats.Analyze(s.queries).Histogram) },
		"figure-A.2": func(s *Study) chart.Figure { return titled("A.2", querystats.Analyze(s.queries).MissRate) },
		"figure-A.3": func(s *Study) chart.Figure { return titled("A.3", querystats.Analyze(s.queries).Size) },
		"sensitivity": func(s *Study) chart.Figure {
			return s.sensitivityFigure("Gaps to QLS under each choice", hotBelowQLS, wsBelowQLS, clockBelowQLS)
		},
		"sensitivity-other": func(s *Study) chart.Figure {
			return s.sensitivityFigure("Light load, sharing and feedback under each choice", clockLeads, sharedGap, feedbackGain)
		},
	}
	for _, name := range figures {
		files[name] = func(s *Study) chart.Figure { return s.throughputFigure(name) }
	}
	return files
}

// Layout has the files of [Study.Save], so that a folder can be checked before any run.
func Layout() output.Layout {
	return output.Layout{
		Tables: slices.Sorted(maps.Keys(tableFiles())), Figures: slices.Sorted(maps.Keys(figureFiles())),
		Page: output.PageInFolder, Redraw: true, Mark: output.Mark{Table: "scorecard", Header: "claim,verdict,measured"},
	}
}

// Save writes the data, the figures and report.html.
func (s *Study) Save(folder output.Folder) error {
	tables := map[string]*table.Table{}
	drawn := drawings{}
	for name, tabulate := range tableFiles() {
		tables[name] = tabulate(s)
	}
	for name, draw := range figureFiles() {
		drawn[name] = draw(s)
	}
	_, err := folder.Save(Layout(), output.Contents{Tables: tables, Figures: drawn, Page: s.page(drawn)})
	return err
}

// plotted keeps the columns of a sweep's results that its figure shows.
func plotted(sweep *store.Sweep) *table.Table {
	whole := report.Table(sweep)
	kept := &table.Table{Columns: []string{"mix", "sharing", "ncq", "manager", "frames", "load_control", "threshold", "throughput", "throughput_low", "throughput_high", "converged"}}
	for _, row := range whole.Rows {
		var cells []table.Cell
		for _, column := range kept.Columns {
			cells = append(cells, row[slices.Index(whole.Columns, column)])
		}
		kept.Add(cells...)
	}
	return kept
}

// everyRun is all experiments as one sweep, in which each is a case.
func (s *Study) everyRun() *store.Sweep {
	whole := &store.Sweep{Keys: []string{store.Case}}
	for _, e := range experiments() {
		sweep := s.sweeps[e.name]
		for _, key := range sweep.Keys {
			if !slices.Contains(whole.Keys, key) {
				whole.Keys = append(whole.Keys, key)
			}
		}
		for _, run := range sweep.Runs {
			run.Settings = maps.Clone(run.Settings)
			run.Settings[store.Case] = strings.TrimSuffix(e.name+": "+run.Settings[store.Case], ": ")
			whole.Runs = append(whole.Runs, run)
		}
	}
	return whole
}

func (s *Study) costs() *table.Table {
	t := &table.Table{Columns: []string{"mix", "manager", "stack_updates", "variable_updates", "comparisons", "total", "references", "faults"}}
	for _, mix := range mixes {
		for _, manager := range all[:3] {
			r := s.at(noSharing, mix, manager, 16)
			perQuery := func(count int64) table.Cell { return table.Float(float64(count) / float64(r.Queries)) }
			t.Add(table.Text(mix), table.Text(manager), perQuery(r.Bookkeeping.StackUpdates), perQuery(r.Bookkeeping.VariableUpdates),
				perQuery(r.Bookkeeping.Comparisons), table.Float(bookkeeping(r)), perQuery(r.References), perQuery(r.Misses))
		}
	}
	return t
}
