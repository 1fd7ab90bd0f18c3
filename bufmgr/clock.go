package bufmgr

import "github.com/dbsim/dbsim/param"

func init() {
	Register(Spec{
		Name: "clock", Summary: "Chou's one-bit clock: starts writing the dirty pages that it passes, and evicts clean ones first", FoldsRepeats: true,
		Params: []param.Spec{{
			Name: "cleaning", Help: "disk queue that the clock's writes join (calibrated)",
			Kind: param.Choice, Default: "fifo", Choices: []string{"fifo", "delayed"},
		}},
		Memory: perFrame(1),
		New: func(pool *Pool, params param.Values) Manager {
			return &clock{pool: pool, hand: newHand(pool), used: make([]bool, pool.Frames()), urgent: params["cleaning"].String() == "fifo"}
		},
	})
}

// clock is Chou's CLOCK (section 4.2). A page's bit is set when it is loaded or
// used, and cleared by the passing hand. In its first round the hand takes an
// unused clean page and has unused dirty ones written; after that it takes either.
type clock struct {
	pool   *Pool
	used   []bool
	hand   hand
	urgent bool
}

func (m *clock) Hit(f Frame, _ *Ref)  { m.used[f] = true }
func (m *clock) Load(f Frame, _ *Ref) { m.used[f] = true }
func (*clock) Drop(Frame)             {}

func (m *clock) Victim(*Ref) Frame {
	frames := len(m.used)
	for step := range 2 * frames {
		switch f := m.hand.next(); {
		case m.pool.Pinned(f):
		case m.used[f]:
			m.used[f] = false
		case step < frames && m.pool.Dirty(f):
			m.pool.Clean(f, m.urgent)
		default:
			return f
		}
	}
	return NoFrame // the first round's writes have pinned every candidate
}
