package analysis

import (
	"math"

	"github.com/dbsim/dbsim/internal/output/chart"
	"github.com/dbsim/dbsim/internal/output/table"
	"github.com/dbsim/dbsim/param"
	"github.com/dbsim/dbsim/trace"
)

var filesOption = param.Spec{
	Name: "files", Help: "the most `files` to tell apart; the least used are taken together",
	Kind: param.Count, Default: "8", Min: 2, Max: 10_000,
}

var files = Measure{
	Name: "files", Title: "Files", Summary: "Each file's miss ratio, in a shared pool and in one of its own",
	About: `The shared pool is one LRU pool for the whole trace; mean_frames is what the file
holds of it once it is full. Alone, the file has a pool of that size to itself.
Miss ratios are of the file's own references.`,
	Example:  "queries.dbsim --files 20 --frames 5%",
	Options:  []param.Spec{framesOption, filesOption},
	needs:    trace.HasFiles,
	ofString: measureFiles,
}

// mostLines is how many series one panel can show apart.
const mostLines = 8

func measureFiles(s subject, o Options) (r Result, _ error) {
	t := r.addTable("frames", "file", "references", "pages", "mean_frames", "misses", "miss_ratio", "misses_alone", "miss_ratio_alone")
	mix, sizes := s.ByFile(o.count(filesOption)), o.poolSizes(s.Pages())
	shared, alone := make([]chart.Series, len(mix.Streams)), make([]chart.Series, len(mix.Streams))
	for _, frames := range sizes {
		shares := mix.Simulate(frames)
		worst, worstMisses := 0, int64(0)
		for i, file := range mix.Streams {
			curve := file.Curve
			misses := int64(math.Round(shares[i].MissRatio * float64(curve.References())))
			t.Add(table.Int(frames), table.Text(file.Name), table.Int(curve.References()), table.Int(curve.Pages()),
				table.Float(shares[i].Frames), table.Int(misses), table.Float(shares[i].MissRatio),
				table.Int(curve.Misses(frames)), table.Float(curve.MissRatio(frames)))
			shared[i].Name, alone[i].Name = file.Name, file.Name
			plot(&shared[i], frames, shares[i].MissRatio)
			plot(&alone[i], frames, curve.MissRatio(frames))
			if misses > worstMisses {
				worst, worstMisses = i, misses
			}
		}
		if file := mix.Streams[worst]; frames == typical(sizes, s.Pages()) {
			r.say("With %s, the file that misses most is %q: it has %s of the references and %s of the misses, and holds %s of the pool.",
				counted(frames, "frame"), file.Name, percent(file.Rate), percent(ratio(worstMisses, s.Curve().Misses(frames))), percent(ratio(shares[worst].Frames, frames)))
		}
	}
	drawn := min(mostLines, len(shared))
	r.Figures = []chart.Figure{{Title: "Miss ratio of each file", SameY: true, Panels: []chart.Panel{
		{Title: "In the shared pool", X: framesAxis, Y: missRatioAxis, Series: shared[:drawn]},
		{Title: "Alone", X: framesAxis, Y: missRatioAxis, Series: alone[:drawn]},
	}}}
	return r, nil
}
