package bufmgr

import "github.com/dbsim/dbsim/param"

func init() {
	Register(Spec{
		Name: "s3fifo", Aliases: []string{"s3-fifo"}, FoldsRepeats: true,
		Summary: "a small FIFO filters out pages used once, ahead of a main FIFO with reinsertion",
		Params: []param.Spec{
			{Name: "small", Help: "share of the pool for the small queue", Kind: param.Fraction, Default: "10%"},
			{Name: "ghosts", Help: "evicted pages remembered, as a multiple of the pool", Kind: param.Number, Default: "0.9", Max: 100},
			{Name: "promote", Help: "hits in the small queue that earn a place in the main one", Kind: param.Count, Default: "2", Min: 1, Max: s3MostReuses},
		},
		Memory: func(frames, pages int64, params param.Values) int64 {
			return (segmentsBytes+1)*frames + ghostMemory(frames, pages, params["ghosts"].Float(), 0)
		},
		New: func(pool *Pool, params param.Values) Manager {
			return &s3fifo{
				segments: newSegments(pool, 2), ghosts: ghostFilter{ghosts: ghosts{pool: pool}},
				reuses: make(reuseCounts, pool.Frames()), promote: int8(params["promote"].Int()),
				mainLimit: pool.Frames() - pool.share(params["small"].Float()), ghostLimit: pool.share(params["ghosts"].Float()),
			}
		},
	})
}

// s3fifo is S3-FIFO (Yang, Zhang, Qiu, Yue and Rashmi 2023). A page that reaches
// the end of the small queue moves to the main one if it was hit often enough,
// and otherwise leaves a ghost; a miss on a ghost enters the main queue. There
// each hit, up to three, buys one more round.
type s3fifo struct {
	segments
	ghosts                ghostFilter
	reuses                reuseCounts
	promote               int8
	mainLimit, ghostLimit int
}

const (
	smallQueue uint8 = iota
	mainQueue

	s3MostReuses = 3
)

func (m *s3fifo) Hit(f Frame, r *Ref) { m.reuses.raise(f, r, s3MostReuses) }

func (m *s3fifo) Load(f Frame, r *Ref) {
	m.reuses.start(f, r)
	if m.ghosts.returned(r.Page) {
		m.push(mainQueue, f)
	} else {
		m.push(smallQueue, f)
	}
}

func (m *s3fifo) Victim(r *Ref) Frame {
	m.ghosts.look(r.Page)
	if m.size(mainQueue) <= m.mainLimit || m.oldest(mainQueue) == NoFrame {
		if f := m.evictSmall(); f != NoFrame {
			return f
		}
	}
	for {
		f := m.oldest(mainQueue)
		m.remove(f)
		if m.reuses[f] <= 0 {
			return f
		}
		m.reuses[f]--
		m.push(mainQueue, f)
	}
}

// evictSmall returns NoFrame if every unpinned page of the small queue earned promotion.
func (m *s3fifo) evictSmall() Frame {
	for f := m.oldest(smallQueue); f != NoFrame; f = m.oldest(smallQueue) {
		m.remove(f)
		if m.reuses[f] < m.promote {
			m.ghosts.add(0, f)
			m.ghosts.trim(0, m.ghostLimit)
			return f
		}
		m.reuses[f] = 0
		m.push(mainQueue, f)
	}
	return NoFrame
}
