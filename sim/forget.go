package sim

import (
	"github.com/dbsim/dbsim/bufmgr"
	"github.com/dbsim/dbsim/trace"
)

// forgetPrivatePages makes sure that no later query finds the pages that only q could see.
func (e *engine) forgetPrivatePages(q *query) {
	for _, pages := range [...][]int32{q.program.Pages, q.prefetched} {
		for _, number := range pages {
			if int(number) >= e.layout.firstPrivate {
				e.forget(q, number)
			}
		}
	}
	q.prefetched = q.prefetched[:0]
}

func (e *engine) forgetFile(q *query, file trace.FileID) {
	for _, number := range q.program.Pages {
		if e.set.Pages[number].File == file {
			e.forget(q, number)
		}
	}
}

// forget looks only among q's private pages, so it leaves a shared one alone.
func (e *engine) forget(q *query, number int32) {
	switch f := e.pool.Find(q.bases[trace.Scratch] + bufmgr.Page(number)); {
	case f == bufmgr.NoFrame:
	case e.frames[f].transient && !e.pool.Pinned(f):
		e.drop(f)
	default:
		e.pool.Disown(f)
	}
}

// drop empties an unpinned frame without writing it.
func (e *engine) drop(f bufmgr.Frame) {
	if e.audit != nil {
		e.audit(dropped, f, nil)
	}
	e.cancelCleaning(f)
	e.pool.Drop(f)
	e.frames[f], e.framesFreed = frameState{}, true
}
