package sim

import (
	"fmt"

	"github.com/dbsim/dbsim/bufmgr"
	"github.com/dbsim/dbsim/internal/core/compiled"
	"github.com/dbsim/dbsim/trace"
)

// maxPageNumbers keeps the page table within 2 GiB.
const maxPageNumbers = 1 << 29

// byKind holds a value for each kind of file. Its size is a power of two, so that indexing by kind%8 needs no
// bounds check.
type byKind[T bool | bufmgr.Page] [8]T

// layout numbers all pages of a run from 0 without gaps, so that the page table can be an array and not a hash
// table. It gives ranges to the shared copies of the database, each slot's private files, and each slot's update
// set, in that order. A private file is one that only the slot's present query can see.
type layout struct {
	copies       int // shared ones
	pages        int // of one copy
	firstPrivate int // the first page of the workload that can be private
	room         int // the pages of one copy that do not exist yet
	updates      int // the size of the largest update set
	slots        int
	private      byKind[bool]
	// transient pages are dropped when their query is done with them, and written only to free their frames.
	transient byKind[bool]
}

func newLayout(c Config, set *compiled.Set) (layout, error) {
	l := layout{pages: len(set.Pages), firstPrivate: set.DatabasePages, slots: c.slots()}
	switch {
	case c.Sharing == FullSharing:
		l.copies = 1
	case c.Sharing == HalfSharing:
		l.copies = (c.slots() + 1) / 2
	case c.FixedCopies:
		l.copies = c.slots()
	default:
		l.firstPrivate = 0
	}
	for _, pages := range set.Room {
		l.room += pages
	}
	unshared := l.copies == 0
	ownFiles := unshared || c.PrivateTemporaries || c.Writes.DropTemporaries
	l.private = byKind[bool]{trace.Table: unshared, trace.Index: unshared, trace.Resource: unshared, trace.Result: ownFiles, trace.Temporary: ownFiles, trace.Scratch: true}
	l.transient = byKind[bool]{trace.Temporary: c.Writes.DropTemporaries, trace.Scratch: true}
	for _, t := range set.Types {
		for i := range t.Outlines {
			l.updates = max(l.updates, c.updateFrames(&t.Outlines[i]))
		}
	}
	if l.size() > maxPageNumbers {
		return l, fmt.Errorf("%d queries over copies of %d pages make %d pages in all, and the limit is %d; lower ncq or raise the sharing",
			c.slots(), l.pages, l.size(), maxPageNumbers)
	}
	return l, nil
}

func (l *layout) privateStart(slot int) int { return l.copies*l.pages + slot*(l.pages-l.firstPrivate) }
func (l *layout) updateStart(slot int) int  { return l.privateStart(l.slots) + slot*l.updates }
func (l *layout) size() int                 { return l.updateStart(l.slots) }

// fitsIn reports whether there is a shared database, and so many pages hold all its copies before they grow.
func (l *layout) fitsIn(pages int) bool {
	return l.privateStart(0) > 0 && l.privateStart(0)-l.copies*l.room <= pages
}

// bases returns what to add to a page's number in the workload to get its
// identity in the pool. The serial number keeps private pages apart from those
// of the slot's earlier queries.
func (l *layout) bases(slot, sharedCopy int, serial uint32) (bases byKind[bufmgr.Page]) {
	shared := bufmgr.Page(sharedCopy * l.pages)
	own := ownPage(l.privateStart(slot)-l.firstPrivate, serial)
	for kind := range bases {
		bases[kind] = shared
		if l.private[kind] {
			bases[kind] = own
		}
	}
	return bases
}

func ownPage(number int, serial uint32) bufmgr.Page {
	return bufmgr.Page(serial)<<32 | bufmgr.Page(number)
}
