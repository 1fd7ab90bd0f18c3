package sim

import (
	"github.com/dbsim/dbsim/bufmgr"
	"github.com/dbsim/dbsim/internal/core/compiled"
	"github.com/dbsim/dbsim/internal/core/seqrun"
)

// prefetcher reads ahead of each query's sequential runs, and purges behind them.
type prefetcher struct {
	buffer     *buffer
	set        *compiled.Set
	private    byKind[bool] // see layout
	settings   Prefetch
	queries    []readAhead // by slot
	wanted     []uint64    // room for the pages of one prefetch
	prefetched int64       // pages
}

type readAhead struct {
	runs         seqrun.Detector
	privatePages []int32 // that were prefetched; the query itself may never reference them
}

func newPrefetcher(buffer *buffer, set *compiled.Set, layout *layout, settings Prefetch) *prefetcher {
	return &prefetcher{buffer: buffer, set: set, private: layout.private, settings: settings, queries: make([]readAhead, layout.slots)}
}

// finish forgets q's runs, and returns the private pages that were prefetched for it.
func (p *prefetcher) finish(q *query) []int32 {
	own := &p.queries[q.Slot]
	pages := own.privatePages
	own.privatePages = pages[:0]
	own.runs.Reset()
	return pages
}

// follow prefetches and prepurges for the run that the step's page belongs to.
func (p *prefetcher) follow(q *query, step *compiled.Step) {
	if !compiled.InDatabase(step.Kind) {
		return
	}
	b, own, depth := p.buffer, &p.queries[q.Slot], p.settings.Depth
	run := own.runs.Observe(step.File, p.set.Pages[step.Page].Number)
	// locate returns the dense number of a page near the step's, and its frame.
	locate := func(page uint64) (number int32, f bufmgr.Frame, exists bool) {
		if number, exists = p.set.Near(step.Page, page, seqrun.Backward+depth); !exists {
			return 0, bufmgr.NoFrame, false
		}
		return number, b.pool.Find(q.bases[step.Kind] + bufmgr.Page(number)), true
	}
	if page, ok := run.Prepurge(); ok && p.settings.Prepurge {
		if _, f, _ := locate(page); f != bufmgr.NoFrame && !b.pool.Pinned(f) && !b.pool.Dirty(f) {
			b.drop(f)
		}
	}
	p.wanted = run.Prefetch(p.wanted[:0], depth, func(page uint64) bool {
		_, f, _ := locate(page)
		return f != bufmgr.NoFrame
	})
	leader, span := bufmgr.NoFrame, int32(0)
	for _, page := range p.wanted {
		number, _, exists := locate(page)
		if !exists { // past the end of the file
			break
		}
		f := b.takeFrame(q, b.refer(q, q.bases[step.Kind]+bufmgr.Page(number), step, true), leader)
		if f == bufmgr.NoFrame { // a prefetch never waits for a frame
			break
		}
		if leader == bufmgr.NoFrame {
			leader = f
		}
		span = int32(page-p.wanted[0]) + 1 // the transfer passes over resident pages in between
		p.prefetched++
		if p.private[step.Kind] {
			own.privatePages = append(own.privatePages, number)
		}
	}
	if leader != bufmgr.NoFrame {
		b.load(leader, span)
	}
}
