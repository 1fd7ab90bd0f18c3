package sqlite

import (
	"encoding/binary"
	"fmt"
	"slices"
	"sort"
	"strings"
	"time"

	"github.com/dbsim/dbsim/internal/capture"
	"github.com/dbsim/dbsim/internal/capture/sqltext"
	"github.com/dbsim/dbsim/trace"
)

// history keeps statements in about 5 bytes a reference, and makes events of them when asked.
type history struct {
	costs   costs
	entries []entry
	chunks  [][]byte // no statement spans two
	eras    []era
	times   []time.Duration // by statement, if they were measured

	forms   []form
	formIDs map[form]uint32
	names   catalog
	others  []trace.FileID // the files of pages that no map has: see fileOfOthers
	shape   []byte
	current capture.Statement
}

type entry struct {
	chunk, offset, form uint32
	idle, commits       bool
}

type form struct{ name, shape string }

// era is statements whose pages have the owners that one map gives them, or failing that, the map from after them.
type era struct {
	end           int
	before, after *pageMap
}

// The flags of a packed reference. Above them are its instructions.
const (
	isWrite = 1 << iota
	isFresh
	hasSlot  // the slot follows the page, with lasting as its lowest bit
	flagBits = iota
)

func (h *history) add(statement sqltext.Statement, txn uint64, done execution) {
	const chunkBytes = 1 << 20
	last := len(h.chunks) - 1
	if last < 0 || len(h.chunks[last]) > chunkBytes-4096 {
		last, h.chunks = last+1, append(h.chunks, make([]byte, 0, chunkBytes))
	}
	b := h.chunks[last]
	h.entries = append(h.entries, entry{chunk: uint32(last), offset: uint32(len(b)), form: h.formOf(statement), idle: len(done.references) == 0})
	for _, n := range [...]uint64{txn, uint64(done.last), uint64(len(done.references))} {
		b = binary.AppendUvarint(b, n)
	}
	for _, r := range done.references {
		b = binary.AppendUvarint(b, uint64(r.instructions)<<flagBits|flag(r.write, isWrite)|flag(r.fresh, isFresh)|flag(r.slot > 0, hasSlot))
		if b = binary.AppendUvarint(b, uint64(r.page)); r.slot > 0 {
			b = binary.AppendUvarint(b, uint64(r.slot)<<1|flag(r.lasting, 1))
			h.fileOfOthers(r)
		}
	}
	h.chunks[last] = b
}

func flag(isSet bool, value uint64) uint64 {
	if isSet {
		return value
	}
	return 0
}

func (h *history) formOf(statement sqltext.Statement) uint32 {
	h.shape = sqltext.AppendShape(h.shape[:0], statement.Text)
	id, known := h.formIDs[form{statement.Name, string(h.shape)}]
	if !known {
		f := form{strings.Clone(statement.Name), string(h.shape)}
		id, h.formIDs[f], h.forms = uint32(len(h.forms)), uint32(len(h.forms)), append(h.forms, f)
	}
	return id
}

// endEra settles the owners for the statements since the last call.
func (h *history) endEra(before, after *pageMap) {
	if last := len(h.eras) - 1; last >= 0 && h.eras[last].before == before && h.eras[last].after == after {
		h.eras = h.eras[:last]
	}
	h.eras = append(h.eras, era{len(h.entries), before, after})
}

// fileOfOthers names the file of a page outside the database's B-trees.
func (h *history) fileOfOthers(r reference) trace.FileID {
	kind := int(r.slot) + 1
	if r.slot == 0 {
		kind = 0
	} else if r.lasting {
		kind = 1
	}
	for next := len(h.others); next <= kind; next++ {
		switch next {
		case 0:
			h.others = append(h.others, h.names.id("(free list and pointer map)", trace.Table))
		case 1:
			h.others = append(h.others, h.names.id("(temp tables)", trace.Temporary))
		default:
			h.others = append(h.others, h.names.id(fmt.Sprintf("(temporary b-tree %d)", next-1), trace.Scratch))
		}
	}
	return h.others[kind]
}

// files lists all that any event can name.
func (h *history) files() []trace.File {
	h.fileOfOthers(reference{})
	return h.names.files
}

func (h *history) Len() int { return len(h.entries) }

func (h *history) Outline(i int) capture.Outline {
	f := h.forms[h.entries[i].form]
	return capture.Outline{Name: f.name, Shape: f.shape, Idle: h.entries[i].idle}
}

func (h *history) At(i int) (*capture.Statement, error) {
	entry, era := h.entries[i], h.eras[sort.Search(len(h.eras), func(at int) bool { return h.eras[at].end > i })]
	b := h.chunks[entry.chunk][entry.offset:]
	next := func() uint64 {
		n, size := binary.Uvarint(b)
		b = b[size:]
		return n
	}
	txn, last, count := next(), next(), next()
	events := slices.Grow(h.current.Events[:0], int(count))
	for range count {
		head := next()
		r := reference{page: uint32(next())}
		if head&hasSlot != 0 {
			slot := next()
			r.slot, r.lasting = uint16(slot>>1), slot&1 != 0
		}
		o := h.ownerOf(r, era)
		events = append(events, trace.Event{
			Op: trace.Op(flag(head&isWrite != 0, uint64(trace.Write))), File: o.file, Page: uint64(r.page), Height: o.height,
			Fresh: head&isFresh != 0, Txn: txn, CPU: h.costs.reference + time.Duration(head>>flagBits)*h.costs.instruction,
		})
	}
	h.current = capture.Statement{
		Name: h.forms[entry.form].name, Events: events, Commits: entry.commits, Misses: -1,
		LastCPU: h.costs.statement + time.Duration(last)*h.costs.instruction,
	}
	if h.times != nil {
		stretch(&h.current, h.times[i])
	}
	return &h.current, nil
}

func (h *history) ownerOf(r reference, e era) owner {
	if r.slot == 0 {
		if o := e.before.owner(r.page); o.known {
			return o
		}
		if o := e.after.owner(r.page); o.known {
			return o
		}
	}
	return owner{file: h.fileOfOthers(r)}
}
