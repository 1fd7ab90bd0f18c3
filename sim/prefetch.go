package sim

import (
	"github.com/dbsim/dbsim/bufmgr"
	"github.com/dbsim/dbsim/internal/core/compiled"
	"github.com/dbsim/dbsim/internal/core/seqrun"
	"github.com/dbsim/dbsim/internal/readahead"
)

// prepurgeDepth is how far down the LRU stack a prepurged page is put. It is the deepest that Hsu, Smith and Young tried.
const prepurgeDepth = 0.75

func (p Prefetch) newReader(pool *bufmgr.Pool) *readahead.Reader {
	if p.Prepurge {
		return readahead.New(pool, p.Depth, prepurgeDepth)
	}
	return readahead.New(pool, p.Depth, readahead.NoPrepurge)
}

// prefetcher finds each query's sequential runs in tables and indexes, and has the
// buffer's reader act on them. It is the readahead.File of the run at hand.
type prefetcher struct {
	buffer     *buffer
	set        *compiled.Set
	private    byKind[bool] // see layout
	depth      int
	queries    []queryRuns // by slot
	prefetched int64       // pages

	query  *query       // that made the reference at hand
	leader bufmgr.Frame // of the read that is being put together
}

type queryRuns struct {
	runs         seqrun.Detector
	privatePages []int32 // that were prefetched; the query itself may never reference them
}

func newPrefetcher(buffer *buffer, set *compiled.Set, layout *layout, depth int) *prefetcher {
	return &prefetcher{buffer: buffer, set: set, private: layout.private, depth: depth, queries: make([]queryRuns, layout.slots)}
}

// follow looks at the reference whose page q has just pinned, and starts any read-ahead that it triggers.
func (p *prefetcher) follow(q *query) {
	p.buffer.reader.Used(q.pinned)
	if !compiled.InDatabase(q.step.Kind) {
		return
	}
	p.query = q
	p.leader = bufmgr.NoFrame
	step := p.queries[q.Slot].runs.Observe(q.step.File, p.set.Pages[q.step.Page].Number)
	if pages := p.buffer.reader.Follow(step, p); pages > 0 {
		p.buffer.noteReader(q, p.leader)
		p.buffer.load(p.leader, int16(pages))
	}
}

func (p *prefetcher) Page(number uint64) (bufmgr.Page, bool) {
	step := p.query.step
	dense, exists := p.set.Near(step.Page, number, seqrun.Backward+p.depth)
	return p.query.bases[step.Kind] + bufmgr.Page(dense), exists
}

func (p *prefetcher) Load(page bufmgr.Page) bool {
	q := p.query
	f := p.buffer.takeFrame(q, p.buffer.refer(q, page, q.step, true), p.leader)
	if f == bufmgr.NoFrame {
		return false
	}
	if p.leader == bufmgr.NoFrame {
		p.leader = f
	}
	p.prefetched++
	q.pendingCPU += p.buffer.copyCPU
	if own := &p.queries[q.Slot]; p.private[q.step.Kind] {
		own.privatePages = append(own.privatePages, int32(page-q.bases[q.step.Kind]))
	}
	return true
}

// finish forgets q's runs, and returns the private pages that were prefetched for it.
func (p *prefetcher) finish(q *query) []int32 {
	own := &p.queries[q.Slot]
	pages := own.privatePages
	own.privatePages = pages[:0]
	own.runs.Reset()
	return pages
}
