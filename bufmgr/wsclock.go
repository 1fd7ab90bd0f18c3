package bufmgr

import (
	"cmp"
	"math"
	"time"

	"github.com/dbsim/dbsim/param"
)

func init() {
	Register(Spec{
		Name: "wsclock", Summary: "a clock that evicts pages that have left their query's working set", FoldsRepeats: true,
		Params: []param.Spec{windowParam, {
			Name: "patience", Help: "working-set pages that the hand passes before it evicts the least recently used of them",
			Kind: param.Count, Default: "64", Min: 1,
		}},
		Memory: perFrame(32),
		New: func(pool *Pool, params param.Values) Manager {
			return &wsClock{
				pool: pool, hand: newHand(pool), pages: make([]wsClockPage, pool.Frames()),
				window: params[windowParam.Name].Duration(), patience: params["patience"].Int(),
			}
		},
	})
}

// wsClock is WSCLOCK (Carr and Hennessy 1981). The hand stamps a used page with
// the virtual time of the query that last used it. An unused page is replaceable
// once that query has run for a window since, or has stopped; if it is dirty it
// is written, and the hand goes on.
//
// Where the paper suspends a task after a fruitless round, this takes the page
// that has gone unused longest, and leaves load control to the experiment.
type wsClock struct {
	pool     *Pool
	hand     hand
	pages    []wsClockPage    // by frame
	stops    numbered[uint32] // by slot: how often a query there was deactivated
	window   time.Duration
	patience int
}

type wsClockPage struct {
	user  *Query
	stamp time.Duration
	stops uint32 // of the user's slot, at the last use
	slot  int32
	used  bool
}

func (m *wsClock) Hit(f Frame, r *Ref) {
	q := r.Query
	m.pages[f] = wsClockPage{user: q, slot: int32(q.Slot), stops: *m.stops.at(q.Slot), used: true}
}

func (m *wsClock) Load(f Frame, r *Ref)        { m.Hit(f, r) }
func (*wsClock) Drop(Frame)                    {}
func (*wsClock) Close(*Query, uint16)          {}
func (m *wsClock) Deactivate(q *Query, _ bool) { *m.stops.at(q.Slot)++ }

func (m *wsClock) Victim(*Ref) Frame {
	stalest := NoFrame
	longest := time.Duration(-1)
	for passed, step := 0, 0; passed < m.patience && step < 2*len(m.pages); step++ {
		f := m.hand.next()
		page := &m.pages[f]
		idle, window := time.Duration(math.MaxInt64), time.Duration(0)
		if page.stops == *m.stops[page.slot] {
			if page.used {
				page.used = false
				page.stamp = page.user.CPU
				continue
			}
			idle = page.user.CPU - page.stamp
			window = cmp.Or(m.window, page.user.Window, fallbackWindow)
		}
		switch {
		case m.pool.Pinned(f):
		case idle <= window:
			passed++
			if idle > longest {
				stalest = f
				longest = idle
			}
		case m.pool.Dirty(f):
			m.pool.Clean(f, true)
		default:
			return f
		}
	}
	return stalest // NoFrame if the writes have pinned every candidate
}
