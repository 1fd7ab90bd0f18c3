package analysis

import (
	"math"
	"time"

	"github.com/dbsim/dbsim/internal/output/chart"
	"github.com/dbsim/dbsim/internal/output/table"
	"github.com/dbsim/dbsim/locality"
)

var temporary = Measure{
	Name: "temporary", Title: "Temporary space", Summary: "Pages of temporary files in use, at their peak and on average",
	About: `A page of a temporary or scratch file is in use from its first reference until
its transaction or query ends or, without those, until its file's last reference.
Each row is the highest mean use over any stretch of that length (Hsu, Smith and
Young); the longest stretch is the whole trace.`,
	Example:  "queries.dbsim",
	ofString: measureTemporary,
}

func measureTemporary(s subject, _ Options) (r Result, _ error) {
	space := s.TemporarySpace()
	if space.References == 0 {
		return Result{LeftOut: "the trace marks no file as temporary"}, nil
	}
	t := r.addTable("stretch_references", "stretch_s", "peak_pages")
	for stretch := int64(1); stretch < 10*int64(s.Len()); stretch *= 10 {
		references := int(min(stretch, int64(s.Len())))
		t.Add(table.Int(references), table.Cell{}, table.Float(space.Peak(references)))
	}
	if whole := space.Changes[len(space.Changes)-1].Time; whole > 0 {
		for _, stretch := range []time.Duration{100 * time.Millisecond, time.Second, 10 * time.Second, time.Minute, 10 * time.Minute, 100 * time.Minute, whole} {
			if t.Add(table.Cell{}, table.Float(min(stretch, whole).Seconds()), table.Float(space.PeakOver(stretch))); stretch >= whole {
				break
			}
		}
	}
	r.say("Temporary files take %s of the references. They need %s at the peak, and %.1f on average.",
		percent(ratio(space.References, s.Len())), counted(int(math.Round(space.Peak(1))), "page"), space.Peak(s.Len()))
	if space.Writes > 0 {
		r.say("They take %s of the writes.", percent(ratio(space.Writes, s.Writes())))
	}
	r.draw("Temporary pages in use", panel(chart.Axis{Label: "References so far"}, chart.Axis{Label: "Pages"}, peaksOf(space.Changes, s.Len())))
	return r, nil
}

// peaksOf thins the changes to the highest use in each of a few hundred stretches.
func peaksOf(changes []locality.Usage, references int) chart.Series {
	series := chart.Series{Kind: chart.Steps}
	width, held := 1+references/400, 0
	for start := 0; start <= references; start += width {
		peak := held
		for ; len(changes) > 0 && changes[0].Reference < start+width; changes = changes[1:] {
			if held = changes[0].Pages; changes[0].Reference == start {
				peak = held
			}
			peak = max(peak, held)
		}
		plot(&series, start, peak)
	}
	return series
}
