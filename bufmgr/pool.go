package bufmgr

import (
	"fmt"
	"math/rand/v2"

	"github.com/dbsim/dbsim/internal/core/rng"
	"github.com/dbsim/dbsim/internal/input/usererr"
	"github.com/dbsim/dbsim/param"
	"github.com/dbsim/dbsim/trace"
)

// Pool is a buffer pool under one manager. It holds no data and has no clock: it only knows which page is in which
// frame, and which frames are pinned or dirty. That is all that replay and the timed simulator have in common.
//
// Managers use the methods in this file. Those in mechanism.go change what the pool holds, and are for harnesses.
type Pool struct {
	manager        Manager
	frames         []frame
	table          []entry // by dense page number
	faultEntry     entry   // what the table had for the page that is faulting
	held           int     // entries of the table that are in use
	used           int     // frames that have ever held a page; they are taken in order
	empty          []Frame // those of them that were dropped
	reusesDisowned bool    // before it asks for a victim; see Spec.Hoards
	disowned       []Frame // kept only then; some may have been reused since
	pinned         int
	recycler       recycler      // the manager, if it is one
	expecter       expecter      // likewise
	cleanListener  cleanListener // likewise
	expected       [2][ExpectEvery]int32
	filePages      func(trace.FileID) uint64
	random         *rand.Rand
	clean          func(f Frame, urgent bool)
}

// recycler is a manager that may name a victim while frames are still empty.
type recycler interface {
	// recycle is asked first at every fault, and may return NoFrame.
	recycle(r *Ref) Frame
}

// cleanListener is a manager that sets dirty pages aside, and so is told when one has been written.
type cleanListener interface{ written(f Frame) }

// entry is a page-table entry: a frame's number plus one, 0 for an absent page, or the bitwise complement of the
// page's ghost. Ghosts share the table so that a miss finds its ghost without a second CPU cache miss.
type entry int32

type frame struct {
	page   Page
	pins   int32
	full   bool
	listed bool // the table has its page
	dirty  bool
}

// PoolConfig is what [NewPool] needs.
type PoolConfig struct {
	Frames int
	// Pages is the number of dense page numbers, if known. The page table grows as needed.
	Pages   int
	Manager Spec
	Params  map[string]string // those left out take their defaults
	Seed    uint64
	// Clean carries out [Pool.Clean], and must keep its promises. If it is nil, pages become clean at once.
	Clean func(f Frame, urgent bool)
	// FilePages returns the size of a file, or 0 if it is unknown. It may be nil.
	FilePages func(trace.FileID) uint64
}

// NewPool makes an empty pool. It refuses a manager that has only part of [Allocator] or [Follower].
func NewPool(config PoolConfig) (*Pool, error) {
	if config.Frames < 1 {
		return nil, fmt.Errorf("a pool needs at least one frame, not %d", config.Frames)
	}
	params, err := param.Resolve(config.Manager.Params, config.Params)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", config.Manager.Name, err)
	}
	p := &Pool{
		frames:         make([]frame, config.Frames),
		table:          make([]entry, config.Pages),
		filePages:      config.FilePages,
		reusesDisowned: config.Manager.Hoards,
		random:         rng.New(config.Seed, "replacement"),
		clean:          config.Clean,
	}
	if p.clean == nil {
		p.clean = func(f Frame, _ bool) { p.SetDirty(f, false) }
	}
	if p.filePages == nil {
		p.filePages = func(trace.FileID) uint64 { return 0 }
	}
	p.manager = config.Manager.New(p, params)
	if err := checkMethods(p.manager); err != nil {
		return nil, usererr.Errorf("the manager %s %w", config.Manager.Name, err)
	}
	p.recycler, _ = p.manager.(recycler)
	p.expecter, _ = p.manager.(expecter)
	p.cleanListener, _ = p.manager.(cleanListener)
	return p, nil
}

// Frames returns the size of the pool.
func (p *Pool) Frames() int { return len(p.frames) }

// Resident returns the number of frames that hold a page.
func (p *Pool) Resident() int { return p.used - len(p.empty) }

// Held returns the number of pages that a reference would find: those resident and not disowned.
func (p *Pool) Held() int { return p.held }

// Page returns the page in f.
func (p *Pool) Page(f Frame) Page { return p.frames[f].page }

// Pinned reports whether f is in use or in I/O, and so cannot be a victim.
func (p *Pool) Pinned(f Frame) bool { return p.frames[f].pins > 0 }

// Dirty reports whether f differs from the disk.
func (p *Pool) Dirty(f Frame) bool { return p.frames[f].dirty }

// Random returns the manager's own stream of random numbers.
func (p *Pool) Random() *rand.Rand { return p.random }

// Clean asks for f to be written if it is dirty.
//
// An urgent write is always made, whatever the page. When Clean returns, the frame
// is either clean or pinned until the write is over. So Victim may answer NoFrame
// after an urgent Clean, and will be asked again.
//
// Any other write is only advice. It waits until the disk would idle, and is skipped
// for a page that is to be dropped when its query ends. A manager must not wait for it.
func (p *Pool) Clean(f Frame, urgent bool) {
	if p.frames[f].dirty {
		p.clean(f, urgent)
	}
}
