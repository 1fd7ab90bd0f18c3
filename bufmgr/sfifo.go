package bufmgr

import "github.com/dbsim/dbsim/param"

func init() {
	Register(Spec{
		Name: "sfifo", Aliases: []string{"segmented-fifo"}, FoldsRepeats: true,
		Summary: "segmented FIFO: a FIFO whose overflow waits in an LRU segment, from which a use rescues it",
		Params: []param.Spec{{
			Name: "secondary", Help: "share of the pool in the LRU segment; 0 gives fifo and 100% gives lru",
			Kind: param.Fraction, Default: "30%",
		}},
		Memory: perFrame(segmentsBytes),
		New: func(pool *Pool, params param.Values) Manager {
			return &segmentedFIFO{newSegments(pool, 2), pool.Frames() - pool.share(params["secondary"].Float())}
		},
	})
}

// segmentedFIFO is the policy of VAX/VMS (Turner and Levy 1981). A hit in the
// primary segment costs nothing; one in the secondary returns the page to the primary.
type segmentedFIFO struct {
	segments
	primaryLimit int
}

const (
	secondary uint8 = iota
	primary
)

func (m *segmentedFIFO) Victim(*Ref) Frame { return m.take(secondary) }

func (m *segmentedFIFO) Hit(f Frame, r *Ref) {
	if m.segment[f] == secondary {
		m.Drop(f)
		m.Load(f, r)
	}
}

func (m *segmentedFIFO) Load(f Frame, _ *Ref) {
	m.push(primary, f)
	if m.size(primary) > m.primaryLimit {
		m.move(secondary, m.lists[primary].Front())
	}
}
