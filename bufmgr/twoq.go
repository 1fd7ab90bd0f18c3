package bufmgr

import "github.com/dbsim/dbsim/param"

func init() {
	Register(Spec{
		Name: "2q", Aliases: []string{"twoq"}, FoldsRepeats: true,
		Summary: "new pages pass through a FIFO; only those missed again soon after enter the main LRU",
		Params: []param.Spec{
			{Name: "in", Help: "share of the pool for the FIFO of new pages (Kin)", Kind: param.Fraction, Default: "25%"},
			{Name: "out", Help: "evicted pages remembered, as a multiple of the pool (Kout)", Kind: param.Number, Default: "0.5", Max: 100},
		},
		Memory: func(frames, pages int64, params param.Values) int64 {
			return segmentsBytes*frames + ghostMemory(frames, pages, params["out"].Float(), 0)
		},
		New: func(pool *Pool, params param.Values) Manager {
			return &twoQueues{
				segments: newSegments(pool, 2), out: ghostFilter{ghosts: ghosts{pool: pool}},
				inLimit: pool.share(params["in"].Float()), outLimit: pool.share(params["out"].Float()),
			}
		},
	})
}

// twoQueues is the full version of 2Q (Johnson and Shasha 1994). Hits in A1in
// change nothing. It gives up its oldest page while it is over its share, and
// A1out remembers that page; a miss on one so remembered enters Am, an LRU list.
type twoQueues struct {
	segments
	out               ghostFilter
	inLimit, outLimit int
}

const (
	a1in uint8 = iota
	am
)

func (m *twoQueues) Hit(f Frame, _ *Ref) {
	if m.segment[f] == am {
		m.move(am, f)
	}
}

func (m *twoQueues) Load(f Frame, r *Ref) {
	if m.out.returned(r.Page) {
		m.push(am, f)
	} else {
		m.push(a1in, f)
	}
}

func (m *twoQueues) Victim(r *Ref) Frame {
	m.out.look(r.Page)
	from := am
	if m.size(a1in) > m.inLimit {
		from = a1in
	}
	f := m.take(from)
	if m.segment[f] == a1in {
		m.out.add(0, f)
		m.out.trim(0, m.outLimit)
	}
	return f
}
