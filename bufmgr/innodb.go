package bufmgr

import (
	"math"
	"time"

	"github.com/dbsim/dbsim/param"
)

func init() {
	Register(Spec{
		Name: "innodb", Aliases: []string{"midpoint-lru"},
		Summary: "InnoDB's LRU: pages enter at a midpoint, and move to the front only if used again after a delay",
		Params: []param.Spec{
			{Name: "old", Help: "share of the list behind the midpoint (innodb_old_blocks_pct)", Kind: param.Fraction, Default: "37%", Min: 0.05, Max: 0.95},
			{Name: "old_time", Help: "clock time from a page's first use until a use makes it young (innodb_old_blocks_time)", Kind: param.Duration, Default: "1s"},
		},
		Memory: perFrame(segmentsBytes + 16),
		New: func(pool *Pool, params param.Values) Manager {
			ratio := int(params["old"].Float() * oldRatioUnit)
			return &innoDB{
				segments: newSegments(pool, 2), pages: make([]innoPage, pool.Frames()), oldRatio: ratio,
				oldTime: params["old_time"].Duration(), nearFront: int64(pool.Frames()) * int64(oldRatioUnit-ratio) / (4 * oldRatioUnit),
			}
		},
	})
}

// innoDB is the midpoint insertion LRU of MySQL 8 (buf0lru.cc, and
// buf_page_peek_if_too_old in buf0buf.ic). As there, nothing moves before the
// first eviction, and a page in the first quarter of the young part is left alone.
//
// InnoDB lets the midpoint drift by 20 pages and has none in a list under 512.
// Here it is exact and always there, so that a small pool is a scale model.
// Read-ahead and the page cleaner are no part of the policy.
type innoDB struct {
	segments
	pages     []innoPage // by frame
	oldRatio  int
	oldTime   time.Duration
	evictions int64
	nearFront int64 // evictions for which a page made young is taken to be near the front
}

type innoPage struct {
	firstUse  time.Duration
	madeYoung int64 // the count of evictions then
}

const (
	oldPart uint8 = iota
	youngPart

	oldRatioUnit = 1024
	notUsedYet   = time.Duration(math.MinInt64)
)

func (m *innoDB) Hit(f Frame, r *Ref) {
	page := &m.pages[f]
	if page.firstUse == notUsedYet {
		page.firstUse = r.Time
	}
	due := m.evictions >= page.madeYoung+m.nearFront
	if m.segment[f] == oldPart && m.oldTime > 0 {
		due = r.Time-page.firstUse >= m.oldTime
	}
	if due && m.evictions > 0 {
		page.madeYoung = m.evictions
		m.move(youngPart, f)
		m.placeMidpoint()
	}
}

func (m *innoDB) Load(f Frame, r *Ref) {
	if r.Fresh && !r.Ahead { // buf_page_create
		m.pages[f] = innoPage{firstUse: r.Time, madeYoung: m.evictions}
		m.push(youngPart, f)
		m.placeMidpoint()
		return
	}
	m.pages[f] = innoPage{firstUse: notUsedYet}
	m.push(oldPart, f)
	m.placeMidpoint()
	if !r.Ahead {
		m.Hit(f, r)
	}
}

func (m *innoDB) Victim(*Ref) Frame {
	m.evictions++
	return m.take(oldPart)
}

// placeMidpoint moves the boundary; the order of the whole list stays as it is.
func (m *innoDB) placeMidpoint() {
	old := max(1, int(int64(m.tracked())*int64(m.oldRatio)/oldRatioUnit))
	for m.size(oldPart) < old {
		m.move(oldPart, m.lists[youngPart].Front())
	}
	for m.size(oldPart) > old {
		m.moveToFront(youngPart, m.lists[oldPart].Back())
	}
}
