package analysis

import (
	"strings"

	"github.com/dbsim/dbsim/internal/output/chart"
	"github.com/dbsim/dbsim/internal/output/table"
	"github.com/dbsim/dbsim/locality"
)

var split = Measure{
	Name: "split", Title: "One pool or several", Summary: "The best split of a pool among streams, against sharing it",
	About: `Each stream gets an LRU pool of its own, sized so that together they miss least.
The search does not take the curves to be convex, so it can give a loop all its
pages or next to none. The shared pool is simulated or, given only curves,
predicted by Morris's second method. A split is advised if it saves 5% of the misses.`,
	Example:   "index.txt data.txt --frames 1_000 --table sizes",
	Options:   streamOptions,
	Tables:    []string{"advice", "sizes"},
	headline:  true,
	ofStreams: measureSplit,
}

// worthSplitting is the saving that pays for pools that cannot lend each other frames when the load changes.
const worthSplitting = 0.05

func measureSplit(s streams, o Options) (r Result) {
	advice := r.addTable("frames", "shared_miss_ratio", "split_miss_ratio", "saving", "advice")
	sizes := r.addTable("frames", "stream", "own_frames", "miss_ratio")
	sharedLine, splitLine := chart.Series{Name: "one pool"}, chart.Series{Name: "best split"}
	var best struct {
		frames int
		saving float64
		shares []locality.Share
	}
	for _, frames := range o.poolSizes(s.pages) {
		apart := locality.BestSplit(s.all, frames)
		if apart == nil {
			advice.Notes = []string{"Pools too small to give each stream a frame are left out."}
			continue
		}
		shared, divided := s.sharedMissRatio(frames), locality.MixedMissRatio(s.all, apart)
		saving, verdict := 1-divided/shared, "share"
		if saving >= worthSplitting {
			verdict = "split"
		}
		if saving > best.saving {
			best.frames, best.saving, best.shares = frames, saving, apart
		}
		advice.Add(table.Int(frames), table.Float(shared), table.Float(divided), table.Float(saving), table.Text(verdict))
		for i, stream := range s.all {
			sizes.Add(table.Int(frames), table.Text(stream.Name), table.Int(int(apart[i].Frames)), table.Float(apart[i].MissRatio))
		}
		plot(&sharedLine, frames, shared)
		plot(&splitLine, frames, divided)
	}
	switch {
	case len(advice.Rows) == 0:
		return Result{LeftOut: words("a split takes a pool of at least %d frames", len(s.all))}
	case best.saving < worthSplitting:
		r.say("The %ss may as well share one pool: at no size tried does a split save %s of the misses.", s.noun, percent(worthSplitting))
	default:
		var parts []string
		for i, stream := range s.all {
			parts = append(parts, words("%d to %q", int(best.shares[i].Frames), stream.Name))
		}
		r.say("A pool for each %s pays most with %s in all, where it saves %s of the misses: give %s.",
			s.noun, counted(best.frames, "frame"), percent(best.saving), strings.Join(parts, ", "))
	}
	r.draw("One pool against the best split", panel(framesAxis, missRatioAxis, sharedLine, splitLine))
	return r
}

func (s streams) sharedMissRatio(frames int) float64 {
	if s.mix == nil {
		return locality.MixedMissRatio(s.all, locality.ShareByPosition(s.all, frames))
	}
	return locality.MixedMissRatio(s.all, s.mix.Simulate(frames))
}
