package bufmgr

import "github.com/dbsim/dbsim/param"

func init() {
	Register(Spec{
		Name: "cflru", Aliases: []string{"cf-lru"}, FoldsRepeats: true,
		Summary: "clean-first LRU: of the least recently used pages, the clean ones go before the dirty",
		Params: []param.Spec{{
			Name: "clean_first", Help: "share of the pool, at its old end, in which clean pages go first; 0 gives lru",
			Kind: param.Fraction, Default: "50%",
		}},
		Memory: perFrame(segmentsBytes),
		New: func(pool *Pool, params param.Values) Manager {
			return &cleanFirstLRU{newSegments(pool, 3), pool.Frames() - pool.share(params["clean_first"].Float())}
		},
	})
}

// cleanFirstLRU is CFLRU with a fixed window (Park, Jung, Kang, Kim and Lee 2006).
// It evicts the oldest clean page of the clean-first region, and failing that the
// oldest page of all. Dirty pages are set aside when met, so that no search passes them twice.
type cleanFirstLRU struct {
	segments
	workingLimit int
}

// The LRU list from its old end. The first two parts are the clean-first region.
const (
	foundDirty uint8 = iota
	unexamined
	workingRegion
)

func (m *cleanFirstLRU) Hit(f Frame, r *Ref) {
	m.Drop(f)
	m.Load(f, r)
}

func (m *cleanFirstLRU) Load(f Frame, _ *Ref) {
	m.push(workingRegion, f)
	if m.size(workingRegion) > m.workingLimit {
		m.move(unexamined, m.lists[workingRegion].Front())
	}
}

func (m *cleanFirstLRU) Victim(*Ref) Frame {
	for f := m.oldest(unexamined); f != NoFrame; f = m.oldest(unexamined) {
		m.remove(f)
		if !m.pool.Dirty(f) {
			return f
		}
		m.push(foundDirty, f)
	}
	return m.take(foundDirty)
}

// written makes a page that was set aside the next victim: it is older than any that is unexamined.
func (m *cleanFirstLRU) written(f Frame) {
	if m.pool.frames[f].full && m.segment[f] == foundDirty {
		m.moveToFront(unexamined, f)
	}
}
