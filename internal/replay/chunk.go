package replay

import (
	"time"

	"github.com/dbsim/dbsim/internal/core/seqrun"
	"github.com/dbsim/dbsim/trace"
)

// chunk is a stretch of a trace, decoded once into columns that any number of
// players read. A column that would say nothing is empty.
type chunk struct {
	pages   []int32 // dense numbers, one for each reference
	details []detail
	cpu     []time.Duration
	times   []time.Duration
	marks   []mark
	runs    []runStep
	ahead   []int32 // the windows of runs
	nextUse []int64 // filled only for a player that needs it
	tables
}

// tables hold what a chunk refers to by number. They only grow, so a copy stays valid.
type tables struct {
	files   []trace.File
	hints   []*trace.Hint
	queries []*trace.QueryInfo
}

// detail is what a reference says beyond its page and times.
type detail struct {
	file                   trace.FileID
	instance               uint16
	kind                   trace.FileKind
	height                 uint8
	write, fresh, unlogged bool
}

// mark is something that happens between two references.
type mark struct {
	cpu      time.Duration
	before   int32 // the position in the chunk of the reference that follows
	number   int32 // of the hint, the query or the run step
	instance uint16
	op       trace.Op
}

// runGrew is the operation of a mark that follows a reference in a long sequential run.
const runGrew trace.Op = 255

// runStep holds the dense numbers that prefetch and prepurge need after one reference.
type runStep struct {
	seqrun.Step
	windowStart, windowEnd int32 // in chunk.ahead: the pages that follow the run's highest
	behind                 int32 // the page to prepurge, or pageindex.None
}

// chunkSize is large, because decoding and playing each push the other's hot
// pages out of the processor's cache.
const chunkSize = 1 << 17

func (c *chunk) full() bool { return len(c.pages)+len(c.marks)+len(c.ahead)/8 >= chunkSize }

func (c *chunk) reset() {
	*c = chunk{
		pages: c.pages[:0], details: c.details[:0], cpu: c.cpu[:0], times: c.times[:0],
		marks: c.marks[:0], runs: c.runs[:0], ahead: c.ahead[:0],
	}
}
