package loadctl

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"
)

// plant is a server whose clients keep curve(active) cores busy with useful work.
type plant struct {
	clients  int
	query    time.Duration // CPU time
	curve    func(active int) float64
	noise    float64 // of the work in an interval, as a share of it
	random   *rand.Rand
	progress float64 // of the query that finishes next
}

// run returns the work done in so many queries, as a share of what the best limit would have done.
func (p *plant) run(c Controller, queries int) float64 {
	var best, work, elapsed float64
	for active := 1; active <= p.clients; active++ {
		best = max(best, p.curve(active))
	}
	for queries > 0 {
		active, interval := min(p.clients, c.Limit()), float64(c.Interval())
		done := p.curve(active) * interval * (1 + p.noise*(2*p.random.Float64()-1))
		finished, rest := math.Modf(p.progress + done/float64(p.query))
		p.progress, queries, work, elapsed = rest, queries-int(finished), work+done, elapsed+interval
		c.Observe(Sample{Active: active, Waiting: p.clients - active, Finished: int(finished), Work: time.Duration(done)})
	}
	return work / elapsed / best
}

// cliffAt gains a half core with each query, and collapses beyond the edge.
func cliffAt(edge int) func(int) float64 {
	return func(active int) float64 {
		if active > edge {
			return 0.1
		}
		return float64(active) / 2
	}
}

func TestAdaptiveFindsTheTopOfACurveAtAnySpeed(t *testing.T) {
	for name, curve := range map[string]func(int) float64{
		"falling": cliffAt(1), "cliff at 5": cliffAt(5), "cliff at 77": cliffAt(77), "rising": cliffAt(100),
		"level": func(int) float64 { return 0.6 },
		"hump":  func(n int) float64 { return float64(n) / (1 + float64(n*n)/150) },
	} {
		for seed, query := range []time.Duration{2 * time.Microsecond, time.Millisecond, time.Minute} {
			p := plant{clients: 100, query: query, curve: curve, noise: 0.5, random: rand.New(rand.NewPCG(uint64(seed), 1))}
			c := controller("adaptive", nil).(Searcher)
			for queries := 0; c.Searching(); queries += 100 {
				if p.run(c, 100); queries > 200_000 {
					t.Fatalf("%s, queries of %v: still searching", name, query)
				}
			}
			if share := p.run(c, 30_000); share < 0.95 {
				t.Errorf("%s, queries of %v: %.3f of the best, with a limit of %d", name, query, share, c.Limit())
			}
		}
	}
}

// When the edge moves up, nothing changes under the limit that was best. Only a check shows it.
func TestAdaptiveFollowsAnEdgeThatMoves(t *testing.T) {
	p := plant{clients: 40, query: time.Millisecond, noise: 0.2, random: rand.New(rand.NewPCG(1, 1))}
	c := controller("adaptive", nil)
	for _, edge := range []int{40, 3, 12, 2, 40} {
		p.curve = cliffAt(edge)
		p.run(c, 30_000)
		if share := p.run(c, 30_000); share < 0.95 {
			t.Errorf("edge %d: %.3f of the best, with a limit of %d", edge, share, c.Limit())
		}
	}
}
