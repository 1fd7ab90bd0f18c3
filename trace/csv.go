package trace

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/dbsim/dbsim/internal/input/delimited"
)

// csvFormat is any table of references, with columns found by name or chosen in the options.
// It matches all text, so that a file of no known format is refused with a list of its columns.
var csvFormat = format{
	name:       "csv",
	aliases:    []string{"tsv"},
	extensions: []string{".csv"},
	takes: append([]string{
		"page_column", "file_column", "op_column", "time_column", "transaction_column", "cpu_column",
		"offset_column", "length_column", "page_ids", "time_unit", "cpu_unit", "page_size",
	}, tableSettings...),
	matches: func(*input, bool) bool { return true },
	open:    openCSV,
	write:   writeCSV,
	keeps:   HasFiles | HasWrites | HasTime | HasCPU | HasTxns,
}

// csvLayout is where a table holds what.
type csvLayout struct {
	page, offset, length, op, time, txn, cpu int
	files                                    []int
}

func openCSV(in *input) (Source, error) {
	table, err := in.table()
	if err != nil {
		return nil, err
	}
	c := &columns{in: in, table: table, free: table.Used()}
	layout := c.chosenLayout()
	c.findOp(&layout)
	c.findPage(&layout)
	c.findOthers(&layout)
	if c.err != nil {
		return nil, c.err
	}
	if len(c.free) > 0 {
		in.notef("columns not read: %s", describeColumns(table, c.free))
	}
	return c.newSource(layout)
}

// chosenLayout comes before any search by name, so that the user's choices leave fewer columns to guess among.
func (c *columns) chosenLayout() csvLayout {
	o := c.in.options
	layout := csvLayout{
		page: c.chosen("page_column", o.PageColumn), op: c.chosen("op_column", o.OpColumn),
		offset: c.chosen("offset_column", o.OffsetColumn), length: c.chosen("length_column", o.LengthColumn),
		time: c.chosen("time_column", o.TimeColumn), cpu: c.chosen("cpu_column", o.CPUColumn),
		txn: c.chosen("transaction_column", o.TxnColumn),
	}
	for choice := range strings.SplitSeq(o.FileColumn, ",") {
		if column := c.chosen("file_column", choice); column != absent {
			layout.files = append(layout.files, column)
		}
	}
	switch {
	case layout.offset != absent && (layout.page != absent || o.PageIDs != ""):
		c.fail("%s stands in place of a column of page ids; give only one", option("offset_column"))
	case layout.offset == absent && (layout.length != absent || o.PageSize != 0):
		c.fail("a length or page size applies only to byte offsets; choose their column with %s", option("offset_column"))
	}
	return layout
}

// findOp goes by the cells where the name is vague or missing, but not by opcodes, which look like any number.
func (c *columns) findOp(layout *csvLayout) {
	if c.in.options.OpColumn != "" {
		return
	}
	found := slices.DeleteFunc(c.named(oneOf(opNames)), c.isEmpty)
	if len(found) == 0 {
		isVague := func(name string) bool { return c.table.Header == nil || oneOf(vagueOpNames)(name) }
		found = slices.DeleteFunc(c.named(isVague), func(column int) bool {
			return 2*delimited.Count(c.table.Column(column), func(cell string) bool {
				_, known := opSpellings[strings.ToLower(cell)]
				return known && cell[0] > '9'
			}) <= len(c.table.Sample)
		})
	}
	layout.op = c.only("op_column", found)
}

func (c *columns) isEmpty(column int) bool { return strings.Join(c.table.Column(column), "") == "" }

func (c *columns) findPage(layout *csvLayout) {
	if layout.page != absent || layout.offset != absent {
		return
	}
	found := c.named(idOf(pageNames))
	if len(found) == 0 {
		found = c.named(idOf(keyNames))
	}
	// A bare "id" may as well number the rows, so it needs every other column to be known for something else.
	others := slices.Concat(opNames, timeNames, txnNames, cpuNames, []string{"size", "objsize"})
	unknown := c.named(func(name string) bool { return !oneOf(others)(name) && !idOf(fileNames)(name) })
	isAlone := len(c.table.Used()) == 1 || (c.table.Header == nil && len(c.free) == 1)
	if len(found) == 0 && len(unknown) == 1 && (isAlone || normalName(c.name(unknown[0])) == "id") {
		found = unknown
	}
	if layout.page = c.only("page_column", found); layout.page == absent && c.err == nil {
		c.err = errNoPageColumn(c.in, c.table)
	}
}

func (c *columns) findOthers(layout *csvLayout) {
	o, first := c.in.options, c.table.Sample[0]
	if o.FileColumn == "" {
		names := fileNames
		if layout.page != absent && idOf(pageNames)(c.name(layout.page)) {
			names = slices.Concat(names, objectNames)
		}
		for _, column := range c.named(idOf(names)) {
			if !c.numbersRows(column) && !c.isEmpty(column) {
				layout.files = append(layout.files, c.take(column))
			}
		}
	}
	if o.TxnColumn == "" {
		layout.txn = c.only("transaction_column", c.named(oneOf(txnNames)))
	}
	if o.TimeColumn == "" {
		layout.time = c.only("time_column", slices.DeleteFunc(c.named(oneOf(timeNames)), func(column int) bool {
			_, readable := newClock(c.table, column, time.Second)
			if !readable {
				c.in.notef("times such as %.40q cannot be read; write them as numbers or as 2024-01-31 09:30:00.5", first[column])
			}
			return !readable
		}))
	}
	if o.CPUColumn == "" { // without a unit, a column "cpu" may number the processors
		layout.cpu = c.only("cpu_column", slices.DeleteFunc(c.named(oneOf(cpuNames)), func(column int) bool {
			return c.unit(column, o.CPUUnit) == 0 && delimited.Count(c.table.Column(column), delimited.IsNumber) == len(c.table.Sample)
		}))
	}
}

// numbersRows reports whether a column is the "index" that a data frame writes, and no B+-tree.
func (c *columns) numbersRows(column int) bool {
	return normalName(c.name(column)) == "index" && delimited.Count(c.table.Column(column), isQuantity) == len(c.table.Sample) &&
		len(slices.Compact(slices.Sorted(slices.Values(c.table.Column(column))))) == len(c.table.Sample)
}

// unit returns the unit that was given or else the one in the column's name, or 0.
func (c *columns) unit(column int, given time.Duration) time.Duration {
	_, named := cutUnit(c.name(column))
	return cmp.Or(given, named)
}

func (c *columns) newSource(layout csvLayout) (Source, error) {
	source, o := newRowSource(c.table), c.in.options
	if layout.offset != absent {
		source.readRange(extent{start: layout.offset, length: layout.length, startUnit: 1, pageSize: o.pageSize()})
	} else {
		ids, err := c.in.pageIDs(c.table.Column(layout.page))
		if err != nil {
			return nil, err
		}
		source.readPage(layout.page, ids)
	}
	if len(layout.files) > 0 {
		source.readFile(layout.files...)
	}
	if layout.op != absent {
		source.readOp(layout.op, c.name(layout.op))
	}
	if layout.txn != absent {
		source.readTxn(layout.txn)
	}
	if layout.cpu != absent {
		source.readCPU(layout.cpu, c.unit(layout.cpu, o.CPUUnit))
	}
	if layout.time != absent {
		source.readTime(layout.time, c.timeUnit(layout.time))
	}
	return source, nil
}

func (c *columns) timeUnit(column int) time.Duration {
	if unit := c.unit(column, c.in.options.TimeUnit); unit != 0 {
		return unit
	}
	first, isNumber := readingParser(c.table, column)([]byte(c.table.Sample[0][column]))
	guess := guessUnit(first)
	if isNumber {
		c.in.notef("times are taken to be in %s; %s changes that", guess, option("time_unit"))
	}
	return timeUnits[guess]
}
