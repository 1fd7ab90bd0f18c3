package untidy

import (
	"slices"
	"strings"
)

// The formats here are tables whose columns have fixed places.

// MSR is the MSR Cambridge block traces. Each disk is a file.
var MSR = Format{
	Name:       "msr",
	Extensions: []string{".msr"},
	Takes:      append([]string{"page_size", "write_values"}, tableSettings...),
	Matches: matchTable(func(c *columns, named bool) bool {
		const mostDisks = 100_000
		return c.fits("...W...") && (named || c.fits("....dd.") && c.all[2].largest() < mostDisks && c.all[4].mayBeNamed("offset") &&
			(c.table.Header == nil || c.all[5].isNamed(vagueSizeNames)))
	}),
	Open: openFixed("time host disk op offset bytes latency", "time_column 1 time_unit 100ns file_column 2,3 op_column 4 offset_column 5 length_column 6 offset_unit 1"),
}

// SPC is the Storage Performance Council's, used by the UMass traces. Each storage unit is a file, and a row may end in anything.
// The specification leaves the size of a block to the system that was traced, so that is chosen as for any column of sectors.
var SPC = Format{
	Name:       "spc",
	Extensions: []string{".spc"},
	Takes:      append([]string{"page_size", "offset_unit", "write_values"}, tableSettings...),
	Matches:    matchTable(isSPC),
	Open:       openFixed("unit sector bytes op time", spcSettings),
}

const spcSettings = "file_column 1 offset_column 2 length_column 3 op_column 4 time_column 5 time_unit s"

// isSPC without a name wants lengths of whole sectors, and its clock in the fifth column and not the first.
func isSPC(c *columns, named bool) bool {
	const mostUnits = 100_000
	if named || !c.fits("n.nwc+") {
		return named && c.fits("...w.+")
	}
	units, lengths, times := c.all[0], c.all[2], c.all[4]
	runsLikeTime := units.isClock() && units.values > times.values
	return most(lengths.numbers, multipleOf(sectorSize)) && units.mayBeNamed("asu") && !runsLikeTime && units.largest() < mostUnits
}

// ARC is the traces of Megiddo and Modha's ARC paper. All rows are reads.
var ARC = Format{
	Name:       "arc",
	Aliases:    []string{"lis"},
	Extensions: []string{".lis"},
	Takes:      tableSettings,
	Matches:    matchTable(isARC),
	Open:       openFixed("block blocks unused request", "offset_column 1 length_column 2 offset_unit 1 page_size 1"),
}

// isARC without a name goes by the request number, which counts the rows, or is always 0 as in the paper's OLTP.
// Logs of time, id, size and type have the same shape, so it also rules out a first column that is a clock.
func isARC(c *columns, named bool) bool {
	if !c.fits("nnnn") || startsWithClock(c.all[0].numbers, c.all[1].numbers) {
		return false
	}
	if named || c.table.Header != nil || !slices.Contains([]byte(" \t"), c.table.Delimiter) {
		return named
	}
	counts, unused, requests := c.all[1].numbers, c.all[2].numbers, c.all[3].numbers
	isNumbered := len(requests) > 1 && 3*Steps(requests) >= 2*(len(requests)-1)
	isBlank := nearlyAll(requests, isZero) && (nearlyAll(unused, isZero) || len(counts) > 1 && nearlyAll(counts, func(n uint64) bool { return n == 1 }))
	if !isNumbered && !isBlank || 3*len(filter(counts, isZero)) > len(counts) {
		return false
	}
	c.in.Notef("its four columns are taken for ARC's ranges of blocks; if one of them is the page, set %s", Option("page_column"))
	return true
}

// startsWithClock reports whether the starts never fall, though the counts vary and the ranges make no scan.
func startsWithClock(starts, counts []uint64) bool {
	const fewest, many = 3, 20
	if len(starts) < fewest || !slices.IsSorted(starts) || nearlyAll(counts, func(n uint64) bool { return n == counts[len(counts)/2] }) {
		return false
	}
	overlaps := 0
	for i, next := range starts[1:] {
		if next-starts[i] < counts[i] {
			overlaps++
		}
	}
	return 2*overlaps > len(starts)-1 || len(starts) >= many && 2*abutting(starts, counts, 1) < len(starts)
}

func (k *column) mayBeNamed(part string) bool { return k.name == "" || strings.Contains(k.word, part) }

// openFixed reads a table as if it had the names for its header.
func openFixed(header, settings string) func(*Input) (*Rows, error) {
	names := strings.Fields(header)
	return openTable(func(c *columns) {
		fitted := c.fitted(tool{settings: settings + " length_unit 1 offset_base decimal length_base decimal"})
		if len(c.all) < len(names) || fitted == nil {
			c.fail("has %d columns, and its format has %d: %s; set another %s", len(c.used), len(names), strings.Join(names, ", "), Option("trace_format"))
			return
		}
		for i, name := range names {
			c.all[i].word = name
		}
		c.table.AllowExtra = settings == spcSettings
		c.set(fitted...)
	})
}
