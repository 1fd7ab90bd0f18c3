package fromtrace

import (
	"encoding/binary"

	"github.com/dbsim/dbsim/internal/core/chunked"
	"github.com/dbsim/dbsim/internal/core/pageindex"
)

// transactions holds a whole trace, packed, since any of its transactions may go on later.
type transactions struct {
	numbers pageindex.Index     // in the order in which they start
	sizes   chunked.List[int64] // in bytes, by number
	chunks  [][]byte            // each step behind the number of its transaction

	sorted []byte // the steps, by transaction
	taken  int    // transactions
}

func (t *transactions) add(txn uint64, s *step) {
	const chunkBytes, mostForStep = 1 << 16, 5 * binary.MaxVarintLen64
	number := int(t.numbers.Number(0, txn))
	if number == t.sizes.Len() {
		t.sizes.Append(0)
	}
	if len(t.chunks) == 0 || len(t.chunks[len(t.chunks)-1]) > chunkBytes-mostForStep {
		t.chunks = append(t.chunks, make([]byte, 0, chunkBytes))
	}
	chunk := &t.chunks[len(t.chunks)-1]
	numbered := binary.AppendUvarint(*chunk, uint64(number))
	*chunk = s.pack(numbered)
	*t.sizes.At(number) += int64(len(*chunk) - len(numbered))
}

// sort follows the last add. It turns each size into the place where its transaction ends.
func (t *transactions) sort() {
	t.numbers = pageindex.Index{}
	total := int64(0)
	for number := range t.sizes.Len() {
		size := t.sizes.At(number)
		*size, total = total, total+*size
	}
	t.sorted = make([]byte, total)
	for i, chunk := range t.chunks {
		for len(chunk) > 0 {
			number, size := binary.Uvarint(chunk)
			rest, end := new(step).unpack(chunk[size:]), t.sizes.At(int(number))
			*end += int64(copy(t.sorted[*end:], chunk[size:len(chunk)-len(rest)]))
			chunk = rest
		}
		t.chunks[i] = nil
	}
}

func (t *transactions) hasMore() bool { return t.taken < t.sizes.Len() }

// moveNextInto adds the steps of the next transaction to a query.
func (t *transactions) moveNextInto(q *query) {
	start := int64(0)
	if t.taken > 0 {
		start = *t.sizes.At(t.taken - 1)
	}
	for rest := t.sorted[start:*t.sizes.At(t.taken)]; len(rest) > 0; {
		s := q.push()
		rest = s.unpack(rest)
		q.note(s, nil)
	}
	if t.taken++; !t.hasMore() {
		*t = transactions{}
	}
}
