// Package pageindex gives each page of a trace a dense number, in order of
// first use, so that everything after it can use arrays in place of maps.
//
// Ids that are small and close together, as most page numbers are, index an array.
// The rest go to a table with open addressing, at most half full, which takes 32
// to 64 bytes a page. A large index misses the processor's cache on most look-ups,
// so [Index.Numbers] touches a whole batch's entries before it needs any, and the
// misses overlap.
package pageindex

import (
	"iter"
	"math"
	"math/bits"

	"github.com/dbsim/dbsim/internal/core/cpucache"
	"github.com/dbsim/dbsim/trace"
)

// None is the number of an event that is no reference, or of a page never seen.
const None = -1

const (
	firstSlots = 128
	sparsest   = 8   // entries of the array for each page in it; beyond that a slot is smaller
	lookAhead  = 256 // slots touched at once; they must stay in the cache until used
)

// Key identifies a page.
type Key struct {
	Page uint64
	File trace.FileID
}

// Index numbers pages from 0. The zero Index is empty and ready.
type Index struct {
	direct  []int32 // the ranks of the first file's lowest pages, by id
	slots   []slot  // all others
	hashed  int
	shift   uint8 // a hash's top bits pick the slot, so growing walks both tables in order
	length  int32
	touched int32 // keeps the compiler from dropping the loads that run ahead
}

type slot struct {
	page uint64
	file trace.FileID
	rank int32 // the number plus one, so that zeroed memory is empty
}

// hash mixes twice: one multiplication leaves ids at some strides in a few clusters.
func hash(file trace.FileID, page uint64) uint64 {
	h := (page + uint64(file)*0xd6e8feb86659fd93) * 0x9e3779b97f4a7c15
	return (h ^ h>>32) * 0xbf58476d1ce4e5b9
}

// Len returns the number of distinct pages so far.
func (x *Index) Len() int { return int(x.length) }

// Reset empties the index. It keeps its tables, unless clearing them would cost far more than filling them did.
func (x *Index) Reset() {
	if x.length == 0 {
		return
	}
	if 4*len(x.direct)+16*len(x.slots) > max(16*firstSlots, 512*x.Len()) { // in bytes
		*x = Index{}
	}
	clear(x.direct)
	clear(x.slots)
	x.hashed, x.length = 0, 0
}

// Find returns the number of a page, or None if it has none yet.
func (x *Index) Find(file trace.FileID, page uint64) int32 {
	switch {
	case x.isDirect(file, page):
		return x.direct[page] - 1
	case x.slots == nil:
		return None
	}
	return x.probe(file, page).rank - 1
}

// Number returns the number of a page, giving it the next one if it is new.
func (x *Index) Number(file trace.FileID, page uint64) int32 {
	switch {
	case x.isDirect(file, page):
		if rank := x.direct[page]; rank != 0 {
			return rank - 1
		}
	case x.slots != nil:
		s := x.probe(file, page)
		if s.rank == 0 && x.hashed < len(x.slots)/2 && x.length < math.MaxInt32 { // spares add its second probe
			x.hashed, x.length = x.hashed+1, x.length+1
			s.page, s.file, s.rank = page, file, x.length
		}
		if s.rank != 0 {
			return s.rank - 1
		}
	}
	return x.add(file, page)
}

// Expect starts to fetch what Number will read for a page.
func (x *Index) Expect(file trace.FileID, page uint64) {
	if x.isDirect(file, page) {
		cpucache.Fetch(&x.direct[page])
	} else if x.slots != nil {
		cpucache.Fetch(&x.slots[x.home(file, page)])
	}
}

// Numbers appends one number for each event of the batch: its page's, or None
// for an event that is no reference. It is much faster than calling Number.
func (x *Index) Numbers(numbers []int32, batch []trace.Event) []int32 {
	if x.slots == nil {
		x.grow()
	}
	for ; len(batch) > 0; batch = batch[min(lookAhead, len(batch)):] {
		events := batch[:min(lookAhead, len(batch))]
		x.touch(events)
		for i := range events {
			e, number := &events[i], int32(None)
			if e.Op.IsReference() {
				if x.isDirect(e.File, e.Page) {
					number = x.direct[e.Page] - 1
				} else {
					number = x.probe(e.File, e.Page).rank - 1
				}
				if number == None {
					number = x.add(e.File, e.Page)
				}
			}
			numbers = append(numbers, number)
		}
	}
	return numbers
}

// touch brings the events' entries into the cache. The last loop is kept
// short, so that the processor has as many loads under way as it can.
func (x *Index) touch(events []trace.Event) {
	var entries [lookAhead]*int32
	for i := range events {
		if e := &events[i]; x.isDirect(e.File, e.Page) {
			entries[i] = &x.direct[e.Page]
		} else {
			entries[i] = &x.slots[x.home(e.File, e.Page)].rank
		}
	}
	touched := int32(0)
	for _, entry := range entries[:len(events)] {
		touched += *entry
	}
	x.touched = touched
}

// All yields every page with its number, in no useful order.
func (x *Index) All() iter.Seq2[int32, Key] {
	return func(yield func(int32, Key) bool) {
		for page, rank := range x.direct {
			if rank != 0 && !yield(rank-1, Key{Page: uint64(page)}) {
				return
			}
		}
		for _, s := range x.slots {
			if s.rank != 0 && !yield(s.rank-1, Key{Page: s.page, File: s.file}) {
				return
			}
		}
	}
}

func (x *Index) isDirect(file trace.FileID, page uint64) bool {
	return page < uint64(len(x.direct)) && file == 0
}

func (x *Index) home(file trace.FileID, page uint64) uint64 {
	return hash(file, page) >> (x.shift & 63)
}

// probe returns the slot that holds the page, or else the empty one where it belongs.
func (x *Index) probe(file trace.FileID, page uint64) *slot {
	for at := x.home(file, page); ; at = (at + 1) & uint64(len(x.slots)-1) {
		if s := &x.slots[at]; s.page == page && s.file == file || s.rank == 0 {
			return s
		}
	}
}

func (x *Index) add(file trace.FileID, page uint64) int32 {
	if x.length == math.MaxInt32 {
		panic("pageindex: more than 2^31 distinct pages") // the tables alone have 8 GiB or more by now
	}
	if !x.isDirect(file, page) && x.hashed >= len(x.slots)/2 {
		x.grow()
	}
	if x.length++; x.isDirect(file, page) {
		x.direct[page] = x.length
	} else {
		*x.probe(file, page) = slot{page: page, file: file, rank: x.length}
		x.hashed++
	}
	return x.length - 1
}

// grow makes room in the hash table, first moving to the array as many pages as it can hold densely.
func (x *Index) grow() {
	x.widenDirect()
	old := x.slots
	x.slots = make([]slot, max(firstSlots, 1<<bits.Len(uint(2*x.hashed))))
	x.shift = uint8(64 - bits.TrailingZeros(uint(len(x.slots))))
	for _, s := range old {
		if s.rank != 0 && !x.isDirect(s.file, s.page) {
			*x.probe(s.file, s.page) = s
		}
	}
}

func (x *Index) widenDirect() {
	var byWidth [65]int // hashed pages of the first file, by the bits in their ids
	for _, s := range x.slots {
		if s.rank != 0 && s.file == 0 {
			byWidth[bits.Len64(s.page)]++
		}
	}
	size, within := 0, x.Len()-x.hashed
	for width, pages := range byWidth[:31] {
		if within += pages; pages > 0 && within >= 1<<width/sparsest {
			size, x.hashed = 1<<width, x.Len()-within
		}
	}
	if size == 0 {
		return
	}
	narrow := x.direct
	x.direct = make([]int32, size)
	copy(x.direct, narrow)
	for _, s := range x.slots {
		if s.rank != 0 && x.isDirect(s.file, s.page) {
			x.direct[s.page] = s.rank
		}
	}
}
