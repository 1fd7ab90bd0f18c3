package thesis

import (
	"fmt"
	"strings"

	"github.com/dbsim/dbsim/internal/output/chart"
	"github.com/dbsim/dbsim/internal/output/table"
	"github.com/dbsim/dbsim/internal/sweep/store"
	"github.com/dbsim/dbsim/sim"
)

// Some open points matter only under light load, sharing or feedback, so the preset's cases are run in those scenes too.
const (
	light    = "sensitivity at 4 queries"
	shared   = "sensitivity under full sharing"
	feedback = "sensitivity with feedback"
)

var scenes = []variant{
	{name: sensitivity, preset: sensitivity},
	{name: light, preset: sensitivity, sets: []string{"workload.ncq=4", "buffer.manager=clock,fifo"}},
	{name: shared, preset: sensitivity, sets: []string{"workload.sharing=full", "buffer.manager=qls,fifo"}},
	{name: feedback, preset: sensitivity, sets: []string{"load_control.rule=feedback", "load_control.threshold=87%", "buffer.manager=clock"}},
}

// pick is a manager in a scene.
type pick struct{ scene, manager string }

// headline is a gap that the sensitivity analysis follows.
type headline struct {
	column, title string
	lower, higher pick
}

var (
	hotBelowQLS   = headline{"hot_below_qls", "HOT below QLS", pick{sensitivity, "hot"}, pick{sensitivity, "qls"}}
	wsBelowQLS    = headline{"ws_below_qls", "WS below QLS", pick{sensitivity, "ws"}, pick{sensitivity, "qls"}}
	clockBelowQLS = headline{"clock_below_qls", "CLOCK below QLS", pick{sensitivity, "clock"}, pick{sensitivity, "qls"}}
	wsBelowHOT    = headline{"ws_below_hot", "WS below HOT", pick{sensitivity, "ws"}, pick{sensitivity, "hot"}}
	clockFalls    = headline{"clock_16_below_4", "CLOCK at 16 queries below 4", pick{sensitivity, "clock"}, pick{light, "clock"}}
	clockLeads    = headline{"fifo_below_clock_at_4", "FIFO below CLOCK at 4 queries", pick{light, "fifo"}, pick{light, "clock"}}
	sharedGap     = headline{"fifo_below_qls_shared", "FIFO below QLS, full sharing", pick{shared, "fifo"}, pick{shared, "qls"}}
	feedbackGain  = headline{"ws_below_clock_feedback", "WS below CLOCK with feedback", pick{sensitivity, "ws"}, pick{feedback, "clock"}}

	headlines = []headline{hotBelowQLS, wsBelowQLS, clockBelowQLS, wsBelowHOT, clockFalls, clockLeads, sharedGap, feedbackGain}
)

func isClear(e sim.Estimate) bool { return e.Low > 0 }

func within(least, most float64) func(sim.Estimate) bool {
	return func(e sim.Estimate) bool { return e.Mean >= least && e.Mean <= most }
}

var conclusions = []struct {
	statement string
	headline
	holds func(sim.Estimate) bool
}{
	{"QLS beats HOT", hotBelowQLS, isClear},
	{"QLS beats WS", wsBelowQLS, isClear},
	{"QLS beats CLOCK", clockBelowQLS, isClear},
	{"HOT beats WS", wsBelowHOT, isClear},
	{"CLOCK thrashes: it gives less at 16 queries than at 4", clockFalls, isClear},
	{"CLOCK beats FIFO at 4 queries", clockLeads, isClear},
	{"CLOCK with feedback beats WS", feedbackGain, isClear},
	{"Under full sharing FIFO is within 15% of QLS", sharedGap, within(-0.15, 0.15)},
	{"HOT is 7 to 13% below QLS", hotBelowQLS, within(0.07, 0.13)},
	{"WS is 25 to 45% below QLS", wsBelowQLS, within(0.25, 0.45)},
}

func (s *Study) choices() []string { return s.sweeps[sensitivity].Values(store.Case) }

func (s *Study) gapUnder(choice string, h headline) sim.Estimate {
	result := func(p pick) *sim.Result { return s.where(p.scene, store.Case, choice, store.Manager, p.manager)[0] }
	return gap(result(h.lower), result(h.higher))
}

func (s *Study) sensitivityData() *table.Table {
	t := &table.Table{Columns: []string{"choice", "gap", "mean", "low", "high"}}
	for _, choice := range s.choices() {
		for _, h := range headlines {
			e := s.gapUnder(choice, h)
			t.Add(table.Text(choice), table.Text(h.column), table.Float(e.Mean), table.Float(e.Low), table.Float(e.High))
		}
	}
	return t
}

func (s *Study) sensitivityFigure(title string, shown ...headline) chart.Figure {
	panel := chart.Panel{X: chart.Axis{Label: "Gap in throughput (% of the better)", Percent: true}, Y: chart.Axis{Categories: s.choices()}}
	for _, h := range shown {
		series := chart.Series{Name: h.title, Kind: chart.Dots}
		for row, choice := range s.choices() {
			e := s.gapUnder(choice, h)
			series.Points = append(series.Points, chart.Point{X: e.Mean, Y: float64(row), Low: e.Low, High: e.High})
		}
		panel.Series = append(panel.Series, series)
	}
	return chart.Figure{Title: title, Panels: []chart.Panel{panel}}
}

const (
	always    = "always"
	notAlways = "not always"
)

func (s *Study) conclusionTable() *table.Table {
	t := &table.Table{Columns: []string{"conclusion", "holds", "gap", "exceptions"}}
	for _, c := range conclusions {
		var exceptions []string
		least := 1.0
		most := -1.0
		holds := always
		for _, choice := range s.choices() {
			e := s.gapUnder(choice, c.headline)
			least = min(least, e.Mean)
			most = max(most, e.Mean)
			if !c.holds(e) {
				exceptions = append(exceptions, fmt.Sprintf("%s (%.1f%%)", choice, 100*e.Mean))
				holds = notAlways
			}
		}
		if 2*len(exceptions) > len(s.choices()) {
			exceptions = []string{fmt.Sprintf("%d of the %d choices", len(exceptions), len(s.choices()))}
		}
		t.Add(table.Text(c.statement), table.Text(holds), table.Text(fmt.Sprintf("from %.0f to %.0f%%", 100*least, 100*most)), table.Text(strings.Join(exceptions, "; ")))
	}
	return t
}
