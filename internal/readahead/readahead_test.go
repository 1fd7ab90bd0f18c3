package readahead

import (
	"slices"
	"testing"

	"github.com/dbsim/dbsim/bufmgr"
	"github.com/dbsim/dbsim/internal/core/seqrun"
)

// scan is a file of so many pages, read through a reader in a pool under LRU.
type scan struct {
	*Reader
	runs   seqrun.Detector
	pages  uint64
	loaded []bufmgr.Page // ahead
}

func newScan(t *testing.T, pages uint64, frames, prefetch int, prepurge float64) *scan {
	lru, err := bufmgr.Lookup("lru")
	if err != nil {
		t.Fatal(err)
	}
	pool, err := bufmgr.NewPool(bufmgr.PoolConfig{Frames: frames, Manager: lru})
	if err != nil {
		t.Fatal(err)
	}
	return &scan{Reader: New(pool, prefetch, prepurge), pages: pages}
}

func (s *scan) Page(number uint64) (bufmgr.Page, bool) { return bufmgr.Page(number), number < s.pages }

func (s *scan) Load(page bufmgr.Page) bool {
	s.Fault(&bufmgr.Ref{Page: page, Ahead: true})
	s.loaded = append(s.loaded, page)
	return true
}

// read references the pages from first to last, and returns the length of the last prefetch.
func (s *scan) read(first, last uint64) (transfer int) {
	for number := first; number <= last; number++ {
		ref := &bufmgr.Ref{Page: bufmgr.Page(number)}
		if f := s.pool.Find(ref.Page); f == bufmgr.NoFrame {
			s.Fault(ref)
		} else {
			s.pool.Manager().Hit(f, ref)
			s.Used(f)
		}
		transfer = s.Follow(s.runs.Observe(0, number), s)
	}
	return transfer
}

func TestATransferPassesOverResidentPagesAndStopsAtTheEndOfTheFile(t *testing.T) {
	s := newScan(t, 21, 100, 8, NoPrepurge)
	s.Fault(&bufmgr.Ref{Page: 18})
	if transfer := s.read(0, 15); transfer != 5 || !slices.Equal(s.loaded, []bufmgr.Page{16, 17, 19, 20}) {
		t.Errorf("loaded %v in a transfer of %d pages", s.loaded, transfer)
	}
}

func TestAPageLeftBehindGoesAtTheLoadThatItsDepthSays(t *testing.T) {
	for depth, loads := range map[float64]uint64{0.75: 25, 0.9: 10, 1: 1} {
		s := newScan(t, 1000, 100, 0, depth)
		for page := range bufmgr.Page(100) {
			s.Fault(&bufmgr.Ref{Page: 5000 + page})
		}
		s.read(0, 15+loads-1) // page 14 is the first that is left behind, once 15 is loaded
		before := s.pool.Find(14)
		s.read(15+loads, 15+loads)
		if before == bufmgr.NoFrame || s.pool.Find(bufmgr.Page(15+loads)) != before {
			t.Errorf("depth %v: load %d did not take the frame of page 14", depth, loads)
		}
	}
}

func TestAPageThatIsUsedAgainIsSpared(t *testing.T) {
	s := newScan(t, 1000, 20, 0, 1)
	s.read(0, 16)
	s.read(14, 14)
	s.read(17, 22)
	if s.pool.Find(14) == bufmgr.NoFrame || s.pool.Find(15) != bufmgr.NoFrame {
		t.Error("want page 14 kept, and 15 purged")
	}
}
