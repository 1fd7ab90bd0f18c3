package trace

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"math/bits"
	"strings"

	"github.com/dbsim/dbsim/internal/input/compressed"
	"github.com/dbsim/dbsim/internal/input/untidy"
)

// cache2kFormat is the cache2k benchmark's run of big-endian 32-bit keys, read as unsigned.
var cache2kFormat = format{
	name:       "cache2k",
	extensions: []string{".cache2k", ".trc.bin"},
	binary:     true,
	matches: func(in *input, named bool) bool {
		// Caffeine's copies end in .trace, as do many files that are something else.
		p, ok := shownPacking(in.head, named, strings.HasSuffix(compressed.TrimExtension(in.Name), ".trace"))
		if ok = ok && p == cache2kPacking; ok {
			in.notePacking(p)
		}
		return ok
	},
	open: func(in *input) (Source, error) { return cache2kPacking.open(in), nil },
}

// keysFormat is a run of unsigned keys of any one width and byte order.
var keysFormat = format{
	name:   "keys",
	binary: true,
	takes:  []string{"key_bytes", "byte_order"},
	matches: func(in *input, _ bool) bool {
		_, ok := shownPacking(in.head, false, false)
		return ok
	},
	open: openKeys,
}

const bigEndian, littleEndian = "big", "little"

// packing is how keys are laid out.
type packing struct {
	size  int
	order string
}

var cache2kPacking = packing{4, bigEndian}

func (p packing) String() string { return fmt.Sprintf("%s-endian keys of %d bytes", p.order, p.size) }

// notePacking is for keys that were not described in full, since nothing in such a file marks it.
func (in *input) notePacking(p packing) {
	in.Notef("it is taken for %v; if it is something else, set %s and %s", p, untidy.Option("key_bytes"), untidy.Option("byte_order"))
}

func openKeys(in *input) (Source, error) {
	p := packing{in.options.KeyBytes, in.options.ByteOrder}
	if p.size != 0 && p.order != "" {
		return p.open(in), nil
	}
	if p.size == 0 {
		shown, ok := shownPacking(in.head, false, true)
		if !ok {
			return nil, in.Ask("cannot tell how wide its keys are", in.packingAnswers()...)
		}
		p = packing{shown.size, cmp.Or(p.order, shown.order)}
	}
	p.order = cmp.Or(p.order, shownOrder(in.head, p.size), bigEndian)
	in.notePacking(p)
	return p.open(in), nil
}

func (in *input) packingAnswers() (answers []untidy.Answer) {
	for _, size := range []int{4, 8, 2} {
		for _, order := range []string{bigEndian, littleEndian} {
			if cmp.Or(in.options.ByteOrder, order) == order {
				answers = append(answers, untidy.AnswerOf(packing{size, order}.String(), "key_bytes", fmt.Sprint(size), "byte_order", order))
			}
		}
	}
	return answers
}

func (p packing) open(in *input) Source {
	return &recordSource{in: in, size: p.size, decode: func(batch []Event, records []byte) (int, error) {
		p.decode(batch, records)
		return len(batch), nil
	}}
}

// decode has a loop of its own for cache2k, whose traces are long.
func (p packing) decode(batch []Event, records []byte) {
	if p == cache2kPacking {
		for i := range batch {
			batch[i] = Event{Page: uint64(binary.BigEndian.Uint32(records[i*4:]))}
		}
		return
	}
	isBig := p.order == bigEndian
	for i := range batch {
		batch[i] = Event{Page: keyAt(records, i, p.size, isBig)}
	}
}

func keyAt(records []byte, i, size int, isBig bool) uint64 {
	key := field{i * size, size}.read(records)
	if isBig {
		return bits.ReverseBytes64(key) >> (64 - 8*size)
	}
	return key
}

// keys returns those that are whole in head.
func (p packing) keys(head []byte) []uint64 {
	keys, isBig := make([]uint64, len(head)/p.size), p.order == bigEndian
	for i := range keys {
		keys[i] = keyAt(head, i, p.size, isBig)
	}
	return keys
}
