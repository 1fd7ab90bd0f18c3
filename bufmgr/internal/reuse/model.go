// Package reuse learns from past references what a page is worth keeping, and how
// many frames a query needs. It serves the manager "learned".
//
// Pages fall into classes by the type of the query that used them last, their file
// and how often they have been used. After each use a page waits for the next, and
// the ages at which a class's waits end, its reuse times, make its miss curve. The curve's steepest
// slope from a page's age onwards, in reads saved for each tick in a frame, is the
// page's worth. A loop, a scan and a hot index differ only in their curves.
//
// A tick is a move from one page of a file to another, and an execution is one run of a query.
// Uses by the execution that used a page last are counted apart from those by
// others, because they cease when it ends.
package reuse

import (
	"math/bits"
	"slices"

	"github.com/dbsim/dbsim/trace"
)

// Profile stands for the use of one file by one type of query, or by any type.
type Profile uint16

// Class is the pages that share a curve: those of one profile at one stage.
type Class uint16

// A page is at stage 0 while it is the latest that an execution has used in its
// file. After that its stage grows with the logarithm of its uses.
const stages = 8

// MostUses is where the count of a page's uses stops making a difference.
const MostUses = 1<<(stages-3) + 1

// Current is the class of a page that an execution has not moved on from.
func (p Profile) Current() Class { return Class(p) * stages }

// Left is the class of a page that an execution has moved on from, after 1 to [MostUses] uses.
func (p Profile) Left(uses uint8) Class { return p.Current() + 1 + Class(bits.Len8(uses-1)) }

// Profile returns the profile that the class belongs to.
func (c Class) Profile() Profile { return Profile(c / stages) }

// IsCurrent reports whether c came from [Profile.Current].
func (c Class) IsCurrent() bool { return c%stages == 0 }

// These bound the model's memory.
const (
	fileProfiles = 256 // files whose numbers differ by this share one
	typeProfiles = 768
	// MostBytes is what it holds with all its profiles in use.
	MostBytes = (fileProfiles + typeProfiles) * 19 << 10
)

// Model holds the miss curves of all classes. Their number is bounded, so that a workload with many files or types
// shares curves and does not run out of memory.
type Model struct {
	profiles []*profile
	families [fileProfiles]family
	ofType   map[typeAndFile]Profile
	spare    []Profile
	crowded  bool // a type was refused a profile since the last update
}

type profile struct {
	curves [stages]curve
	key    typeAndFile // of a type's profile
}

type typeAndFile struct {
	queryType string
	file      trace.FileID
}

// family is the profiles of one file. The general one learns from all of them, and
// stands in for the others where they know little.
type family struct {
	exists  bool
	general Profile
	special []Profile
}

// NewModel returns a model that knows nothing.
func NewModel() *Model { return &Model{ofType: map[typeAndFile]Profile{}} }

func (m *Model) curve(c Class) *curve { return &m.profiles[c/stages].curves[c%stages] }

// Classes returns the number of classes that there is room for at present.
func (m *Model) Classes() int { return len(m.profiles) * stages }

// OfFile returns the profile of a file under any type of query.
func (m *Model) OfFile(file trace.FileID) Profile {
	f := &m.families[file%fileProfiles]
	if !f.exists {
		f.exists = true
		f.general = m.add()
		m.updateFamily(f, bands)
	}
	return f.general
}

// OfType returns the profile of a file under one type of query, or else the file's own if there is no room.
func (m *Model) OfType(queryType string, file trace.FileID) Profile {
	key := typeAndFile{queryType, file}
	if p, known := m.ofType[key]; known {
		return p
	}
	general := m.OfFile(file)
	if len(m.ofType) == typeProfiles {
		m.crowded = true
		return general
	}
	p := m.add()
	f := &m.families[file%fileProfiles]
	for stage := range stages {
		m.profiles[p].curves[stage].worth = m.profiles[general].curves[stage].worth
	}
	m.profiles[p].key = key
	m.ofType[key] = p
	f.special = append(f.special, p)
	return p
}

func (m *Model) add() Profile {
	last := len(m.spare) - 1
	if last < 0 {
		m.profiles = append(m.profiles, new(profile))
		return Profile(len(m.profiles) - 1)
	}
	p := m.spare[last]
	m.spare = m.spare[:last]
	*m.profiles[p] = profile{}
	return p
}

// retire gives up a type's profile if no page is waiting in it, and reports whether it did.
func (m *Model) retire(p Profile) bool {
	for stage := range stages {
		if !m.profiles[p].curves[stage].isIdle() {
			return false
		}
	}
	delete(m.ofType, m.profiles[p].key)
	m.spare = append(m.spare, p)
	return true
}

// Ended records a wait that is over.
func (m *Model) Ended(c Class, age int64, outcome Outcome) { m.curve(c).ended[bandOf(age)][outcome]++ }

// Waiting records a wait that is under way. Call it for each, just before Update.
func (m *Model) Waiting(c Class, age int64) { m.curve(c).waiting[bandOf(age)]++ }

// Update learns from what was recorded since the last one. No age may exceed the given one before the next.
func (m *Model) Update(oldest int64) {
	for i := range m.families {
		if f := &m.families[i]; f.exists {
			m.updateFamily(f, bandOf(oldest)+1)
			if m.crowded {
				f.special = slices.DeleteFunc(f.special, m.retire)
			}
		}
	}
	m.crowded = false
}

func (m *Model) updateFamily(f *family, used int) {
	var one, all period
	var general, special chances
	for stage := range stages {
		parent := &m.profiles[f.general].curves[stage]
		parent.endPeriod(used, &all)
		for _, p := range f.special {
			c := &m.profiles[p].curves[stage]
			c.endPeriod(used, &one)
			c.learn(used, &one)
			all.add(used, &one)
		}
		parent.learn(used, &all)
		if stage <= 1 {
			parent.defaultPrior(used, &general)
		}
		parent.estimate(used, &general, &general) // at ages that it has not seen, a stage is like the one before
		parent.computeWorth(used, &general)
		for _, p := range f.special {
			c := &m.profiles[p].curves[stage]
			c.estimate(used, &general, &special)
			c.computeWorth(used, &special)
		}
	}
}

// Worth returns the worth of a page, given whether the execution that used it last still runs.
func (m *Model) Worth(c Class, age int64, running bool) Worth {
	if running {
		return m.curve(c).worth[bandOf(age)][stillRuns]
	}
	return m.curve(c).worth[bandOf(age)][over]
}

// Cost returns the ticks in a frame that a hit at this age takes. It includes
// those of the pages that are kept in vain, since nobody knows which will be hit.
func (m *Model) Cost(c Class, age int64) float64 {
	worth := &m.curve(c).worth
	band := bandOf(age)
	atMiddle := 1 / min(worth[0][stillRuns], worth[band][stillRuns]).readsPerTick()
	return atMiddle * float64(age) / middle(band)
}

// ChangedAgain records whether a changed page that was left in this class was changed again before it left the pool.
func (m *Model) ChangedAgain(c Class, again bool) {
	const remembered = 64
	vote := float32(-1)
	if again {
		vote = 1
	}
	m.curve(c).changedAgain += (vote - m.curve(c).changedAgain) / remembered
}

// SeldomChangedAgain reports whether most such pages were not, of late.
func (m *Model) SeldomChangedAgain(c Class) bool { return m.curve(c).changedAgain < 0 }
