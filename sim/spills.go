package sim

import "github.com/dbsim/dbsim/bufmgr"

// spills puts the I/O of temporary files on the disks, past the pool and the page cache. The kernel writes such files
// back and reads them ahead, so a query waits only while the disks are far behind. Its other waits are in its trace, as delays.
type spills struct {
	storage   *storage
	scheduler *scheduler

	underWay  int
	submitted bufmgr.Page // the transfers so far, by which they are striped
	throttled queryList
}

const (
	pagesPerSpillTransfer = 32
	mostSpillTransfers    = 16
)

// begin carries out a Spill step.
func (s *spills) begin(q *query) {
	read, written := q.step.Spill()
	s.submit(read, pageRead)
	s.submit(written, pageWrite)
	if s.underWay > mostSpillTransfers {
		q.waitsOutsidePool = true
		s.scheduler.await(q, &s.throttled, forWrite)
	}
}

func (s *spills) submit(pages int, kind transferKind) {
	for ; pages > 0; pages -= pagesPerSpillTransfer {
		s.storage.submitBelowCache(s, transfer{page: s.submitted, pages: int32(min(pages, pagesPerSpillTransfer)), kind: kind})
		s.submitted++
		s.underWay++
	}
}

func (s *spills) transferEnded(int32, transferKind) {
	s.underWay--
	for s.underWay <= mostSpillTransfers && s.throttled.Len() > 0 {
		q := s.scheduler.first(&s.throttled)
		q.waitsOutsidePool = false
		s.scheduler.wake(q)
	}
}

func (s *spills) pagesOf(int32) []bufmgr.Page         { return nil }
func (s *spills) transferStarted(int32, transferKind) {}
func (s *spills) missedCache(int32)                   {}
