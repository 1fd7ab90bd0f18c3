package live

import (
	"time"

	"github.com/dbsim/dbsim/internal/capture"
	"github.com/dbsim/dbsim/internal/capture/postgres/probe"
	"github.com/dbsim/dbsim/trace"
)

// noteSpill adds events for the pages of temporary files, whenever there are enough for a transfer.
func (r *recorder) noteSpill(tx *transaction, more probe.TemporaryCounters, now time.Duration) {
	const fewestPages = 32
	pending := &tx.unspilled
	pending.Read += max(more.Read, 0)
	pending.Written += max(more.Written, 0)
	for pending.Read+pending.Written >= fewestPages {
		read := min(pending.Read, trace.MaxSpill)
		written := min(pending.Written, trace.MaxSpill)
		r.add(tx, trace.Event{Op: trace.Spill, Row: uint32(read), Page: uint64(written), Time: now})
		pending.Read -= read
		pending.Written -= written
	}
}

// spillShares is how much of the temporary files' I/O reached the drive. Most such files are deleted while they are
// still in the page cache, and the kernel counts the writes that this cancels.
type spillShares struct {
	read, written float64
	// These carry fractions of a page from one event to the next.
	readCarry, writtenCarry float64
}

// newSpillShares puts down to temporary files the reads from the drive that the misses do not account for.
func newSpillShares(o *capture.Observation, io probe.FileIO) spillShares {
	const noise = 0.1 // files that outlast a window are cancelled in another
	a, pageSize := o.Accounts, float64(o.PageSize)
	if a == nil || a.TemporaryWritten == 0 || io.Written == 0 { // the kernel may not count
		return spillShares{}
	}
	written := 1 - float64(io.Cancelled)/pageSize/float64(a.TemporaryWritten)
	if written < noise {
		return spillShares{}
	}
	read := (float64(io.Read)/pageSize - float64(a.Reads.Server)) / float64(max(a.TemporaryRead, 1))
	return spillShares{read: min(max(read, 0), written), written: written}
}

// scale leaves in a Spill only what reached the drive, and reports false if that is nothing.
func (s *spillShares) scale(e *trace.Event) bool {
	s.readCarry += s.read * float64(e.Row)
	s.writtenCarry += s.written * float64(e.Page)
	e.Row = uint32(s.readCarry)
	e.Page = uint64(s.writtenCarry)
	s.readCarry -= float64(e.Row)
	s.writtenCarry -= float64(e.Page)
	return e.Row > 0 || e.Page > 0
}
