package analysis

import (
	"github.com/dbsim/dbsim/internal/core/seqrun"
	"github.com/dbsim/dbsim/internal/output/chart"
	"github.com/dbsim/dbsim/internal/output/table"
	"github.com/dbsim/dbsim/param"
)

var prepurge = Measure{
	Name: "prepurge", Title: "Prepurge hazard", Summary: "Whether pages read in sequence are used again while still in the pool",
	About: `The hazard is the chance that a page, last referenced by a run that had reached a
given size, is referenced by another run before an LRU pool evicts it; own_hazard
counts only the same transaction (Hsu, Smith and Young). Size 1 stands for random
references. Giving up scanned pages early is safe where the hazard is low.`,
	Example:  "trace.csv --frames 5%",
	Options:  []param.Spec{framesOption},
	ofString: measurePrepurge,
}

func measurePrepurge(s subject, o Options) (r Result, _ error) {
	t := r.addTable("frames", "from_size", "to_size", "pages", "hazard", "own_hazard")
	sizes := o.poolSizes(s.Pages())
	quoted := typical(sizes, s.Pages())
	lines := map[int]*chart.Series{sizes[0]: {}, quoted: {}, sizes[len(sizes)-1]: {}}
	var scanned, scannedReused, single float64
	for _, h := range s.PrepurgeHazards(sizes) {
		t.Add(table.Int(h.Frames), table.Int(h.Low), table.Int(h.High), table.Int(h.Pages), table.Float(h.Hazard), table.Float(h.Own))
		if line := lines[h.Frames]; line != nil {
			plot(line, h.High, h.Hazard)
		}
		if h.Frames == quoted && h.Low > seqrun.Trigger {
			scanned, scannedReused = scanned+float64(h.Pages), scannedReused+h.Hazard*float64(h.Pages)
		} else if h.Frames == quoted && h.High == 1 {
			single = h.Hazard
		}
	}
	if scanned == 0 {
		r.say("No run goes past %d pages, so there is nothing to prepurge.", seqrun.Trigger)
		return r, nil
	}
	r.say("With %s, a page read in a run of over %d pages is used again before its eviction %s of the time, against %s for a page read on its own.",
		counted(quoted, "frame"), seqrun.Trigger, percent(scannedReused/scanned), percent(single))
	drawn := panel(runSizeAxis, shareAxis("Chance of reuse before eviction"))
	for _, frames := range sizes {
		if line := lines[frames]; line != nil {
			drawn.Series = append(drawn.Series, chart.Series{Name: counted(frames, "frame"), Points: line.Points})
		}
	}
	r.draw("Prepurge hazard", drawn)
	return r, nil
}
