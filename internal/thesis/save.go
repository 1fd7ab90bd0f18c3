package thesis

import (
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/dbsim/dbsim/internal/output/chart"
	"github.com/dbsim/dbsim/internal/output/table"
	"github.com/dbsim/dbsim/internal/sweep/querystats"
	"github.com/dbsim/dbsim/internal/sweep/report"
	"github.com/dbsim/dbsim/internal/sweep/store"
)

// drawings holds figures by the names of their files.
type drawings map[string]chart.Figure

// Save writes the data, the figures and report.html. The data comes first, so that a failure to draw loses none.
func (s *Study) Save(dir string, formats []chart.Format) error {
	appendix := querystats.Analyze(s.queries)
	tables := map[string]*table.Table{
		"scorecard": s.Scorecard(), "findings": s.findings(), "queries": querystats.Files(s.queries), "cost": s.costs(),
		"appendix-a": appendix.Data, "sensitivity": s.sensitivityData(), "conclusions": s.conclusionTable(), "results": report.Table(s.everyRun()),
	}
	drawn := drawings{
		"figure-A.1": titled("A.1", appendix.Histogram), "figure-A.2": titled("A.2", appendix.MissRate), "figure-A.3": titled("A.3", appendix.Size),
		"sensitivity":       s.sensitivityFigure("Gaps to QLS under each choice", hotBelowQLS, wsBelowQLS, clockBelowQLS),
		"sensitivity-other": s.sensitivityFigure("Light load, sharing and feedback under each choice", clockLeads, sharedGap, feedbackGain),
	}
	for _, name := range figures {
		tables[name] = plotted(s.sweeps[name])
		figure := report.Throughput(s.sweeps[name])
		figure.Title = s.sweeps[name].Description
		for i := range figure.Panels {
			if len(figure.Panels) > 1 {
				figure.Panels[i].Title = fmt.Sprintf("(%c) %s", 'a'+i, figure.Panels[i].Title)
			}
		}
		drawn[name] = titled(strings.TrimPrefix(name, "figure-"), figure)
	}
	var failures []error
	for _, name := range slices.Sorted(maps.Keys(tables)) {
		failures = append(failures, tables[name].SaveCSV(filepath.Join(dir, name+".csv")))
	}
	for _, name := range slices.Sorted(maps.Keys(drawn)) {
		_, err := drawn[name].Save(dir, name, formats)
		failures = append(failures, err)
	}
	return errors.Join(append(failures, s.page(drawn).Save(filepath.Join(dir, "report.html")))...)
}

// titled says in the figure itself that it is no copy of the thesis's.
func titled(number string, figure chart.Figure) chart.Figure {
	figure.Title += " (after figure " + number + ")"
	return figure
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

func (s *Study) findings() *table.Table {
	t := &table.Table{Columns: []string{"claim", "test", "measured", "wanted", "verdict"}}
	for i, score := range s.scores {
		for _, f := range score.findings {
			t.Add(table.Int(i+1), table.Text(f.what), table.Text(f.measured), table.Text(f.wanted), table.Text(f.verdict.String()))
		}
	}
	return t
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
