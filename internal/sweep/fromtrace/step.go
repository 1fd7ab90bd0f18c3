package fromtrace

import (
	"encoding/binary"
	"time"

	"github.com/dbsim/dbsim/trace"
)

// step is what the simulator needs of a [trace.Event], in less space and with no pointer to collect.
type step struct {
	Page      uint64 // for an Open, the position in its query's hints
	CPU       time.Duration
	File      trace.FileID
	Row       uint32
	Instance  uint16
	Op        trace.Op
	Height    uint8
	Mode      trace.LockMode
	Fresh     bool
	Unlogged  bool
	lacksHint bool // it is a reference to a file that the trace has not opened
}

// take makes s the event, but for its CPU time.
func (s *step) take(e *trace.Event) {
	s.Page, s.File, s.Row, s.Instance, s.Op = e.Page, e.File, e.Row, e.Instance, e.Op
	s.Height, s.Mode, s.Fresh, s.Unlogged = e.Height, e.Mode, e.Fresh, e.Unlogged
}

// give makes the event s, without a hint or a query.
func (s *step) give(e *trace.Event) {
	*e = trace.Event{}
	e.Page, e.CPU, e.File, e.Row, e.Instance, e.Op = s.Page, s.CPU, s.File, s.Row, s.Instance, s.Op
	e.Height, e.Mode, e.Fresh, e.Unlogged = s.Height, s.Mode, s.Fresh, s.Unlogged
}

// pack appends the step as varints. The last has the other fields, the commonest lowest.
func (s *step) pack(to []byte) []byte {
	marks := uint64(s.Op&1) | uint64(oneIf(s.lacksHint)<<1|oneIf(s.Fresh)<<2|oneIf(s.Unlogged)<<3) | uint64(s.Op>>1)<<4 |
		uint64(s.Height)<<11 | uint64(s.Instance)<<19 | uint64(s.Mode)<<35
	for _, n := range [...]uint64{s.Page, uint64(s.CPU), uint64(s.Row)<<32 | uint64(s.File), marks} {
		to = binary.AppendUvarint(to, n)
	}
	return to
}

// unpack undoes pack, and returns the rest.
func (s *step) unpack(from []byte) []byte {
	var numbers [4]uint64
	for i := range numbers {
		n, size := binary.Uvarint(from)
		numbers[i], from = n, from[size:]
	}
	marks := numbers[3]
	s.Page, s.CPU, s.File, s.Row = numbers[0], time.Duration(numbers[1]), trace.FileID(numbers[2]), uint32(numbers[2]>>32)
	s.Op, s.lacksHint, s.Fresh, s.Unlogged = trace.Op(marks&1|marks>>4<<1), marks&2 != 0, marks&4 != 0, marks&8 != 0
	s.Height, s.Instance, s.Mode = uint8(marks>>11), uint16(marks>>19), trace.LockMode(marks>>35)
	return from
}
