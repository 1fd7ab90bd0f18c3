package trace

import (
	"errors"
	"io"

	"github.com/dbsim/dbsim/internal/input/usererr"
)

// recordSource reads a binary format whose records have one size and are one reference each.
type recordSource struct {
	in     *input
	size   int
	fields Fields
	// decode fills the batch from as many records. If one is wrong, it
	// returns how many came before it, and the cause.
	decode func(batch []Event, records []byte) (int, error)
	offset int64
}

func (s *recordSource) Fields() Fields { return s.fields }
func (s *recordSource) Files() []File  { return []File{{}} }

func (s *recordSource) Read(batch []Event) (int, error) {
	stream := s.in.bytes
	if partial, err := stream.Peek(s.size); err != nil {
		return 0, s.ended(len(partial), err)
	}
	count := min(len(batch), stream.Buffered()/s.size)
	records, _ := stream.Peek(count * s.size) // buffered, so neither this nor Discard can fail
	n, err := s.decode(batch[:count], records)
	_, _ = stream.Discard(n * s.size)
	s.offset += int64(n * s.size)
	if err != nil {
		return n, usererr.At(s.in.name, 0, "the record at offset %d %w; the file is damaged or needs another %s",
			s.offset, err, option("trace_format"))
	}
	return n, nil
}

func (s *recordSource) ended(spare int, err error) error {
	switch {
	case !errors.Is(err, io.EOF):
		return usererr.At(s.in.name, 0, "%w", err)
	case spare > 0:
		return usererr.At(s.in.name, 0, "is cut off: the record at offset %d has %d of its %d bytes; copy the file again, or trim it to %d bytes",
			s.offset, spare, s.size, s.offset)
	}
	return io.EOF
}

// firstRecords reports whether head holds a whole record, and the first few pass the test.
func firstRecords(head []byte, size int, test func(record []byte) bool) bool {
	const few = 16
	for i := range min(few, len(head)/size) {
		if !test(head[i*size:][:size]) {
			return false
		}
	}
	return len(head) >= size
}
