package sqlite

import (
	"io"
	"slices"
)

// recorder collects the references of one statement after another.
type recorder struct {
	on bool
	// file is the database, until it is open. Caches made later are for temporary B-trees.
	file   io.ReaderAt
	caches []*cache // by slot; nil where one is gone

	references   []reference
	instructions int64 // since the last reference
}

type reference struct {
	instructions int64
	page         uint32
	slot         uint16 // 0 for the database
	write, fresh bool
	lasting      bool // its cache outlived the statement, as that of TEMP tables does
}

func (r *recorder) add(handle uintptr, pageSize int) {
	c := &cache{handle: handle, recorder: r, buffer: make([]byte, pageSize), held: map[uintptr]use{}}
	if r.file != nil {
		c.file, r.caches = r.file, []*cache{c}
		return
	}
	slot := slices.Index(r.caches, nil)
	if slot < 0 {
		slot, r.caches = len(r.caches), append(r.caches, nil)
	}
	r.caches[slot], c.slot, c.released = c, uint16(slot), map[uint32]uint64{}
}

func (r *recorder) find(handle uintptr) *cache {
	for _, c := range r.caches {
		if c != nil && c.handle == handle {
			return c
		}
	}
	return nil
}

func (r *recorder) remove(c *cache) { r.caches[c.slot] = nil }

// reference records one, and returns its position.
func (r *recorder) reference(slot uint16, page uint32) int {
	r.references = append(r.references, reference{instructions: r.instructions, page: page, slot: slot})
	r.instructions = 0
	return len(r.references) - 1
}

func (r *recorder) markWrite(position int, fresh bool) {
	r.references[position].write, r.references[position].fresh = true, fresh
}

// execution is what was recorded of one statement. It is valid until the next.
type execution struct {
	references []reference
	last       int64 // instructions after the last reference
}

func (r *recorder) record(run func() error) (execution, error) {
	r.on, r.references, r.instructions = true, r.references[:0], 0
	err := run()
	r.on = false
	for _, c := range r.caches {
		if c == nil {
			continue
		}
		const many = 256
		if c.settleFrom(0); len(r.references) > many { // a map that has grown stays slow to go through
			c.held = map[uintptr]use{}
		}
	}
	for i := range r.references {
		r.references[i].lasting = r.caches[r.references[i].slot] != nil
	}
	return execution{r.references, r.instructions}, err
}
