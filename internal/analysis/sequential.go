package analysis

import (
	"github.com/dbsim/dbsim/internal/core/seqrun"
	"github.com/dbsim/dbsim/internal/output/chart"
	"github.com/dbsim/dbsim/internal/output/table"
	"github.com/dbsim/dbsim/locality"
)

var sequential = Measure{
	Name: "sequential", Title: "Sequential runs", Summary: "Pseudo-sequential runs: size, density, what remains, and the prefetch hazard",
	About: `A reference joins a run if its page is at most 8 past or 16 before the run's
highest; each transaction follows its last 16 runs (Hsu, Smith and Young). Size is
distinct pages, and density is size over span. For runs that have reached a size,
remaining is the pages still to come in those that go on, and hazard_N is the
chance of ending within N more pages.`,
	Example:  "trace.csv --table summary",
	Tables:   []string{"sizes", "summary"},
	ofString: measureSequential,
}

// runTotals sums over the runs of at least a size.
type runTotals struct {
	runs, references, pages, span int64
	densities                     float64
}

func totalsFrom(runs locality.Runs, size int) (t runTotals) {
	for _, c := range runs {
		if pages := c.Runs * int64(c.Size); c.Size >= size {
			t = runTotals{t.runs + c.Runs, t.references + c.References, t.pages + pages, t.span + c.Span, t.densities + c.Density*float64(c.Runs)}
		}
	}
	return t
}

func measureSequential(s subject, _ Options) (r Result, _ error) {
	runs := s.Runs()
	all, largest := totalsFrom(runs, 1), runs[len(runs)-1].Size
	t := r.addTable("size", "runs_reaching", "share_of_references", "share_of_pages", "density", "remaining", "hazard_0", "hazard_8", "hazard_32")
	reaches := []int{0, 8, 32}
	var share, remaining chart.Series
	hazards := make([]chart.Series, len(reaches))
	for size := 1; size <= largest; size *= 2 {
		from := totalsFrom(runs, size)
		row := []table.Cell{
			table.Int(size), table.Int(from.runs), table.Float(ratio(from.references, s.Len())), table.Float(ratio(from.pages, all.pages)),
			table.Float(ratio(from.pages, from.span)), table.Float(runs.Remaining(size)),
		}
		plot(&share, size, ratio(from.pages, all.pages))
		plot(&remaining, size, runs.Remaining(size))
		for i, more := range reaches {
			row = append(row, table.Float(runs.PrefetchHazard(size, more)))
			hazards[i].Name = words("within %d more", more)
			plot(&hazards[i], size, runs.PrefetchHazard(size, more))
		}
		t.Add(row...)
	}
	several, long := totalsFrom(runs, 2), totalsFrom(runs, seqrun.Trigger)
	r.addTable("runs", "mean_size", "largest_size", "mean_density", "weighted_density").Add(
		table.Int(all.runs), table.Float(ratio(all.pages, all.runs)), table.Int(largest),
		table.Float(ratio(several.densities, several.runs)), table.Float(ratio(several.pages, several.span)))
	r.Tables[1].Notes = []string{"Densities are of the runs of two pages or more."}

	if long.runs == 0 {
		r.say("No sequential run reaches %d pages; the largest has %d.", seqrun.Trigger, largest)
	} else {
		r.say("Sequential runs of %d pages or more hold %s of the references, and use %s of the pages they span. The largest has %d pages.",
			seqrun.Trigger, percent(ratio(long.references, s.Len())), percent(ratio(long.pages, long.span)), largest)
		r.say("Of the runs that reach %d pages, %s end within 8 more.", seqrun.Trigger, percent(runs.PrefetchHazard(seqrun.Trigger, 8)))
	}
	if looksRenumbered(s, runs) {
		r.say(renumberedCaveat)
	}
	if largest > 1 {
		r.draw("Sequential runs",
			panel(runSizeAxis, shareAxis("Pages in runs this large"), share),
			panel(runSizeAxis, chart.Axis{Label: "Pages still to come"}, remaining))
		r.draw("Prefetch hazard", panel(runSizeAxis, shareAxis("Chance that the run ends"), hazards...))
	}
	return r, nil
}

var runSizeAxis = chart.Axis{Label: "Size reached (pages)", Log: true}

const renumberedCaveat = "But the pages are numbered in order of first use: if the trace was renumbered, as many published ones are, its runs are not real."

// looksRenumbered is true if new pages always take the next number, though the trace is not mostly scans.
func looksRenumbered(s subject, runs locality.Runs) bool {
	inOrder := 1
	for i := 1; i < s.Pages(); i++ {
		if s.Page(i).Number == s.Page(i-1).Number+1 {
			inOrder++
		}
	}
	inLongRuns := ratio(totalsFrom(runs, seqrun.Trigger).references, s.Len())
	return ratio(inOrder, s.Pages()) > 0.99 && inLongRuns > 0 && inLongRuns < 0.9
}
