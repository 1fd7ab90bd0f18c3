package analysis

import (
	"math"

	"github.com/dbsim/dbsim/internal/output/chart"
	"github.com/dbsim/dbsim/internal/output/table"
	"github.com/dbsim/dbsim/locality"
	"github.com/dbsim/dbsim/param"
)

var powerLaw = Measure{
	Name: "power-law", Title: "Power law", Summary: "Fit miss ratio = a (frames - b)^c",
	About: `Hsu, Smith and Young found c near -0.5 in production databases: four times the
pool, half the misses. The fit is by least squares in the logarithms, from a
thousandth of the pages to the pool that gets 95% of the possible hits, unless
--frames gives the sizes.`,
	Example: "trace.csv",
	Options: []param.Spec{framesOption},
	ofCurve: measurePowerLaw,
}

// goodFit is the R squared below which a fitted law is not worth quoting as a rule.
const goodFit = 0.95

func measurePowerLaw(curve *locality.Curve, o Options) (r Result) {
	sizes := spreadSizes(max(1, curve.Pages()/1000), curve.FramesFor(0.95), 24)
	if o.frames != nil {
		sizes = o.poolSizes(curve.Pages())
	}
	ratios := make([]float64, len(sizes))
	for i, frames := range sizes {
		ratios[i] = curve.MissRatio(frames)
	}
	law, ok := locality.FitPowerLaw(sizes, ratios)
	if !ok {
		return Result{LeftOut: "a fit takes four pool sizes, with miss ratios that differ"}
	}
	least, most := sizes[0], sizes[len(sizes)-1]
	r.addTable("a", "b", "c", "r_squared", "from_frames", "to_frames").
		Add(table.Float(law.A), table.Float(law.B), table.Float(law.C), table.Float(law.Fit), table.Int(least), table.Int(most))
	if law.Fit >= goodFit {
		r.say("From %d to %d frames the miss ratio follows a power law with exponent %.2f (R squared %.3f): doubling the pool removes about %s of the misses.",
			least, most, law.C, law.Fit, percent(1-math.Exp2(law.C)))
	} else {
		r.say("A power law fits the miss ratio poorly (R squared %.2f), so do not extrapolate from one pool size to another.", law.Fit)
	}
	drawn := spreadSizes(least, most, 24)
	measured, fitted := lineOf("lru", drawn, curve.MissRatio), lineOf("power law", drawn, law.At)
	measured.Kind, fitted.Kind = chart.Dots, chart.Guide
	r.draw("Miss ratio and its power law", panel(framesAxis, chart.Axis{Label: "Miss ratio", Log: true}, measured, fitted))
	return r
}
