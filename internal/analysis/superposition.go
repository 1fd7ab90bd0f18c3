package analysis

import (
	"math"

	"github.com/dbsim/dbsim/internal/output/chart"
	"github.com/dbsim/dbsim/internal/output/table"
	"github.com/dbsim/dbsim/locality"
)

var superposition = Measure{
	Name: "superposition", Title: "Sharing one pool", Summary: "Morris's predictions for streams in one LRU pool, beside a simulation",
	About: `From each stream's own miss ratio curve and its rate, Morris predicts the frames
it holds in a shared LRU pool and its miss ratio there. Method 1 balances flows in
a well-mixed pool; method 2 goes down the stack a position at a time (in
4096 blocks, for a larger pool). Several traces are taken to have no page in
common, and are interleaved at random for the simulation. A single trace's
streams are its files, in their true order.`,
	Example:   "index.txt data.txt --rates 9,1 --frames 300",
	Options:   streamOptions,
	ofStreams: measureSuperposition,
}

func measureSuperposition(s streams, o Options) (r Result) {
	t := r.addTable("frames", "stream", "rate", "method1_frames", "method2_frames", "simulated_frames",
		"method1_miss_ratio", "method2_miss_ratio", "simulated_miss_ratio")
	names := []string{"method 1", "method 2", "simulated"}
	panels := make([]chart.Panel, len(s.all))
	for i, stream := range s.all {
		panels[i] = chart.Panel{Title: stream.Name, X: framesAxis, Y: missRatioAxis, Series: []chart.Series{{Name: names[0]}, {Name: names[1]}}}
		if s.mix != nil {
			panels[i].Series = append(panels[i].Series, chart.Series{Name: names[2], Kind: chart.Dots})
		}
	}
	var worst, sum [2]float64
	for _, frames := range o.poolSizes(s.pages) {
		ways := [][]locality.Share{locality.ShareByFlow(s.all, frames), locality.ShareByPosition(s.all, frames)}
		if s.mix != nil {
			ways = append(ways, s.mix.Simulate(frames))
		}
		for i, stream := range s.all {
			var held, missed [3]table.Cell
			for way, shares := range ways {
				held[way], missed[way] = table.Float(shares[i].Frames), table.Float(shares[i].MissRatio)
				plot(&panels[i].Series[way], frames, shares[i].MissRatio)
				if way < 2 && s.mix != nil {
					miss := math.Abs(shares[i].MissRatio - ways[2][i].MissRatio)
					worst[way], sum[way] = max(worst[way], miss), sum[way]+miss
				}
			}
			t.Add(table.Int(frames), table.Text(stream.Name), table.Float(stream.Rate), held[0], held[1], held[2], missed[0], missed[1], missed[2])
		}
	}
	for way := 0; way < 2 && s.mix != nil; way++ {
		r.say("Morris's %s predicts each %s's miss ratio to within %s on average, and %s at worst.",
			names[way], s.noun, points(ratio(sum[way], len(t.Rows))), points(worst[way]))
	}
	r.Figures = []chart.Figure{{Title: "Miss ratio of each " + s.noun + " in a shared pool", Panels: panels[:min(len(panels), mostLines)], SameY: true}}
	return r
}
