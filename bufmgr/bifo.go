package bufmgr

import "github.com/dbsim/dbsim/param"

func init() {
	Register(Spec{
		Name: "bifo", Aliases: []string{"biased-fifo"}, FoldsRepeats: true,
		Summary: "biased FIFO: the queries take turns at having their pages spared",
		Params: []param.Spec{{
			Name: "turn", Help: "misses for which one query is favoured, as a multiple of the pool", Kind: param.Number, Default: "1", Max: 1e6,
		}},
		Memory: perFrame(segmentsBytes + 8),
		New: func(pool *Pool, params param.Values) Manager {
			return &biasedFIFO{segments: newSegments(pool, 2), loader: make([]int64, pool.Frames()), turn: max(1, pool.share(params["turn"].Float()))}
		},
	})
}

// biasedFIFO is BIFO (Belady and Kuehner 1969; Chou 1985, section 3.1.2). A page
// belongs to the query that loaded it. Queries are favoured in the order of their
// slots, and a turn ends early if its query finishes or is suspended.
type biasedFIFO struct {
	segments
	loader     []int64         // by frame: a serial number
	serials    numbered[int64] // by slot; 0 unless its query is active and has missed
	lastSerial int64
	favoured   int // a slot
	turn, left int // misses
}

// The queue from its old end: the favoured query's pages that a search has passed, and the others.
const (
	spared uint8 = iota
	unsearched
)

func (*biasedFIFO) Hit(Frame, *Ref)      {}
func (*biasedFIFO) Close(*Query, uint16) {}

func (m *biasedFIFO) Load(f Frame, r *Ref) {
	serial := m.serials.at(r.Query.Slot)
	if *serial == 0 {
		m.lastSerial++
		*serial = m.lastSerial
	}
	m.loader[f] = *serial
	m.push(unsearched, f)
	m.left--
	if m.left <= 0 {
		m.passFavour()
	}
}

func (m *biasedFIFO) Victim(*Ref) Frame {
	for f := m.oldest(unsearched); f != NoFrame; f = m.oldest(unsearched) {
		m.remove(f)
		if m.loader[f] != *m.serials[m.favoured] {
			return f
		}
		m.push(spared, f)
	}
	return m.take(spared)
}

func (m *biasedFIFO) Deactivate(q *Query, _ bool) {
	*m.serials.at(q.Slot) = 0
	if q.Slot == m.favoured {
		m.passFavour()
	}
}

func (m *biasedFIFO) passFavour() {
	for m.size(spared) > 0 {
		m.moveToFront(unsearched, m.lists[spared].Back())
	}
	m.left = 0
	for range m.serials {
		m.favoured = (m.favoured + 1) % len(m.serials)
		if *m.serials[m.favoured] != 0 {
			m.left = m.turn
			return
		}
	}
}
