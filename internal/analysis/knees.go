package analysis

import (
	"cmp"
	"slices"

	"github.com/dbsim/dbsim/internal/output/chart"
	"github.com/dbsim/dbsim/internal/output/table"
	"github.com/dbsim/dbsim/locality"
)

var knees = Measure{
	Name: "knees", Title: "Knees", Summary: "Pool sizes at which a steep fall in misses ends (hot points)",
	About: `A knee is a pool that just holds a set of pages in steady use. Its gain is the
fall in miss ratio over the last quarter of its frames. That must be three times
what a quarter more would gain, and a point more. Every curve levels off
where the trace runs out of pages, so there only a cliff counts, as a loop has.`,
	Example:  "trace.csv",
	headline: true,
	ofCurve:  measureKnees,
}

func measureKnees(curve *locality.Curve, _ Options) (r Result) {
	t := r.addTable("frames", "miss_ratio", "gain")
	found, marks := curve.Knees(), chart.Series{Name: "knee", Kind: chart.Dots}
	line := curveLine("lru", curve)
	if len(found) == 0 {
		r.draw("The miss ratio curve, which has no knee", panel(framesAxis, missRatioAxis, line))
		r.say("The miss ratio curve has no knee: no pool size is a natural place to stop.")
		return r
	}
	for _, knee := range found {
		t.Add(table.Int(knee.Frames), table.Float(curve.MissRatio(knee.Frames)), table.Float(knee.Gain))
		plot(&marks, knee.Frames, curve.MissRatio(knee.Frames))
	}
	choices := found
	if len(found) > 1 && found[0].Frames == 1 { // that one only says that references repeat
		choices = found[1:]
	}
	chief := slices.MaxFunc(choices, func(a, b locality.Knee) int { return cmp.Compare(a.Gain, b.Gain) })
	which := "one knee"
	if len(found) > 1 {
		which = words("%d knees, the chief one", len(found))
	}
	after := curve.MissRatio(chief.Frames)
	r.say("The miss ratio curve has %s at %s, where it has just fallen from %s to %s.",
		which, counted(chief.Frames, "frame"), percent(min(1, after+chief.Gain)), percent(after))
	line.Kind = chart.Guide
	r.draw("Knees of the miss ratio curve", panel(framesAxis, missRatioAxis, line, marks))
	return r
}
