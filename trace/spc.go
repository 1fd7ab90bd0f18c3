package trace

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/dbsim/dbsim/internal/input/delimited"
)

// spcFormat is the Storage Performance Council's, used by the UMass traces. A row is storage
// unit, block address, byte length, r or w, time in seconds, and anything. Each unit is a file.
var spcFormat = format{
	name:       "spc",
	extensions: []string{".spc"},
	takes:      append([]string{"page_size", "offset_unit", "write_values"}, tableSettings...),
	matches:    isSPC,
	open:       openSPC,
}

const spcWidth = 5

// isSPC without a name wants lengths of whole sectors, and its clock in the fifth column and not the first.
func isSPC(in *input, named bool) bool {
	return in.looksLike(func(row []string) bool {
		if len(row) < spcWidth || !strings.EqualFold(row[3], "r") && !strings.EqualFold(row[3], "w") {
			return false
		}
		length, err := parseQuantity([]byte(row[2]))
		return named || (isQuantity(row[0]) && err == nil && length%sectorSize == 0 && delimited.IsNumber(row[4]))
	}) && (named || in.hasNoHeaderOr(0, "asu") && hasSPCClock(in.rows))
}

func hasSPCClock(table *delimited.Table) bool {
	const mostUnits = 100_000
	units, times := table.Column(0), table.Column(4)
	runsLikeTime := isClock(units) && len(distinct(units)) > len(distinct(times))
	return isClock(times) && !runsLikeTime && slices.Min(quantities(units, parseQuantity)) < mostUnits
}

func openSPC(in *input) (Source, error) {
	c, source, err := in.fixedColumns(spcWidth, "storage unit, block, length, r or w, and time")
	if err != nil {
		return nil, err
	}
	// The specification leaves the size of a block to the system that was traced.
	e := in.byteExtent(1, 2)
	if e.startUnit = uint64(cmp.Or(in.options.OffsetUnit, sectorSize)); in.options.OffsetUnit == 0 {
		if unit := shownUnit(c.quantities(1), c.quantities(2)); unit != 0 && unit != sectorSize {
			return nil, in.ask(fmt.Sprintf("its ranges follow on from one another if a block is %d bytes, and not the usual %d", unit, sectorSize),
				answerOf("as the ranges suggest", "offset_unit", fmt.Sprint(unit)), answerOf("as usual", "offset_unit", fmt.Sprint(sectorSize)))
		}
		in.notef("it is read as SPC, whose blocks are taken to be %d bytes; %s changes that", sectorSize, option("offset_unit"))
	}
	c.table.AllowExtra = true
	source.readFile(0)
	source.readRange(e)
	c.readOp(source, 3)
	c.readTime(source, 4, time.Second)
	return source, nil
}
