package bufmgr

import "github.com/dbsim/dbsim/param"

func init() {
	Register(Spec{
		Name: "sim", Summary: "simulates LRU, FIFO and RAND beside the pool, and follows the one that has lately missed least",
		Params: []param.Spec{{
			Name: "period", Help: "references between choices of a rule, as a multiple of the pool", Kind: param.Number, Default: "10", Max: 1e6,
		}},
		Memory: func(frames, pages int64, _ param.Values) int64 {
			const rules, lists = 3, 4 // LRU and FIFO each order the real frames and a shadow's
			return (1+rules*frameBytes+lists*linkBytes)*frames + rules*entryBytes*pages
		},
		New: func(pool *Pool, params param.Values) Manager {
			m := &simulating{unread: make(unread, pool.Frames()), period: max(1, pool.share(params["period"].Float()))}
			for _, name := range []string{"lru", "fifo", "rand"} {
				m.rules = append(m.rules, newSimulatedRule(pool, name))
			}
			return m
		},
	})
}

// simulating is SIM (Thorington and Irwin 1972; Chou 1985, section 3.1.1.2), over the
// three rules that Chou names. Of rules that did equally well, the earlier takes over.
type simulating struct {
	unread
	rules              []simulatedRule
	current            int
	references, period int
}

type simulatedRule struct {
	Manager       // orders the real frames, on duty or not
	shadow  *Pool // holds what the pool would under this rule alone
	misses  int
}

func newSimulatedRule(pool *Pool, name string) simulatedRule {
	spec, err := Lookup(name)
	if err != nil {
		panic(err)
	}
	shadow, err := NewPool(PoolConfig{Frames: pool.Frames(), Pages: len(pool.table), Manager: spec, Seed: pool.Random().Uint64()})
	if err != nil {
		panic(err)
	}
	return simulatedRule{Manager: spec.New(pool, nil), shadow: shadow}
}

func (m *simulating) Hit(f Frame, r *Ref) {
	for i := range m.rules {
		m.rules[i].Hit(f, r)
	}
	if m.reuses(f, r) > 0 {
		m.simulate(r)
	}
}

func (m *simulating) Load(f Frame, r *Ref) {
	for i := range m.rules {
		m.rules[i].Load(f, r)
	}
	m.unread[f] = r.Ahead
	m.simulate(r)
}

func (m *simulating) Drop(f Frame) {
	for i := range m.rules {
		m.rules[i].Drop(f)
	}
}

func (m *simulating) Victim(r *Ref) Frame {
	f := m.rules[m.current].Victim(r)
	for i := range m.rules {
		if i != m.current {
			m.rules[i].Drop(f)
		}
	}
	return f
}

func (m *simulating) simulate(r *Ref) {
	for i := range m.rules {
		rule := &m.rules[i]
		// Nothing disowns a shadow's pages, so the frame may hold one of an earlier copy of the database.
		if f := rule.shadow.Find(r.Page); f != NoFrame && rule.shadow.Page(f) == r.Page {
			rule.shadow.manager.Hit(f, r)
		} else {
			rule.misses++
			rule.shadow.Fault(r)
		}
	}
	m.references++
	if m.references == m.period {
		m.chooseRule()
	}
}

func (m *simulating) chooseRule() {
	m.current, m.references = 0, 0
	for i := range m.rules {
		if m.rules[i].misses < m.rules[m.current].misses {
			m.current = i
		}
	}
	for i := range m.rules {
		m.rules[i].misses = 0
	}
}
