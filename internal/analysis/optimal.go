package analysis

import (
	"github.com/dbsim/dbsim/internal/output/chart"
	"github.com/dbsim/dbsim/internal/output/table"
	"github.com/dbsim/dbsim/param"
)

var optimal = Measure{
	Name: "optimal", Title: "LRU against MIN and A0", Summary: "How much a better replacement policy could gain",
	About: `MIN is the offline optimum, and no policy that fetches on demand misses less. A0 knows
how often each page is used in the whole trace, and keeps the most popular. It
could not be beaten without foresight if references were independent.`,
	Example:  "trace.csv --frames 1%,10%",
	Options:  []param.Spec{framesOption},
	headline: true,
	ofString: measureOptimal,
}

func measureOptimal(s subject, o Options) (r Result, _ error) {
	t := r.addTable("frames", "lru_miss_ratio", "min_miss_ratio", "a0_miss_ratio", "lru_over_min", "a0_over_lru")
	lines := []chart.Series{{Name: "lru"}, {Name: "opt (MIN)"}, {Name: "a0"}}
	sizes := o.poolSizes(s.Pages())
	for _, frames := range sizes {
		lru, best, a0 := s.Curve().MissRatio(frames), ratio(s.OptimalMisses(frames), s.Len()), ratio(s.A0Misses(frames), s.Len())
		t.Add(table.Int(frames), table.Float(lru), table.Float(best), table.Float(a0), table.Float(lru/best), table.Float(a0/lru))
		for i, missRatio := range []float64{lru, best, a0} {
			plot(&lines[i], frames, missRatio)
		}
		if frames != typical(sizes, s.Pages()) {
			continue
		}
		if lru == best {
			r.say("With %s, no replacement policy would miss less than LRU.", counted(frames, "frame"))
			continue
		}
		r.say("With %s, LRU misses %s of references and the offline optimum %s, so a better policy could remove at most %s of the misses.",
			counted(frames, "frame"), percent(lru), percent(best), percent(1-best/lru))
		if a0 > lru {
			r.say("Keeping the most popular pages would miss more than LRU (%s): a recent use says more about a page than its popularity does.", percent(a0))
		} else {
			r.say("Keeping the most popular pages would miss %s, so try policies that count uses or resist scans.", percent(a0))
		}
	}
	r.draw("Miss ratio under LRU, MIN and A0", panel(framesAxis, missRatioAxis, lines...))
	return r, nil
}
