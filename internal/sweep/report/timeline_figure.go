package report

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/dbsim/dbsim/internal/output/chart"
	"github.com/dbsim/dbsim/sim"
)

// clock is the x axis of a timeline, which must have a sample.
type clock struct {
	*sim.Timeline
	unit float64 // in nanoseconds
	axis chart.Axis
}

func newClock(t *sim.Timeline) clock {
	c := clock{Timeline: t}
	var name string
	c.unit, name = timeUnit(float64(c.last().Time))
	c.axis = chart.Axis{Label: "Simulated time (" + name + ")", Max: c.at(c.last().Time)}
	return c
}

func (c clock) at(t time.Duration) float64 { return float64(t) / c.unit }

func (c clock) last() sim.Sample { return c.Samples[len(c.Samples)-1] }

// changesEnd is the time up to which changes are known: a long list of them is cut off.
func (c clock) changesEnd() time.Duration {
	if len(c.Changes) > 0 && c.count(sim.Finished) < c.last().Finished {
		return c.Changes[len(c.Changes)-1].Time
	}
	return c.last().Time
}

func (c clock) count(kind sim.ChangeKind) int {
	n := 0
	for _, change := range c.Changes {
		if change.Kind == kind {
			n++
		}
	}
	return n
}

// timelineFigure draws a timeline, with room for a disk queue of the given length.
func timelineFigure(t *sim.Timeline, longestQueue int) chart.Figure {
	c := newClock(t)
	panel := func(title string, y chart.Axis, series ...chart.Series) chart.Panel {
		return chart.Panel{Title: title, X: c.axis, Y: y, Series: series}
	}
	return chart.Figure{Columns: 1, Panels: []chart.Panel{
		panel("Frames held by each query", chart.Axis{Label: "Frames"}, c.frames()...),
		panel("Multiprogramming level", chart.Axis{Label: "Queries"},
			c.sampled("active", func(s sim.Sample) int { return s.Active }),
			c.sampled("waiting", func(s sim.Sample) int { return s.Waiting })),
		panel("Disk queue", chart.Axis{Label: "Requests", Max: float64(longestQueue)},
			c.sampled("waiting or in service", func(s sim.Sample) int { return s.DiskQueue })),
		panel("The life of each query", chart.Axis{Label: "Slot", Min: 0.5, Max: float64(c.slots()) + 0.5},
			c.lanes(), c.marks(sim.Suspended), c.marks(sim.Admitted)),
		panel("Admissions and suspensions", chart.Axis{Label: "Count so far"},
			c.sampled(string(sim.Finished), func(s sim.Sample) int { return s.Finished }),
			c.running(sim.Suspended), c.running(sim.Admitted)),
	}}
}

func (c clock) sampled(name string, value func(sim.Sample) int) chart.Series {
	series := chart.Series{Name: name, Kind: chart.Steps}
	for _, sample := range c.Samples {
		series.Points = append(series.Points, chart.Point{X: c.at(sample.Time), Y: float64(value(sample))})
	}
	return series
}

func (c clock) slots() int {
	slots := 0
	for _, sample := range c.Samples {
		slots = max(slots, len(sample.Frames))
	}
	return slots
}

func (c clock) frames() []chart.Series {
	layers := make([]chart.Series, c.slots())
	for slot := range layers {
		layers[slot] = c.sampled(fmt.Sprint("#", slot+1), func(s sim.Sample) int {
			if slot < len(s.Frames) {
				return s.Frames[slot]
			}
			return 0
		})
		layers[slot].Kind = chart.Area
	}
	return layers
}

// running counts the changes of a kind as they happen.
func (c clock) running(kind sim.ChangeKind) chart.Series {
	points := []chart.Point{{}}
	for _, change := range c.Changes {
		if change.Kind == kind {
			points = append(points, chart.Point{X: c.at(change.Time), Y: float64(len(points))})
		}
	}
	points = append(points, chart.Point{X: c.at(c.changesEnd()), Y: float64(len(points) - 1)})
	return chart.Series{Name: string(kind), Kind: chart.Steps, Points: points}
}

// lanes has a level stroke for each stretch in which a query is active.
func (c clock) lanes() chart.Series {
	series := chart.Series{Name: "active", Kind: chart.Steps}
	since := map[int]sim.Change{}
	stop := func(slot int, at time.Duration, why string) {
		start, active := since[slot]
		if !active || slot >= c.slots() {
			return
		}
		delete(since, slot)
		lane, query := float64(slot+1), "query "+start.Type+" "
		series.Points = append(series.Points,
			chart.Point{X: c.at(start.Time), Y: lane, Note: query + string(start.Kind)},
			chart.Point{X: c.at(at), Y: lane, Note: query + why},
			chart.Point{Y: math.NaN()})
	}
	for _, change := range c.Changes {
		if change.Kind == sim.Admitted || change.Kind == sim.Resumed {
			since[change.Slot] = change
		} else {
			stop(change.Slot, change.Time, string(change.Kind))
		}
	}
	for _, slot := range slices.Sorted(maps.Keys(since)) {
		stop(slot, c.changesEnd(), "still active")
	}
	return series
}

// marks puts the changes of a kind on their lanes, unless they would hide them.
func (c clock) marks(kind sim.ChangeKind) chart.Series {
	const most = 400
	if c.count(kind) > most {
		return chart.Series{Kind: chart.Dots}
	}
	series := chart.Series{Name: string(kind), Kind: chart.Dots}
	for _, change := range c.Changes {
		if change.Kind == kind {
			series.Points = append(series.Points, chart.Point{X: c.at(change.Time), Y: float64(change.Slot + 1), Note: "query " + change.Type})
		}
	}
	return series
}

func timelineCaption(t *sim.Timeline) string {
	c := newClock(t)
	var active, queue, most int
	for _, sample := range c.Samples {
		active, queue, most = active+sample.Active, queue+sample.DiskQueue, max(most, sample.Active+sample.Waiting)
	}
	samples := float64(len(c.Samples))
	caption := fmt.Sprintf("In %v, %d queries finished, with %.1f active and %.1f requests at the disk on average, and %s. "+
		"Each band of frames and each lane is a slot, which the next query takes when one ends.",
		c.last().Time, c.last().Finished, float64(active)/samples, float64(queue)/samples, count(c.count(sim.Suspended), "suspension"))
	if most > c.slots() {
		caption += fmt.Sprintf(" Only the first %d slots are shown.", c.slots())
	}
	if end := c.changesEnd(); end < c.last().Time {
		caption += fmt.Sprintf(" Admissions and suspensions were recorded for the first %v only.", end)
	}
	return caption
}
