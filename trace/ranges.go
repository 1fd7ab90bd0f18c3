package trace

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/bits"
	"slices"
	"strconv"
	"strings"

	"github.com/dbsim/dbsim/internal/input/delimited"
)

// longestRange is the limit on the references of one row.
const longestRange = 1 << 22

const defaultPageSize = 4096

// extent says how two columns give a range. Without a length, the range is one byte.
type extent struct {
	start, length                   int // columns
	startUnit, lengthUnit, pageSize uint64
	parseStart, parseLength         quantityParser
}

// decimalExtent counts all in one unit.
func decimalExtent(start, length int, pageSize uint64) extent {
	return extent{start: start, length: length, startUnit: 1, lengthUnit: 1, pageSize: pageSize, parseStart: parseQuantity, parseLength: parseQuantity}
}

func (o Options) pageSize() uint64 {
	return uint64(cmp.Or(o.PageSize, o.DefaultPageSize, defaultPageSize))
}

// byteExtent is a range of bytes, which is cut into pages.
func (in *input) byteExtent(start, length int) extent {
	if in.options.PageSize == 0 && in.options.DefaultPageSize == 0 {
		in.notef("a page is taken to be %d bytes; %s changes that", defaultPageSize, option("page_size"))
	}
	return decimalExtent(start, length, in.options.pageSize())
}

// readRange gives a reference to every page that the range touches; an empty one touches none.
func (s *rowSource) readRange(e extent) {
	s.add(0, func(row [][]byte) error {
		start, err := e.parseStart(row[e.start])
		if err != nil {
			return fmt.Errorf("the start of the range %w", err)
		}
		length, tooLong := uint64(1), uint64(0)
		if e.length != absent {
			if length, err = e.parseLength(row[e.length]); err != nil {
				return fmt.Errorf("the length of the range %w", err)
			}
			tooLong, length = bits.Mul64(length, e.lengthUnit)
		}
		tooFar, first := bits.Mul64(start, e.startUnit)
		if s.left = 0; length|tooLong == 0 {
			return nil
		}
		if tooFar|tooLong != 0 || length-1 > math.MaxUint64-first {
			return errors.New("the range ends beyond 2^64; mend or remove the line")
		}
		s.event.Page = first / e.pageSize
		if s.left = (first+length-1)/e.pageSize - s.event.Page + 1; s.left > longestRange {
			return fmt.Errorf("the range holds %d pages, above the limit of %d; mend or split the line", s.left, longestRange)
		}
		return nil
	})
}

// findRange finds the offset and length where the options speak of a range, or the names and cells show one.
func (c *columns) findRange(layout *csvLayout) {
	o := c.in.options
	if layout.page != absent {
		return
	}
	if layout.offset == absent && (layout.length != absent || o.speaksOfRanges()) {
		found := c.firstNamed(oneOf(offsetNames), idOf(sectorNames), idOf(pageNames), idOf(keyNames))
		if len(found) == 0 && len(c.free) == 1 {
			found = slices.Clone(c.free)
		}
		layout.offset = c.only("offset_column", found)
	}
	if offsets := c.named(oneOf(offsetNames)); layout.offset == absent && o.OffsetColumn == "" && len(offsets) == 1 && len(c.pageCandidates()) == 0 {
		const fewest = 2 // one number is a multiple of 512 by chance
		if starts := c.quantities(offsets[0]); len(distinct(starts)) >= fewest && inWholeSectors(starts) {
			layout.offset = c.take(offsets[0])
			c.in.notef("column %s is taken for an offset in bytes", c.describe(layout.offset))
		}
	}
	if layout.offset != absent && o.LengthColumn == "" {
		if layout.length = c.only("length_column", c.lengthCandidates()); layout.length != absent {
			c.in.notef("column %s is taken for the length of a range; if it is not, set %s to none", c.describe(layout.length), option("length_column"))
		}
	}
}

func (c *columns) lengthCandidates() []int {
	return slices.DeleteFunc(c.firstNamed(oneOf(sizeNames), oneOf(extentNames), oneOf([]string{"count"})), c.isEmpty)
}

func (c *columns) quantities(column int) []uint64 {
	return quantities(c.table.Column(column), parseQuantity)
}

// findSectors looks at a column of pages that its name found. With a length beside it, it may hold a disk's addresses.
func (c *columns) findSectors(layout *csvLayout) {
	name, found := c.name(layout.page), c.lengthCandidates()
	isSector, isBlock := idOf(sectorNames)(name), idOf(blockNames)(name) && !strings.HasSuffix(normalName(name), "id")
	if !isSector && !isBlock || len(found) == 0 || c.in.options.LengthColumn != "" || c.in.options.PageIDs != "" {
		return
	}
	length := found[0]
	starts, lengths := c.quantities(layout.page), c.quantities(length)
	isConstant := len(distinct(lengths)) == 1
	switch {
	case !isSector && !inWholeSectors(lengths):
	case c.isVSCSI(*layout):
		c.in.notef("as in the format vscsi, a request is one reference whatever its size; to cut it into pages, set %s to %d", option("offset_unit"), sectorSize)
	case isConstant && shownUnit(starts, lengths) != sectorSize && (isBlock || lengths[0] == 1 || lengths[0] == c.in.options.pageSize()):
		layout.evenLength = length
	default:
		layout.offset, layout.length, layout.page, layout.mayBePage = layout.page, c.take(length), absent, true
	}
}

// isVSCSI knows the table that libCacheSim makes of that format.
func (c *columns) isVSCSI(layout csvLayout) bool {
	return normalName(c.name(layout.page)) == "lbn" && layout.op != absent && nearlyAll(c.table.Column(layout.op), func(cell string) bool {
		opcode, _ := parseHexQuantity([]byte(cell))
		_, known := scsiOps[byte(opcode)]
		return known
	})
}

// newExtent settles the bases and units of a table's range.
func (c *columns) newExtent(layout csvLayout) (e extent, err error) {
	o := c.in.options
	e = c.in.byteExtent(layout.offset, layout.length)
	if e.parseStart, err = c.baseOf(layout.offset, "offset_base", cmp.Or(o.OffsetBase, o.PageIDs)); err != nil {
		return e, err
	}
	cells := c.table.Column(layout.offset)
	starts, lengths := quantities(cells, e.parseStart), make([]uint64, len(cells))
	if layout.length != absent {
		if e.parseLength, err = c.baseOf(layout.length, "length_base", o.LengthBase); err != nil {
			return e, err
		}
		lengths = quantities(c.table.Column(layout.length), e.parseLength)
	}
	e.startUnit = cmp.Or(uint64(o.OffsetUnit), c.namedUnit(layout.offset))
	e.lengthUnit = cmp.Or(uint64(o.LengthUnit), c.namedUnit(layout.length))
	shown, hasBytes := shownUnit(starts, lengths), e.lengthUnit <= 1 && inWholeSectors(lengths)
	if e.startUnit == 0 {
		const fewest = 4
		name := c.name(layout.offset)
		isAddress := idOf(sectorNames)(name) || idOf(blockNames)(name)
		isUnaligned := hasBytes && shown != 1 && len(starts) >= fewest && 2*delimited.Count(starts, func(n uint64) bool { return n%sectorSize != 0 }) > len(starts)
		countsSectors := e.lengthUnit == 0 && !hasBytes && !inWholeSectors(starts) && len(starts) >= fewest && nearlyAll(cells, isDigits) &&
			2*delimited.Count(lengths, func(n uint64) bool { return n > 0 && n%8 == 0 && n < sectorSize }) > len(lengths)
		switch {
		case isAddress && hasBytes && shown == sectorSize:
			e.startUnit = sectorSize
			c.in.notef("column %s is taken to count sectors of %d bytes, since its ranges then follow on from one another; %s changes that",
				c.describe(layout.offset), sectorSize, option("offset_unit"))
		case isAddress || shown > 1 || isUnaligned || countsSectors || e.lengthUnit > 1:
			return e, c.atHeader(c.questionUnits(layout, hasBytes || e.lengthUnit != 0))
		default:
			e.startUnit = 1
		}
	}
	if e.lengthUnit == 0 && layout.length != absent && e.startUnit > 1 && (!hasBytes || shown == 1) {
		return e, c.in.ask(fmt.Sprintf("the lengths in column %s do not look like bytes", c.describe(layout.length)),
			answerOf("they count what the offsets do", "length_unit", fmt.Sprint(e.startUnit)), answerOf("they count bytes", "length_unit", "1"))
	}
	e.lengthUnit = max(e.lengthUnit, 1)
	return e, nil
}

// namedUnit returns the bytes that a column's name gives as its unit, or 0.
func (c *columns) namedUnit(column int) uint64 {
	if column == absent {
		return 0
	}
	switch name := normalName(c.name(column)); {
	case strings.Contains(name, "byte"):
		return 1
	case strings.HasSuffix(name, "kb"), strings.HasSuffix(name, "kib"):
		return 1 << 10
	case strings.HasSuffix(name, "sectors"):
		return sectorSize
	}
	return 0
}

func (c *columns) questionUnits(layout csvLayout, isLengthKnown bool) error {
	var answers []answer
	for _, unit := range distinct([]uint64{sectorSize, c.in.options.pageSize(), 1}) {
		a := answerOf(fmt.Sprintf("offsets count blocks of %d bytes", unit), "offset_unit", fmt.Sprint(unit))
		if unit == 1 {
			a.meaning = "offsets count bytes"
		}
		if layout.length != absent && !isLengthKnown {
			a.meaning, a.settings = a.meaning+", and so do lengths", append(a.settings, "length_unit", fmt.Sprint(unit))
		}
		answers = append(answers, a)
	}
	if layout.mayBePage || layout.evenLength != absent {
		answers = append(answers, answerOf("a row is one page, whatever its length", "page_column", c.ref(layout.offset), "length_column", none))
	}
	return c.in.question(fmt.Sprintf("there is no telling what the offsets in column %s count", c.describe(layout.offset)), answers...)
}

// baseOf finds hexadecimal as [input.pageIDs] does. Digits alone are in doubt if zeros pad them to one width.
func (c *columns) baseOf(column int, setting, given string) (quantityParser, error) {
	cells := c.table.Column(column)
	isHex := func(cell string) bool { _, err := strconv.ParseUint(cell, 16, 64); return err == nil }
	lettered := delimited.Count(cells, func(cell string) bool { return isHex(cell) && !isDigits(cell) })
	decimal := func(cell []byte) (uint64, error) {
		if n, ok := parseDigits(cell); ok {
			return n, nil
		}
		if isHex(string(cell)) {
			return 0, fmt.Errorf("is %.60q; if its column is hexadecimal, set %s to hex", cell, option(setting))
		}
		return parseQuantity(cell)
	}
	switch {
	case given == hexIDs:
		return parseHexQuantity, nil
	case given != "" || !nearlyAll(cells, isHex):
	case lettered > 0 && lettered*20 >= len(cells), inWholeSectors(quantities(cells, parseHexQuantity)) && !inWholeSectors(c.quantities(column)) && c.hasHex:
		c.hasHex = true
		c.in.notef("column %s is read as hexadecimal; %s changes that", c.describe(column), option(setting))
		return parseHexQuantity, nil
	case isPadded(cells) && !inWholeSectors(c.quantities(column)):
		return nil, c.in.ask(fmt.Sprintf("column %s is padded with zeros, as hexadecimal numbers often are", c.describe(column)),
			answerOf("hexadecimal", setting, hexIDs), answerOf("decimal", setting, decimalIDs))
	}
	return decimal, nil
}

func isPadded(cells []string) bool {
	const shortest = 4
	return nearlyAll(cells, func(cell string) bool { return len(cell) == len(cells[0]) && len(cell) >= shortest }) &&
		slices.ContainsFunc(cells, func(cell string) bool { return strings.HasPrefix(cell, "0") })
}
