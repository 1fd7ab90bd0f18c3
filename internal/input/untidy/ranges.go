package untidy

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/bits"
)

// longestRange is the limit on the references of one row.
const longestRange = 1 << 22

const defaultPageSize = 4096

func (in *Input) pageSize() uint64 {
	return cmp.Or(in.Settings.bytes("page_size"), uint64(in.DefaultPageSize), defaultPageSize)
}

// readRange gives a reference to every page that the range touches. An empty one touches none, and one without a length is one byte.
func (c *columns) readRange(s *Rows) {
	o, pageSize := c.in.Settings, c.in.pageSize()
	if c.isOpen("page_size") && c.in.DefaultPageSize == 0 {
		c.in.Notef("a page is taken to be %d bytes; %s changes that", defaultPageSize, Option("page_size"))
	}
	starts, parseStart, startUnit := c.of("offset_column"), o.parser("offset_base"), o.bytes("offset_unit")
	lengths, parseLength, lengthUnit := c.of("length_column"), o.parser("length_base"), cmp.Or(o.bytes("length_unit"), 1)
	included, isEnd := map[string]uint64{"exclusive": 0, "inclusive": 1}[o["range_end"]]
	if isEnd {
		lengthUnit = startUnit
	}
	s.add(0, func(row [][]byte) (err error) {
		length := uint64(1)
		if lengths != nil {
			if length, err = parseLength(row[lengths.position]); err != nil {
				return fmt.Errorf("the length of the range %w", err)
			}
		}
		start, err := parseStart(row[starts.position])
		if isEnd && length+included < start {
			return errors.New("the range ends before it starts; correct or remove the line")
		} else if isEnd {
			length += included - start
		}
		if length == 0 { // the start of a flush may be -1
			s.Pages = 0
			return nil
		}
		if err != nil {
			return fmt.Errorf("the start of the range %w", err)
		}
		tooLong, length := bits.Mul64(length, lengthUnit)
		tooFar, first := bits.Mul64(start, startUnit)
		if tooFar|tooLong != 0 || length-1 > math.MaxUint64-first {
			return errors.New("the range ends beyond 2^64; correct or remove the line")
		}
		s.Page = first / pageSize
		s.Pages = (first+length-1)/pageSize - s.Page + 1
		if s.Pages > longestRange {
			return fmt.Errorf("the range holds %d pages, above the limit of %d; correct or split the line", s.Pages, longestRange)
		}
		return nil
	})
}
