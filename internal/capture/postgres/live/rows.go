package live

import (
	"github.com/dbsim/dbsim/internal/capture/postgres"
	"github.com/dbsim/dbsim/internal/capture/postgres/probe"
	"github.com/dbsim/dbsim/trace"
)

// version is the place of one version of a row.
type version struct {
	table postgres.Relation
	place probe.RowPlace
}

// attempt is an attempt to lock a row. It may come to nothing, as under SKIP LOCKED, so it counts once the row's page is dirtied.
type attempt struct {
	version
	mode trace.LockMode
}

func (a attempt) isOn(page probe.Page) bool {
	return a.place.Line != 0 && a.table == forkOf(page).Relation && a.place.Block() == page.Block && page.Fork == 0
}

// lockModes is indexed by the server's LockTupleMode.
var lockModes = [...]trace.LockMode{trace.KeyShare, trace.Share, trace.Update, trace.Exclusive}

// move is an update or a delete, which has no new version. One of the two places is free once its transaction has ended.
type move struct{ from, to version }

// rowNumbers gives each row a number that follows it from version to version.
// To bound its memory it forgets a row after a million others have been taken.
type rowNumbers struct {
	recent, older map[version]uint32
	count         uint32
}

func (r *rowNumbers) of(v version) uint32 {
	number := r.recent[v]
	if number == 0 {
		if number = r.older[v]; number == 0 {
			r.count++
			number = r.count
		}
		r.set(v, number)
	}
	return number
}

func (r *rowNumbers) set(v version, number uint32) {
	const generation = 1 << 20
	if r.recent == nil || len(r.recent) == generation {
		r.recent, r.older = map[version]uint32{}, r.recent
	}
	r.recent[v] = number
}

// settle forgets the versions that are dead, since other rows will be put in their places.
func (r *rowNumbers) settle(moves []move, committed bool) {
	for _, m := range moves {
		dead := m.to
		if committed {
			dead = m.from
		}
		delete(r.recent, dead)
		delete(r.older, dead)
	}
}
