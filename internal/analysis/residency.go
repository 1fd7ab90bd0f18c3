package analysis

import (
	"github.com/dbsim/dbsim/internal/output/chart"
	"github.com/dbsim/dbsim/internal/output/table"
	"github.com/dbsim/dbsim/param"
	"github.com/dbsim/dbsim/trace"
)

var residency = Measure{
	Name: "residency", Title: "Residency time", Summary: "How long a page stays in an LRU pool",
	About: `The mean stay from a page's miss to its eviction, by Little's law: the frames
over the rate of evictions once the pool is full. It is given in references, and
in seconds too if the trace has times.`,
	Example:  "trace.csv --frames 1%,10%",
	Options:  []param.Spec{framesOption},
	ofString: measureResidency,
}

func measureResidency(s subject, o Options) (r Result, _ error) {
	t := r.addTable("frames", "stay_references", "stay_s")
	timed, sizes := s.Fields().Has(trace.HasTime), o.poolSizes(s.Pages())
	var inReferences, inSeconds chart.Series
	for _, frames := range sizes {
		stay, evicts := s.Residency(frames)
		if !evicts {
			t.Add(table.Int(frames), table.Cell{}, table.Cell{})
			t.Notes = []string{"A pool that holds every page evicts none."}
			continue
		}
		seconds, inTime := table.Cell{}, "; the trace has no times to turn that into seconds"
		if timed {
			seconds, inTime = table.Float(stay.Time.Seconds()), ", or "+roughly(stay.Time)
		}
		t.Add(table.Int(frames), table.Float(stay.References), seconds)
		plot(&inReferences, frames, stay.References)
		plot(&inSeconds, frames, stay.Time.Seconds())
		if frames == typical(sizes, s.Pages()) {
			r.say("With %s, a page stays for %s on average%s.", counted(frames, "frame"), counted(int64(stay.References+0.5), "reference"), inTime)
		}
	}
	switch {
	case inReferences.Points == nil:
		r.Findings, t.Notes = t.Notes, nil
	case timed:
		r.draw("Mean stay in an LRU pool", panel(framesAxis, chart.Axis{Label: "Stay (s)", Log: true}, inSeconds))
	default:
		r.draw("Mean stay in an LRU pool", panel(framesAxis, chart.Axis{Label: "Stay (references)", Log: true}, inReferences))
	}
	return r, nil
}
