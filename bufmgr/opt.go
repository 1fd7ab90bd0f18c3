package bufmgr

import "github.com/dbsim/dbsim/param"

func init() {
	Register(Spec{
		Name: "opt", Aliases: []string{"min", "belady"}, NeedsFuture: true, FoldsRepeats: true,
		Summary: "offline-optimal: evicts the page whose next use is furthest away; no policy misses less",
		Memory:  perFrame(rankingBytes),
		New:     func(pool *Pool, _ param.Values) Manager { return &optimal{newRanking(pool)} },
	})
}

// optimal is Belady's MIN (1966). The missed page is always admitted. Of the
// pages that are never used again, the least recently used goes first.
type optimal struct{ ranking }

func (m *optimal) Load(f Frame, r *Ref) { m.add(f, rank{-r.NextUse, m.tick()}) }
func (m *optimal) Hit(f Frame, r *Ref)  { m.rerank(f, rank{-r.NextUse, m.tick()}) }
