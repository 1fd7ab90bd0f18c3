package sqlite

import (
	"hash/maphash"
	"io"
)

// cache follows one of SQLite's page caches for a recorder. SQLite does not say whether a
// fetch is for writing, so the page's contents are compared when it is next fetched or let go.
type cache struct {
	handle   uintptr
	recorder *recorder
	buffer   []byte // a page long
	held     map[uintptr]use

	// The database has a file to tell what a page holds before SQLite has read it.
	file io.ReaderAt
	// readAhead is the page that buffer has from the file for the fetch under way, or 0.
	readAhead uint32
	// Any other cache has a slot from 1 up, and the sums that its pages had when they were let go.
	slot     uint16
	released map[uint32]uint64
}

// use is the latest reference to a page that SQLite holds.
type use struct {
	reference int
	key       uint32
	sum       uint64
	isNew     bool
}

var seed = maphash.MakeSeed()

func (c *cache) sum(page uintptr) uint64 { return maphash.Bytes(seed, contents(page, len(c.buffer))) }

func (c *cache) fetched(page uintptr, key uint32, wasCached bool) {
	next := use{key: key}
	if !wasCached {
		next.sum, next.isNew = c.stored(key)
	} else {
		next.sum = c.sum(page)
		if last, isHeld := c.held[page]; isHeld {
			c.settle(page, last, next.sum)
		}
	}
	next.reference = c.recorder.reference(c.slot, key)
	c.held[page] = next
}

// stored returns the sum of a page that is not cached.
func (c *cache) stored(key uint32) (sum uint64, isNew bool) {
	if c.file == nil {
		sum, known := c.released[key]
		return sum, !known
	}
	n, _ := c.file.ReadAt(c.buffer, int64(key-1)*int64(len(c.buffer))) // SQLite meets any error next, and reports it
	if n == len(c.buffer) {
		c.readAhead = key
	}
	return maphash.Bytes(seed, c.buffer), n == 0
}

// settle marks the latest reference to a page as a write if the page has changed since.
func (c *cache) settle(page uintptr, u use, sum uint64) {
	if u.isNew || sum != u.sum {
		c.recorder.markWrite(u.reference, u.isNew)
	}
	if delete(c.held, page); c.file == nil {
		c.released[u.key] = sum
	}
}

func (c *cache) letGo(page uintptr) {
	if u, isHeld := c.held[page]; isHeld {
		c.settle(page, u, c.sum(page))
	}
}

// settleFrom settles the held pages from a page number up.
func (c *cache) settleFrom(first uint32) {
	for page, u := range c.held {
		if u.key >= first {
			c.settle(page, u, c.sum(page))
		}
	}
}

// moved gives a page another number, which is a write whatever it holds.
func (c *cache) moved(page uintptr, key uint32) {
	if u, isHeld := c.held[page]; isHeld {
		c.recorder.markWrite(u.reference, u.isNew)
		u.key = key
		c.held[page] = u
	}
}
