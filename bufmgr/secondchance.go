package bufmgr

import "github.com/dbsim/dbsim/param"

func init() {
	Register(Spec{
		Name: "second-chance", Summary: "one-bit clock whose bit is clear on loading", FoldsRepeats: true,
		Memory: perFrame(1),
		New: func(pool *Pool, _ param.Values) Manager {
			return &secondChance{pool: pool, hand: newHand(pool), reused: make(reuseCounts, pool.Frames())}
		},
	})
}

// secondChance is FIFO that passes once over a page that was used again
// (Corbató 1968). Unlike Chou's clock it does not count the loading reference,
// and treats dirty pages like clean ones.
type secondChance struct {
	pool   *Pool
	hand   hand
	reused reuseCounts
}

func (m *secondChance) Hit(f Frame, r *Ref)  { m.reused.raise(f, r, 1) }
func (m *secondChance) Load(f Frame, r *Ref) { m.reused.start(f, r) }
func (*secondChance) Drop(Frame)             {}

func (m *secondChance) Victim(*Ref) Frame {
	for {
		m.pool.expectSweep(m.hand.at)
		switch f := m.hand.next(); {
		case m.reused[f] > 0:
			m.reused[f] = 0
		case !m.pool.Pinned(f):
			return f
		}
	}
}
