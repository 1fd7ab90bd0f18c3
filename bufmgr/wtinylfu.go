package bufmgr

import (
	"math"

	"github.com/dbsim/dbsim/param"
)

func init() {
	Register(Spec{
		Name: "w-tinylfu", Aliases: []string{"wtinylfu", "tinylfu"}, FoldsRepeats: true,
		Summary: "a page moves from a small LRU window to the main part only if it is used more often than the page that it would evict",
		Params: []param.Spec{
			{Name: "window", Help: "share of the pool for new pages, at least one frame", Kind: param.Fraction, Default: "1%"},
			{Name: "protected", Help: "share of the main part for pages that were hit there", Kind: param.Fraction, Default: "80%"},
			{Name: "period", Help: "uses counted before all counts are halved, as a multiple of the pool", Kind: param.Count, Default: "10", Min: 1, Max: 100},
			{Name: "max_count", Help: "highest count of a page's uses", Kind: param.Count, Default: "15", Min: 1, Max: math.MaxInt32},
		},
		Memory: func(frames, pages int64, params param.Values) int64 {
			return (segmentsBytes+1+4)*frames + ghostMemory(frames, pages, float64(params["period"].Int()), 4)
		},
		New: func(pool *Pool, params param.Values) Manager {
			main := min(pool.share(1-params["window"].Float()), pool.Frames()-1)
			return &windowTinyLFU{
				segments: newSegments(pool, 3), unread: make(unread, pool.Frames()),
				windowLimit: pool.Frames() - main, protectedLimit: int(params["protected"].Float() * float64(main)),
				uses: fadingCounts{
					ghosts: ghosts{pool: pool}, resident: make([]int32, pool.Frames()),
					period: params["period"].Int() * pool.Frames(), most: int32(params["max_count"].Int()),
				},
			}
		},
	})
}

// windowTinyLFU is W-TinyLFU (Einziger, Friedman and Manes 2017), with a fixed
// window. The main part is a segmented LRU: a page enters on probation, and a hit
// protects it. At a miss the window's oldest page meets the oldest on probation,
// and the one with fewer uses goes; the window's page loses a tie.
type windowTinyLFU struct {
	segments
	unread
	uses                        fadingCounts
	windowLimit, protectedLimit int
}

const (
	onProbation uint8 = iota
	protected
	inWindow
)

func (m *windowTinyLFU) Hit(f Frame, r *Ref) {
	reuses := m.reuses(f, r)
	for range reuses {
		m.uses.raise(&m.uses.resident[f])
	}
	if m.segment[f] != onProbation || reuses == 0 {
		m.move(m.segment[f], f)
		return
	}
	m.move(protected, f)
	if m.size(protected) > m.protectedLimit {
		m.move(onProbation, m.lists[protected].Front())
	}
}

func (m *windowTinyLFU) Victim(r *Ref) Frame {
	m.uses.miss(r.Page)
	victim := m.oldest(onProbation)
	if victim == NoFrame {
		victim = m.oldest(protected)
	}
	if candidate := m.oldest(inWindow); victim == NoFrame ||
		candidate != NoFrame && m.size(inWindow) >= m.windowLimit && m.uses.resident[candidate] <= m.uses.resident[victim] {
		victim = candidate
	}
	m.remove(victim)
	m.uses.evict(victim)
	return victim
}

// Load lets the window overflow with pinned pages, since they could not be evicted if they lost.
func (m *windowTinyLFU) Load(f Frame, r *Ref) {
	m.uses.load(f, r.Page)
	for m.size(inWindow) >= m.windowLimit && m.oldest(inWindow) != NoFrame {
		m.move(onProbation, m.oldest(inWindow))
	}
	m.unread[f] = r.Ahead
	m.push(inWindow, f)
}

// fadingCounts counts the recent uses of pages, evicted ones too. It is exact where
// TinyLFU has a sketch, so that no result depends on how pages are numbered.
// The counts add up to less than period, which therefore bounds the ghosts.
type fadingCounts struct {
	ghosts            ghosts
	resident, evicted []int32 // by frame, and by ghost
	missed            int32   // of the page that is faulting
	faulting          bool
	counted, period   int
	most              int32
}

func (c *fadingCounts) raise(count *int32) {
	if *count == c.most {
		return
	}
	*count++
	c.counted++
	if c.counted == c.period {
		c.halve()
	}
}

func (c *fadingCounts) halve() {
	c.counted /= 2
	c.missed /= 2
	for f := range c.resident {
		c.resident[f] /= 2
	}
	for g := c.ghosts.lists[0].Front(); g != noGhost; {
		next := c.ghosts.links.Next(g)
		c.evicted[g] /= 2
		if c.evicted[g] == 0 {
			c.ghosts.remove(g)
		}
		g = next
	}
}

// miss counts a fault once, whether Victim or Load is the first to hear of it.
func (c *fadingCounts) miss(page Page) {
	if c.faulting {
		return
	}
	c.faulting = true
	c.missed = 0
	if g := c.ghosts.recall(page); g != noGhost {
		c.missed = c.evicted[g]
		c.ghosts.remove(g)
	}
	c.raise(&c.missed)
}

func (c *fadingCounts) load(f Frame, page Page) {
	c.miss(page)
	c.resident[f] = c.missed
	c.faulting = false
}

func (c *fadingCounts) evict(f Frame) {
	if c.resident[f] == 0 {
		return
	}
	g := c.ghosts.add(0, f)
	if int(g) == len(c.evicted) {
		c.evicted = append(c.evicted, 0)
	}
	c.evicted[g] = c.resident[f]
}
