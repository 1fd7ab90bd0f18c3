package bufmgr

import "github.com/dbsim/dbsim/param"

func init() {
	Register(Spec{
		Name: "a0", NeedsFuture: true, FoldsRepeats: true,
		Summary: "offline: evicts the page with the fewest uses in the whole trace",
		Memory:  perFrame(rankingBytes),
		New:     func(pool *Pool, _ param.Values) Manager { return &a0{newRanking(pool)} },
	})
}

// a0 evicts the page that is least likely to be referenced, which is optimal if
// references are independent (Aho, Denning and Ullman 1971). A page's share of
// the whole trace stands for its probability; a tie goes to the least recently used.
type a0 struct{ ranking }

func (m *a0) Load(f Frame, r *Ref) { m.add(f, rank{r.Uses, m.tick()}) }
func (m *a0) Hit(f Frame, r *Ref)  { m.rerank(f, rank{r.Uses, m.tick()}) }
