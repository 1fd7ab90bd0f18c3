package sim

import (
	"slices"

	"github.com/dbsim/dbsim/bufmgr"
	"github.com/dbsim/dbsim/internal/core/compiled"
	"github.com/dbsim/dbsim/trace"
)

// streams models asynchronous read-ahead, such as PostgreSQL's read streams, where a trace.ReadAhead announces it.
// At each miss it looks through the query's next steps for pages that the pool lacks, and starts their reads.
//
// Such a page takes no frame until its own miss, which then waits only for what is left of the read. So the
// manager sees the same references with and without read-ahead, and many streams cannot pin all of a small pool.
//
// It looks no further than the window of unpacked steps, so a stream drains once in each window.
type streams struct {
	buffer *buffer
	pages  []compiled.Page
	bySlot [][]stream
	reads  []earlyRead // by tag
	free   []int32     // tags
	// coming has the pages whose read has been started, and that no miss has taken yet.
	coming map[bufmgr.Page]int32
}

// stream is one query's reading of one file.
type stream struct {
	file        trace.FileID
	depth, join int     // the most reads under way, and the most pages in each
	started     []int32 // the tags of reads that the query has yet to pass, in order
	next        int     // the first step that has not been looked at
}

type earlyRead struct {
	pages   []bufmgr.Page
	waiting []bufmgr.Frame
	slot    int
	last    int // the step of its last page
	// Its tag is free once both are true.
	arrived, passed bool
}

const noEarlyRead int32 = -1

func newStreams(buffer *buffer, set *compiled.Set, slots int) *streams {
	return &streams{buffer: buffer, pages: set.Pages, bySlot: make([][]stream, slots), coming: map[bufmgr.Page]int32{}}
}

func (s *streams) of(q *query) *stream {
	own := s.bySlot[q.Slot]
	if at := slices.IndexFunc(own, func(t stream) bool { return t.file == q.step.File }); at >= 0 {
		return &own[at]
	}
	return nil
}

// announce carries out a ReadAhead step.
func (s *streams) announce(q *query) {
	t := s.of(q)
	if t == nil {
		own := slices.Grow(s.bySlot[q.Slot], 1)
		own = own[:len(own)+1]
		s.bySlot[q.Slot] = own
		t = &own[len(own)-1]
		*t = stream{file: q.step.File, started: t.started[:0]}
	}
	t.depth, t.join = q.step.ReadAhead()
}

// lookAhead starts reads for q's miss and those after it.
func (s *streams) lookAhead(q *query) {
	t := s.of(q)
	if t == nil || t.depth*t.join == 1 {
		return
	}
	present := q.passed + q.next - 1
	for len(t.started) > 0 && s.reads[t.started[0]].last < present {
		s.pass(t.started[0])
		t.started = slices.Delete(t.started, 0, 1)
	}
	t.next = max(t.next, present)
	for len(t.started) < t.depth {
		tag := s.gather(q, t)
		if tag == noEarlyRead {
			return
		}
		t.started = append(t.started, tag)
		s.submit(q, tag)
	}
}

// gather puts the stream's next missing pages in a read, as far as they are consecutive.
func (s *streams) gather(q *query, t *stream) int32 {
	tag := noEarlyRead
	for ; t.next < q.passed+len(q.steps); t.next++ {
		step := &q.steps[t.next-q.passed]
		if endsLookAhead(step, t.file) {
			break
		}
		if !step.Op.IsReference() || step.File != t.file || step.Fresh {
			continue
		}
		page := q.page(step)
		if _, isComing := s.coming[page]; isComing || s.buffer.pool.Find(page) != bufmgr.NoFrame {
			continue
		}
		if tag == noEarlyRead {
			tag = s.newRead(q)
		}
		r := &s.reads[tag]
		if n := len(r.pages); n > 0 && (n == t.join || !s.areConsecutive(q, r.pages[n-1], step)) {
			break
		}
		r.pages = append(r.pages, page)
		r.last = t.next
		s.coming[page] = tag
	}
	return tag
}

// endsLookAhead is true where the server could not know what it will read next.
func endsLookAhead(step *compiled.Step, file trace.FileID) bool {
	return step.Op == trace.Pause || step.Op == trace.ReadAhead && step.File == file
}

// areConsecutive also looks at the pages' own numbers, since dense ones leave out the pages that no query uses.
func (s *streams) areConsecutive(q *query, before bufmgr.Page, step *compiled.Step) bool {
	return q.page(step) == before+1 && s.pages[step.Page].Number == s.pages[step.Page-1].Number+1
}

func (s *streams) newRead(q *query) int32 {
	if len(s.free) == 0 {
		s.free = append(s.free, int32(len(s.reads)))
		s.reads = append(s.reads, earlyRead{})
	}
	tag := s.free[len(s.free)-1]
	s.free = s.free[:len(s.free)-1]
	r := &s.reads[tag]
	*r = earlyRead{pages: r.pages[:0], waiting: r.waiting[:0], slot: q.Slot}
	return tag
}

func (s *streams) submit(q *query, tag int32) {
	r := &s.reads[tag]
	storage := s.buffer.storage
	if storage.cache == nil {
		q.reads++
	}
	read := transfer{page: r.pages[0], pages: int32(len(r.pages)), kind: pageRead, joined: len(r.pages) > 1}
	_, r.arrived = storage.submit(s, tag, read, 0)
}

// fill loads f from a read that was started early, and reports false if its page has none.
func (s *streams) fill(f bufmgr.Frame, page bufmgr.Page) bool {
	tag, isComing := s.coming[page]
	if !isComing {
		return false
	}
	delete(s.coming, page)
	if r := &s.reads[tag]; !r.arrived {
		r.waiting = append(r.waiting, f)
		s.buffer.frames[f].pendingIO++
	}
	s.buffer.load(f, 0)
	return true
}

// pass forgets a read that its query has gone beyond.
func (s *streams) pass(tag int32) {
	r := &s.reads[tag]
	for _, page := range r.pages {
		if owner, isComing := s.coming[page]; isComing && owner == tag {
			delete(s.coming, page)
		}
	}
	r.passed = true
	s.recycle(tag)
}

func (s *streams) recycle(tag int32) {
	if r := &s.reads[tag]; r.arrived && r.passed {
		s.free = append(s.free, tag)
	}
}

// finish ends the streams of a query that has ended, or must start again.
func (s *streams) finish(q *query) {
	for _, t := range s.bySlot[q.Slot] {
		for _, tag := range t.started {
			s.pass(tag)
		}
	}
	s.bySlot[q.Slot] = s.bySlot[q.Slot][:0]
}

func (s *streams) pagesOf(tag int32) []bufmgr.Page { return s.reads[tag].pages }

func (s *streams) transferStarted(int32, transferKind) {}

func (s *streams) missedCache(tag int32) { s.buffer.scheduler.queries[s.reads[tag].slot].reads++ }

func (s *streams) transferEnded(tag int32, _ transferKind) {
	r := &s.reads[tag]
	r.arrived = true
	for _, f := range r.waiting {
		s.buffer.frames[f].pendingIO--
		s.buffer.load(f, 0)
	}
	s.recycle(tag)
}
