package analysis

import (
	"time"

	"github.com/dbsim/dbsim/internal/output/chart"
	"github.com/dbsim/dbsim/internal/output/table"
	"github.com/dbsim/dbsim/param"
	"github.com/dbsim/dbsim/trace"
)

var wmin = Measure{
	Name: "wmin", Title: "LRU against WMIN", Summary: "How much a better choice of page to write could gain",
	About: `Here the frames hold dirty pages only. LRU writes out the one least recently read
or written. WMIN knows the future, and writes out one that would pass the age limit
anyway, or else the one whose next write is furthest off (Hsu, Smith and Young).`,
	Example:  "trace.csv --frames 1% --ages 30s",
	Options:  []param.Spec{framesOption, agesOption},
	needs:    trace.HasWrites,
	ofString: measureWMIN,
}

func measureWMIN(s subject, o Options) (r Result, _ error) {
	t := r.addTable("frames", "age_limit_s", "lru_write_miss_ratio", "wmin_write_miss_ratio", "lru_over_wmin")
	if s.Writes() == 0 {
		r.say("The trace only reads.")
		return r, nil
	}
	sizes := o.fewPoolSizes(s.Pages())
	drawn := panel(chart.Axis{Label: "Write buffer (frames)", Log: true}, chart.Axis{Label: "LRU's writes over WMIN's"})
	for _, limit := range ageLimits(s, o, t) {
		line := chart.Series{Name: limit.String()}
		for _, frames := range sizes {
			lru := ratio(s.WriteBuffer(frames, time.Duration(limit)).Physical, s.Writes())
			best := ratio(s.OptimalWrites(frames, time.Duration(limit)), s.Writes())
			t.Add(table.Int(frames), limit.cell(), table.Float(lru), table.Float(best), table.Float(lru/best))
			plot(&line, frames, lru/best)
			if limit.none() && frames == typical(sizes, s.Pages()) {
				r.say("With a write buffer of %s, %s of the writes reach the disk under LRU, and %s under the offline optimum.", counted(frames, "frame"), percent(lru), percent(best))
			}
		}
		drawn.Series = append(drawn.Series, line)
	}
	r.draw("Physical writes under LRU and WMIN", drawn)
	return r, nil
}
