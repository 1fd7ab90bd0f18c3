package replay

import (
	"github.com/hashicorp/golang-lru/v2/simplelru"

	"github.com/dbsim/dbsim/internal/core/pageindex"
	"github.com/dbsim/dbsim/internal/core/seqrun"
	"github.com/dbsim/dbsim/trace"
)

// mostTransactions is the number of interleaved transactions whose runs are followed.
const mostTransactions = 4096

// runFinder marks the references that extend a long sequential run. Runs do not
// depend on the pool, so they are found once, as the trace is decoded.
type runFinder struct {
	depth      int // the deepest prefetch of any player
	detectors  *simplelru.LRU[uint64, *seqrun.Detector]
	current    *seqrun.Detector
	txn        uint64
	referenced []bool // by dense number
	distinct   int
}

func newRunFinder(depth int) *runFinder {
	detectors, _ := simplelru.NewLRU[uint64, *seqrun.Detector](mostTransactions, nil) // fails only for a size of 0
	return &runFinder{depth: depth, detectors: detectors}
}

func (f *runFinder) detector(txn uint64) *seqrun.Detector {
	if f.current != nil && f.txn == txn {
		return f.current
	}
	detector, known := f.detectors.Get(txn)
	if !known {
		if f.detectors.Len() < mostTransactions {
			detector = new(seqrun.Detector)
		} else {
			_, detector, _ = f.detectors.RemoveOldest()
			detector.Reset()
		}
		f.detectors.Add(txn, detector)
	}
	f.current, f.txn = detector, txn
	return detector
}

// restart forgets a transaction's runs, because a new query begins.
func (f *runFinder) restart(txn uint64) { f.detector(txn).Reset() }

// observe follows the reference that was just added to the chunk. filePages is 0 if unknown.
func (f *runFinder) observe(c *chunk, e *trace.Event, index *pageindex.Index, filePages uint64) {
	f.count(c.pages[len(c.pages)-1])
	step := runStep{Step: f.detector(e.Txn).Observe(e.File, e.Page), behind: pageindex.None}
	if !step.Extended || step.Run.Size < seqrun.Trigger {
		return
	}
	if page, ok := step.Prepurge(); ok {
		step.behind = index.Find(e.File, page)
	}
	last := filePages - 1 // an unknown size wraps round to no limit
	step.windowStart = int32(len(c.ahead))
	for page := step.Run.High; !e.Fresh && page < last && page-step.Run.High < uint64(f.depth); {
		page++
		c.ahead = append(c.ahead, index.Number(e.File, page))
	}
	step.windowEnd = int32(len(c.ahead))
	c.marks = append(c.marks, mark{before: int32(len(c.pages)), number: int32(len(c.runs)), op: runGrew})
	c.runs = append(c.runs, step)
}

func (f *runFinder) count(number int32) {
	if missing := int(number) + 1 - len(f.referenced); missing > 0 {
		f.referenced = append(f.referenced, make([]bool, missing)...)
	}
	if !f.referenced[number] {
		f.referenced[number] = true
		f.distinct++
	}
}
