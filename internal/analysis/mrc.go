package analysis

import (
	"slices"

	"github.com/dbsim/dbsim/internal/output/chart"
	"github.com/dbsim/dbsim/internal/output/table"
	"github.com/dbsim/dbsim/locality"
	"github.com/dbsim/dbsim/param"
)

var sampleOption = param.Spec{
	Name: "sample", Help: "estimate from a sample of so many `pages`, in bounded memory; 0 is exact",
	Kind: param.Count, Default: "0", Max: 1e8,
}

var mrc = Measure{
	Name: "mrc", Title: "Pool size", Summary: "The miss ratio curve: misses of an LRU pool of any size",
	About: `One pass finds each reference's depth in the LRU stack, which gives the misses
of every pool size at once. The pool starts empty, and first references count
as misses. The possible hits are those of a pool that holds every page.`,
	Example:  "trace.csv --frames 100,1_000,5% --format csv",
	Options:  []param.Spec{framesOption, sampleOption},
	headline: true,
	ofCurve:  measureCurve,
}

func measureCurve(curve *locality.Curve, o Options) (r Result) {
	pages := curve.Pages()
	sizes := slices.Compact(append(roundSizes(1, pages), pages))
	if o.frames != nil {
		sizes = o.frames.Resolve(pages)
	}
	t := r.addTable("frames", "misses", "miss_ratio")
	for _, frames := range sizes {
		t.Add(table.Int(frames), table.Int(curve.Misses(frames)), table.Float(curve.MissRatio(frames)))
	}

	size := words("The trace has %s to %s", counted(curve.References(), "reference"), counted(pages, "page"))
	drawn := panel(framesAxis, missRatioAxis, curveLine("lru", curve))
	if enough := curve.FramesFor(0.9); enough == 0 {
		r.say("%s, and uses none twice, so no pool can help.", size)
	} else {
		r.say("%s. An LRU pool of %s (%s of the pages) gets 90%% of the possible hits, with a miss ratio of %s.",
			size, counted(enough, "frame"), percent(ratio(enough, pages)), percent(curve.MissRatio(enough)))
		r.say("Half of those hits take %s, and 99%% take %s. First references keep the miss ratio from going below %s.",
			counted(curve.FramesFor(0.5), "frame"), counted(curve.FramesFor(0.99), "frame"), percent(ratio(pages, curve.References())))
		drawn.Rules = []chart.Rule{{Name: "90% of possible hits", At: float64(enough), Vertical: true}}
	}
	if sample := o.count(sampleOption); sample > 0 && sample < pages {
		r.say("All of this is estimated from a sample of %s; do not trust it under about %s.", counted(sample, "page"), counted(30*(pages/sample), "frame"))
	}
	linear := drawn
	linear.X.Log = false
	r.draw("Miss ratio under LRU", drawn, linear)
	return r
}

// curveLine has enough points for either kind of axis, and both sides of each knee.
func curveLine(name string, curve *locality.Curve) chart.Series {
	const detail = 80
	pages := curve.Pages()
	sizes := spreadSizes(1, pages, detail)
	for step := 1; step < detail; step++ {
		sizes = append(sizes, max(1, int(ratio(step, detail)*float64(pages))))
	}
	for _, knee := range curve.Knees() {
		sizes = append(sizes, max(1, knee.Frames-1), knee.Frames)
	}
	return lineOf(name, slices.Compact(slices.Sorted(slices.Values(sizes))), curve.MissRatio)
}
