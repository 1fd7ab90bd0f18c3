package bufmgr

import "github.com/dbsim/dbsim/param"

func init() {
	Register(Spec{
		Name: "lru-k", Aliases: []string{"lruk"}, Summary: "evicts the page whose K-th last use is oldest",
		Params: []param.Spec{
			{Name: "k", Help: "uses remembered for each page; 1 gives lru", Kind: param.Count, Default: "2", Min: 1, Max: 16},
			{Name: "correlated", Help: "a use within so many references of the last one counts as the same use", Kind: param.Count, Default: "0", Max: 1000},
			{Name: "history", Help: "evicted pages remembered, as a multiple of the pool", Kind: param.Number, Default: "2", Max: 1e6},
		},
		Memory: func(frames, pages int64, params param.Values) int64 {
			times := 8 * int64(params["k"].Int())
			return (rankingBytes+1+8+int64(growth*float64(times)))*frames + ghostMemory(frames, pages, params["history"].Float(), times)
		},
		New: func(pool *Pool, params param.Values) Manager {
			return &lruK{
				ranking: newRanking(pool), unread: make(unread, pool.Frames()), ghosts: ghosts{pool: pool},
				lastUse: make([]int64, pool.Frames()), resident: useTimes{k: params["k"].Int()}, evicted: useTimes{k: params["k"].Int()},
				correlated: int64(params["correlated"].Int()), ghostLimit: pool.share(params["history"].Float()),
			}
		},
	})
}

// lruK is LRU-K (O'Neil, O'Neil and Weikum 1993), with time counted in
// references. Pages with fewer than K known uses go first, in LRU order. A burst
// of correlated uses shrinks to a point, and its page is spared while it may go on.
type lruK struct {
	ranking
	unread
	ghosts            ghosts
	resident, evicted useTimes // by frame, and by ghost
	lastUse           []int64  // by frame, correlated uses included
	correlated        int64
	ghostLimit        int
}

// useTimes holds the times of each page's last k uses, newest first; 0 is unknown.
type useTimes struct {
	times []int64
	k     int
}

func (u *useTimes) of(number int) []int64 {
	if end := (number + 1) * u.k; end > len(u.times) {
		u.times = append(u.times, make([]int64, end-len(u.times))...)
	}
	return u.times[number*u.k:][:u.k]
}

func (m *lruK) Hit(f Frame, r *Ref) {
	now := m.tick()
	times := m.resident.of(int(f))
	if m.reuses(f, r) == 0 {
		times[0] = now
	} else if now-m.lastUse[f] > m.correlated {
		record(times, now, m.lastUse[f]-times[0])
	}
	m.lastUse[f] = now
	m.rerank(f, rank{times[len(times)-1], now})
}

func (m *lruK) Load(f Frame, r *Ref) {
	now := m.tick()
	times := m.resident.of(int(f))
	clear(times)
	if g := m.ghosts.recall(r.Page); g != noGhost {
		copy(times, m.evicted.of(int(g)))
		m.ghosts.remove(g)
	}
	m.ghosts.trim(0, m.ghostLimit)
	record(times, now, 0)
	m.lastUse[f] = now
	m.unread[f] = r.Ahead
	m.add(f, rank{times[len(times)-1], now})
}

// record adds a use, and moves the earlier ones on by the length of the burst that has ended.
func record(times []int64, now, burst int64) {
	for i := len(times) - 1; i > 0; i-- {
		times[i] = times[i-1]
		if times[i] != 0 {
			times[i] += burst
		}
	}
	times[0] = now
}

func (m *lruK) Victim(*Ref) Frame {
	f := m.lowest(0, func(f Frame) bool { return m.pool.Pinned(f) || m.ticks-m.lastUse[f] < m.correlated })
	if f == NoFrame {
		f = m.lowest(0, m.pool.Pinned)
	}
	m.Drop(f)
	copy(m.evicted.of(int(m.ghosts.add(0, f))), m.resident.of(int(f)))
	return f
}
