package advise

import (
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/dbsim/dbsim/internal/capture"
	"github.com/dbsim/dbsim/internal/capture/saved"
	"github.com/dbsim/dbsim/internal/output"
	"github.com/dbsim/dbsim/internal/output/chart"
	"github.com/dbsim/dbsim/internal/output/html"
	"github.com/dbsim/dbsim/internal/output/table"
	"github.com/dbsim/dbsim/sim"
)

const summaryFile = "advice.json"

// Layout has the files of the advice.
func Layout() output.Layout {
	return output.Layout{
		Tables: []string{"advice"}, Figures: []string{"memory", "clients", "traffic"}, Others: []string{summaryFile}, Page: output.PageMayStandAlone,
		Mark: output.Mark{Table: "advice", Header: "varied,pool_bytes,"},
	}
}

// Save writes the table, the summary, the plots and the page, and returns the page's path.
func (a *Advice) Save(folder output.Folder, name string) (string, error) {
	figures := map[string]chart.Figure{
		"memory": a.against("Against "+a.poolName(), chart.Axis{Label: a.poolName() + " (MB)", Log: true}, a.memoryCurve,
			func(t *trial) float64 { return float64(a.bytes(t.config.Frames)) / (1 << 20) }),
		"clients": a.against("Against connections", chart.Axis{Label: "Connections", Log: true}, a.clientsCurve,
			func(t *trial) float64 { return float64(connectionsOf(t.config)) }),
	}
	if len(a.trafficCurve) > 0 {
		figures["traffic"] = a.trafficFigure()
	}
	paths, err := folder.Save(Layout(), output.Contents{
		Tables: map[string]*table.Table{"advice": a.runs()}, Figures: figures, Page: a.page(name, figures),
		Others: map[string]func(io.Writer) error{summaryFile: a.Summary().write},
	})
	if err != nil {
		return "", err
	}
	return paths[len(paths)-1], nil
}

func (a *Advice) page(name string, figures map[string]chart.Figure) html.Page {
	page := html.Page{Title: "Advice for " + name, Intro: []html.Block{html.Warning(a.verdict())}}
	if a.proposal != nil {
		page.Intro = []html.Block{html.Text(a.verdict()), html.Table{Table: a.comparison()}}
	}
	if findings := a.findings(); len(findings) > 0 {
		page.Intro = append(page.Intro, html.List(findings))
	}
	page.Intro = append(page.Intro, html.Text(a.aboutCapture()))
	section := func(title string, blocks ...html.Block) {
		page.Sections = append(page.Sections, html.Section{Title: title, Blocks: blocks})
	}
	if figure, ok := figures["traffic"]; ok {
		caption := fmt.Sprintf("Bands allow %s for the model's error, beyond the simulation's own interval.", table.Percent(a.margin.latency))
		section("Latency against traffic", html.Figure{Chart: figure, Caption: caption + a.aboutGuessedCurves()})
	}
	if doubts := a.doubts(); len(doubts) > 0 {
		section("How far to rely on this", html.List(doubts))
	}
	assumptions := append([]html.Block{html.List(a.assumptions())}, output.Assumed(a.assumed)...)
	if a.Observed != nil && len(a.Observed.Notes) > 0 {
		assumptions = append(assumptions, html.Fold{Title: "The capture's notes", Open: a.stopped, Blocks: []html.Block{html.List(a.Observed.Notes)}})
	}
	section("Assumptions", assumptions...)
	if a.stopped {
		return page
	}
	section("Which transactions read, and which wait", html.Table{Table: a.byType()})
	caption := "Bands are confidence intervals of the simulation." + a.aboutGuessedCurves()
	if len(a.supportedPools()) < len(a.memoryCurve) {
		caption += " An extrapolated size holds more than the capture can speak for, or had not filled. Its band reaches from the largest supported size to a server that never waits for a page."
	}
	section("Memory and connections", html.Figure{Chart: figures["memory"], Caption: caption}, html.Figure{Chart: figures["clients"]},
		html.Fold{Title: "The runs behind the plots", Blocks: []html.Block{html.Table{Table: a.runs()}}})
	return page
}

func (a *Advice) aboutGuessedCurves() string {
	return when(!a.knowsDrive() || !a.hasEstimate(), " The curves rest on guesses about this server, and are no advice.")
}

func (a *Advice) aboutCapture() string {
	o := a.Observed
	if o == nil {
		return "Simulated from " + a.Experiment.Source.File + "."
	}
	date, load := "at a date that it did not keep", "a saturated closed load"
	if !o.Date.IsZero() {
		date = "on " + o.Date.Format("2 January 2006 at 15:04 MST")
	}
	if a.isPaced {
		load = "a load that left them idle for part of the time"
	}
	length := fmt.Sprintf("%s s", figure(o.Recorded.Seconds))
	if o.Sample != nil {
		length += fmt.Sprintf(" out of %s s", figure(o.Sample.Seconds))
	}
	return fmt.Sprintf("The capture recorded %s with %s %s, for %s: %s on %s, under %s.",
		o.Engine, count(o.Cores, "core"), date, length, count(o.Recorded.Transactions, "transaction"), count(o.Clients, "connection"), load)
}

func (a *Advice) assumptions() []string {
	list := []string{
		"The workload stays as captured: the same mix, plans and popular pages, whatever the memory or the traffic. A capture shows no busier hour than its own.",
		"Cores scale perfectly. Latches, replication and context switches cost no more than they did in the capture.",
		"RAM is that for data only. Add what the kernel, the connections and work_mem take.",
	}
	if a.Engine == saved.SQLite {
		return append(list, "SQLite gives each connection a cache of its own, and lets one write at a time. Here all share one cache and none waits, so more clients look better than they are.")
	}
	if a.judgesThroughput() {
		list = append(list, "Each client sends its next transaction as soon as the last has ended.")
	} else {
		list = append(list, "Transactions arrive at random (a Poisson stream), whether or not the server keeps up. Latency includes the wait for a free connection.")
	}
	if a.now.has(sim.PartialCheckpoint, sim.PartialWriteBack) {
		list = append(list, "The runs are shorter than a checkpoint cycle, so latency during a checkpoint may be worse.")
	}
	if o := a.Observed; o != nil && o.Recorded.Dirtied > 0 && !slices.ContainsFunc(o.Classes, func(c capture.ObservedClass) bool { return c.Name == capture.Autovacuum }) {
		list = append(list, "The load writes, and the capture has no work of autovacuum. Its runs add reads, and push other pages out of shared_buffers.")
	}
	if o := a.Observed; o != nil && o.Recorded.NewPages > 0 {
		perHour := float64(o.Recorded.NewPages) / float64(o.Recorded.Transactions) * a.multiple * a.rate * 3600
		list = append(list, fmt.Sprintf("Tables and indexes grow by %s an hour at %s. The sizes are for the database as it is, so ask again when it has grown.", a.size(int(perHour)), a.traffic()))
	}
	if a.Observed != nil {
		for _, g := range a.guesses() {
			list = append(list, fmt.Sprintf("Not measured: %s (%s).", g.what, g.key))
		}
	}
	return list
}

func (a *Advice) trafficFigure() chart.Figure {
	var panels []chart.Panel
	load := a.Observed.Load
	for _, s := range []statistic{p99, p50} {
		panel := chart.Panel{Title: string(s), X: chart.Axis{Label: "Transactions a second"}, Y: chart.Axis{Label: "Milliseconds", Log: true}}
		curve := func(name string, trials []*trial) {
			series := chart.Series{Name: name}
			for _, t := range trials {
				y := widen(s.of(t.result), a.margin.latency)
				series.Points = append(series.Points, chart.Point{X: t.rate(), Y: 1000 * y.Mean, Low: 1000 * y.Low, High: 1000 * y.High})
			}
			panel.Series = append(panel.Series, series)
		}
		// The first series is drawn on top.
		if seen := map[statistic]float64{p50: load.P50, p99: load.P99}[s]; seen > 0 {
			panel.Series = append(panel.Series, chart.Series{Name: "observed", Kind: chart.Dots, Points: []chart.Point{{X: a.Observed.Recorded.Throughput, Y: 1000 * seen}}})
		} else {
			panel.Rules = append(panel.Rules, chart.Rule{Name: "observed traffic", At: a.Observed.Recorded.Throughput, Vertical: true})
		}
		curve("today's server", a.trafficCurve)
		curve("proposed", a.proposalCurve)
		if a.multiple != 1 {
			panel.Rules = append(panel.Rules, chart.Rule{Name: a.traffic(), At: a.plannedRate(), Vertical: true})
		}
		for _, l := range a.target {
			if l.statistic == s {
				panel.Rules = append(panel.Rules, chart.Rule{Name: "target", At: 1000 * l.seconds})
			}
		}
		panels = append(panels, panel)
	}
	return chart.Figure{Panels: panels}
}

func (a *Advice) against(title string, x chart.Axis, trials []*trial, place func(*trial) float64) chart.Figure {
	rate, tail := chart.Series{Name: "simulated"}, chart.Series{Name: "simulated"}
	for _, t := range trials {
		band, flag := a.band(t), ""
		switch {
		case a.stopped:
			flag = "not to be relied on"
		case t.overloaded():
			flag = "overloaded"
		case a.isExtrapolated(t):
			flag = "extrapolated"
		}
		rate.Points = append(rate.Points, chart.Point{X: place(t), Y: band.Mean, Low: band.Low, High: band.High, Flag: flag})
		if y := widen(p99.of(t.result), a.unsteadiness()); !math.IsNaN(y.Mean) {
			tail.Points = append(tail.Points, chart.Point{X: place(t), Y: 1000 * y.Mean, Low: 1000 * y.Low, High: 1000 * y.High, Flag: flag})
		}
	}
	if isOpen(a.today) && !a.stopped {
		title += ", at " + a.traffic()
	}
	rules := []chart.Rule{{Name: "today", At: place(a.now), Vertical: true}}
	return chart.Figure{Title: title, Panels: []chart.Panel{
		{Title: "Throughput", X: x, Y: chart.Axis{Label: "Transactions a second"}, Series: []chart.Series{rate}, Rules: rules},
		{Title: "p99", X: x, Y: chart.Axis{Label: "Milliseconds"}, Series: []chart.Series{tail}, Rules: rules},
	}}
}
