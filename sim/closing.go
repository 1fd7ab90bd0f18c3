package sim

import (
	"github.com/dbsim/dbsim/bufmgr"
	"github.com/dbsim/dbsim/internal/core/compiled"
	"github.com/dbsim/dbsim/trace"
)

// closer carries out Config.FreeAtClose: it flushes and frees a file's frames when its last user closes it. Chou's
// storage system, WiSS, did so.
type closer struct {
	buffer  *buffer
	set     *compiled.Set
	queries []query
	files   [][]trace.FileID // by slot and instance; valid while the query's Open has the instance
}

func newCloser(buffer *buffer, set *compiled.Set, queries []query) *closer {
	return &closer{buffer: buffer, set: set, queries: queries, files: make([][]trace.FileID, len(queries))}
}

// opened follows q's step that opens a file.
func (c *closer) opened(q *query, step *compiled.Step) {
	if len(c.files[q.Slot]) < len(q.Open) {
		c.files[q.Slot] = make([]trace.FileID, len(q.Open))
	}
	c.files[q.Slot][step.Instance] = step.File
}

// closed follows q's step that closes a file.
func (c *closer) closed(q *query, step *compiled.Step) {
	base := q.bases[step.Kind%8]
	if c.isOpen(step, base) {
		return
	}
	pool := c.buffer.pool
	for f := range bufmgr.Frame(pool.Frames()) {
		page := pool.Page(f)
		number := uint64(page - base)
		if number < uint64(len(c.set.Pages)) && c.set.Pages[number].File == step.File && pool.Find(page) == f {
			c.free(f, step.Kind)
		}
	}
}

// isOpen reports whether any query has the step's file open, in the copy whose pages are numbered from base.
func (c *closer) isOpen(step *compiled.Step, base bufmgr.Page) bool {
	for slot := range c.queries {
		q := &c.queries[slot]
		if q.bases[step.Kind%8] != base || !q.underWay() {
			continue
		}
		for instance, hint := range q.Open {
			if hint != nil && c.files[slot][instance] == step.File {
				return true
			}
		}
	}
	return false
}

// free empties f, after writing it if it is dirty. The query does not wait for that write, but its next read
// queues behind it.
//
// A dirty page stays in the page table wherever a new read of it could overtake the write. That is so for a
// database page, whose write may wait for the WAL, and for one whose write waits for an earlier write.
func (c *closer) free(f bufmgr.Frame, kind trace.FileKind) {
	pool := c.buffer.pool
	switch {
	case pool.Dirty(f):
		page := pool.Page(f)
		pool.Clean(f, true)
		if !compiled.InDatabase(kind) && c.buffer.frames[f].nextWrite == noWrite {
			c.buffer.forget(page)
		}
	case !pool.Pinned(f):
		c.buffer.drop(f)
	}
}
