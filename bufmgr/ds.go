package bufmgr

import "github.com/dbsim/dbsim/param"

func init() {
	Register(Spec{
		Name: "ds", Aliases: []string{"domain-separation", "reiter"}, UsesStructure: true, FoldsRepeats: true,
		Summary: "domain separation: an LRU domain for each upper level of the indexes, and one for leaves and data",
		Params: []param.Spec{levelsParam, {
			Name: "share", Help: "share of the pool for each upper level, at least one frame; leaves and data get the rest",
			Kind: param.Fraction, Default: "10%",
		}},
		Memory: perFrame(segmentsBytes),
		New: func(pool *Pool, params param.Values) Manager {
			return &domainSeparation{newDomains(pool, params), max(1, pool.share(params["share"].Float()))}
		},
	})
}

var levelsParam = param.Spec{
	Name: "levels", Help: "index levels above the leaves that are kept apart; higher ones join the last",
	Kind: param.Count, Default: "2", Min: 1, Max: 8,
}

// domains is an LRU list for each type of page, numbered by height above the
// leaves, which share theirs with the data. It has every method of a Manager except Victim.
type domains struct {
	segments
	top uint8
}

func newDomains(pool *Pool, params param.Values) domains {
	levels := params[levelsParam.Name].Int()
	return domains{newSegments(pool, levels+1), uint8(levels)}
}

func (m *domains) domainOf(r *Ref) uint8 { return min(r.Height, m.top) }
func (m *domains) Hit(f Frame, _ *Ref)   { m.move(m.segment[f], f) }
func (m *domains) Load(f Frame, r *Ref)  { m.push(m.domainOf(r), f) }

// domainSeparation is Reiter's algorithm (1976; Chou 1985, section 3.2.1). A page
// replaces one of its own domain, and borrows from another only if all of those
// are pinned. Frames that a domain has not yet needed are on loan until it does.
type domainSeparation struct {
	domains
	levelQuota int
}

func (m *domainSeparation) Victim(r *Ref) Frame {
	own := m.domainOf(r)
	if m.size(own) < m.quota(own) {
		for domain := range m.top + 1 {
			if m.size(domain) > m.quota(domain) {
				return m.take(domain)
			}
		}
	}
	return m.take(own)
}

func (m *domainSeparation) quota(domain uint8) int {
	if domain > 0 {
		return m.levelQuota
	}
	return max(1, m.pool.Frames()-int(m.top)*m.levelQuota)
}
