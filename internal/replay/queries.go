package replay

import (
	"errors"
	"fmt"

	"github.com/dbsim/dbsim/bufmgr"
	"github.com/dbsim/dbsim/trace"
)

// queries runs a trace's queries one at a time. References outside any query,
// as in a trace that marks none, make a query of their own.
type queries struct {
	query     bufmgr.Query
	running   bool
	follower  bufmgr.Follower // the manager, if it is one
	allocator bufmgr.Allocator
	// needed is the largest demand so far, and neediest the query that made it. Once
	// it is beyond the pool, only demands are followed, so that the refusal can name the largest.
	needed   int
	neediest string
}

var (
	errNoHints  = errors.New("needs hints (hot set sizes, and files opened with a locality set), which this trace lacks")
	errUnopened = errors.New("needs a hint for every reference, but this trace uses a file that it has not opened")
)

type tooSmall struct {
	needed int
	query  string
}

func (e tooSmall) Error() string {
	if e.query == "" {
		return fmt.Sprintf("needs at least %d frames for the sets that this trace asks for", e.needed)
	}
	return fmt.Sprintf("needs at least %d frames for the sets of query %.60q", e.needed, e.query)
}

func newQueries(pool *bufmgr.Pool) (q queries) {
	q.follower, _ = pool.Manager().(bufmgr.Follower)
	q.allocator, _ = pool.Manager().(bufmgr.Allocator)
	return q
}

func (q *queries) isOpen(instance uint16) bool {
	return int(instance) < len(q.query.Open) && q.query.Open[instance] != nil
}

func (p *player) follow(c *chunk, m mark) {
	if p.cpuPerReference == 0 {
		p.query.CPU += m.cpu
	}
	switch m.op {
	case trace.Begin:
		p.end()
		p.begin(*c.queries[m.number])
	case trace.End:
		p.end()
	case trace.Open:
		p.open(m.instance, c.hints[m.number])
	case trace.Close:
		p.close(m.instance)
	case runGrew:
		if p.sequential != nil && p.playable() {
			p.sequential.follow(&c.runs[m.number], c.ahead)
		}
	}
}

func (p *player) ensureStarted() {
	if !p.running {
		p.begin(trace.QueryInfo{})
	}
}

func (p *player) begin(info trace.QueryInfo) {
	p.query.QueryInfo, p.running = info, true
	if p.admits() {
		p.allocator.Activate(&p.query)
	}
}

func (p *player) end() {
	if p.running && p.follower != nil && p.playable() {
		p.follower.Deactivate(&p.query, true)
	}
	p.earlierCPU += p.query.CPU
	p.query, p.running = bufmgr.Query{Open: p.query.Open[:0]}, false
}

func (p *player) open(instance uint16, hint *trace.Hint) {
	p.ensureStarted()
	p.close(instance)
	for len(p.query.Open) <= int(instance) {
		p.query.Open = append(p.query.Open, nil)
	}
	if p.query.Open[instance] = hint; p.admits() {
		p.allocator.Open(&p.query, instance)
		p.query.Opening = true
		p.allocator.Extra(&p.query)
		p.query.Opening = false
	}
}

func (p *player) close(instance uint16) {
	if p.isOpen(instance) {
		if p.query.Open[instance] = nil; p.follower != nil && p.playable() {
			p.follower.Close(&p.query, instance)
		}
	}
}

// admits reports whether there is an allocator, and the query as it stands fits its pool.
func (p *player) admits() bool {
	if p.allocator == nil {
		return false
	}
	if demand := p.allocator.Demand(&p.query); demand > p.needed {
		p.needed, p.neediest = demand, p.query.Name
	}
	return p.playable()
}
