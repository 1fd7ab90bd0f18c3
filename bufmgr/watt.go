package bufmgr

import "github.com/dbsim/dbsim/param"

func init() {
	Register(Spec{
		Name: "watt", FoldsRepeats: true,
		Summary: "write-aware: samples a few pages, and evicts the one with the lowest recent rate of uses and writes",
		Params: []param.Spec{
			{Name: "sample", Help: "pages drawn for each eviction", Kind: param.Count, Default: "8", Min: 1},
			{Name: "write_weight", Help: "what a page's writes count for, beside its uses; 0 ignores them", Kind: param.Number, Default: "1", Max: 1e6},
		},
		Memory: perFrame(1 + 48 + 4),
		New: func(pool *Pool, params param.Values) Manager {
			m := &watt{
				pool: pool, unread: make(unread, pool.Frames()), pages: make([]wattPage, pool.Frames()), deck: make([]Frame, pool.Frames()),
				sample: params["sample"].Int(), writeWeight: params["write_weight"].Float(),
				epoch: 1, epochLoads: max(1, pool.Frames()/wattEpochsPerPool),
			}
			for f := range m.deck {
				m.deck[f] = Frame(f)
			}
			return m
		},
	})
}

// watt is write-aware timestamp tracking (Vöhringer and Leis 2023), with the settings
// that its authors' simulator arrives at. Time is counted in epochs, each a number of
// loads. A page keeps the latest epochs in which it was used, and in which it was
// written, and forgets them when it is evicted. The victim is the sampled page with the
// lowest frequency of uses plus writeWeight times its frequency of writes.
type watt struct {
	unread
	pool              *Pool
	pages             []wattPage // by frame
	deck              []Frame    // every frame, shuffled a little further for each sample
	sample            int
	writeWeight       float64
	epoch             uint32
	loads, epochLoads int
}

// wattPage has epochs, the latest first; 0 is none.
type wattPage struct {
	uses   [8]uint32
	writes [4]uint32
}

const (
	wattEpochsPerPool = 4
	wattDamping       = 0.1 // what the latest use counts for alone, so that a page used once soon goes
)

func (m *watt) Hit(f Frame, r *Ref) {
	if m.reuses(f, r) > 0 {
		m.stamp(m.pages[f].uses[:])
	}
	if r.Write {
		m.stamp(m.pages[f].writes[:])
	}
}

func (m *watt) Load(f Frame, r *Ref) {
	m.pages[f] = wattPage{}
	m.unread[f] = r.Ahead
	m.stamp(m.pages[f].uses[:])
	if r.Write && !r.Ahead {
		m.stamp(m.pages[f].writes[:])
	}
	m.loads++
	if m.loads == m.epochLoads {
		m.loads = 0
		m.epoch++
	}
}

func (*watt) Drop(Frame) {}

func (m *watt) stamp(epochs []uint32) {
	if epochs[0] != m.epoch {
		copy(epochs[1:], epochs)
		epochs[0] = m.epoch
	}
}

func (m *watt) Victim(*Ref) Frame {
	victim := NoFrame
	least := 0.0
	for i, drawn := 0, 0; i < len(m.deck) && drawn < m.sample; i++ {
		j := i + m.pool.Random().IntN(len(m.deck)-i)
		m.deck[i], m.deck[j] = m.deck[j], m.deck[i]
		f := m.deck[i]
		if m.pool.Pinned(f) {
			continue
		}
		drawn++
		page := &m.pages[f]
		if value := m.frequency(page.uses[:]) + float64(m.writeWeight*m.frequency(page.writes[:])); victim == NoFrame || value < least {
			victim = f
			least = value
		}
	}
	return victim
}

// frequency is the highest rate, per epoch, over any span that ends now.
func (m *watt) frequency(epochs []uint32) (highest float64) {
	for i, count := 0, wattDamping; i < len(epochs) && epochs[i] != 0; i, count = i+1, float64(i+2) {
		highest = max(highest, count/float64(m.epoch-epochs[i]+1))
	}
	return highest
}
