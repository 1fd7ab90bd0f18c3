package untidy

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/dbsim/dbsim/internal/input/delimited"
)

// CSV is any table of references. It matches all text, so that a file of no known format is refused with a list of its columns.
var CSV = Format{
	Name:       "csv",
	Aliases:    []string{"tsv"},
	Extensions: []string{".csv"},
	Takes: slices.Concat(columnSettings, tableSettings,
		strings.Fields("offset_unit length_unit offset_base length_base range_end page_ids write_values time_unit cpu_unit page_size")),
	Matches: func(*Input, bool) bool { return true },
	Open:    openTable((*columns).findTool),
}

// Plain is one page id on each line. LIRS traces are that too; their checkpoint marks are among the lines that every text format skips.
var Plain = Format{
	Name:       "plain",
	Aliases:    []string{"lirs", "txt"},
	Extensions: []string{".txt", ".ids"},
	Takes:      []string{"page_ids", "delimiter", "header", "skip_bad_rows"},
	Matches: matchTable(func(c *columns, _ bool) bool { // csv gets a column that holds more than ids, or that the settings treat as more
		return len(c.used) == 1 && c.isOpen("where") && !c.wantsRange() && !c.used[0].isNamed(offsetNames) && !c.in.Settings.isGlued(c.used[0].cells)
	}),
	Open: openTable(func(c *columns) {
		if len(c.used) != 1 {
			c.fail("has %d columns, where the format plain has one; leave out %s, and choose one with %s", len(c.used), Option("trace_format"), Option("page_column"))
			return
		}
		c.set("page_column", c.used[0].ref, "op_column", none)
	}),
}

// matchTable tests a table in which no column was chosen.
func matchTable(test func(c *columns, named bool) bool) func(*Input, bool) bool {
	return func(in *Input, named bool) bool {
		c, err := in.columns()
		return err == nil && !in.Settings.choosesColumns() && test(c, named)
	}
}

// openTable reads a table, after its format has set what it knows of the columns.
func openTable(prepare func(*columns)) func(*Input) (*Rows, error) {
	return func(in *Input) (*Rows, error) {
		c, err := in.columns()
		if err != nil {
			return nil, err
		}
		prepare(c)
		return c.open(c.table)
	}
}

// open makes the choices that the settings leave open, and then reads rows that are like those of the table's sample.
func (c *columns) open(rows rowReader) (*Rows, error) {
	s := c.newRows(rows)
	for _, step := range []func(){
		c.findOp, c.findNamedRoles, c.findAddress, c.findFiles,
		func() { c.readGlued(s) },
		c.findBases, c.findUnits, c.findTimeUnit,
		func() { c.checkSettings(s) },
		func() { c.read(s) },
		func() { c.watchUnread(s) },
	} {
		if c.err == nil {
			step()
		}
	}
	if c.assumed.meaning != "" {
		c.in.Notef("assumed that %s (%s)", c.assumed.meaning, c.assumed.flags())
	}
	for _, k := range c.all {
		if k.isTaken && !slices.Contains(c.roles["ignore_columns"], k) || slices.Contains(c.roles["where"], k) {
			c.table.Needed = k.position + 1
		}
	}
	return s, c.err
}

// findRole gives a role, if it is open, to the one column that the first successful test finds.
func (c *columns) findRole(role string, tests ...func(*column) bool) {
	found := c.firstFree(tests...)
	if len(found) == 0 || !c.isOpen(role) {
		return
	}
	found = Distinct(append(filter(found, (*column).varies), found...)) // a constant says the least
	what := strings.TrimSuffix(role, "_column")
	c.choose(fmt.Sprintf("several columns could be the %s: %s; choose one with %s", what, describe(found), Option(role)),
		mapped(found, func(k *column) Answer { return AnswerOf(fmt.Sprintf("column %s is the %s", k.ref, what), role, k.ref) })...)
}

// findNamedRoles finds those that only a name can suggest.
func (c *columns) findNamedRoles() {
	wasRepeatOpen := c.isOpen("repeat_column")
	c.findRole("repeat_column", func(k *column) bool { return k.isNamed(repeatNames) && !k.isAligned() && !c.isCounter(k) })
	if k := c.of("repeat_column"); k != nil && wasRepeatOpen {
		c.in.Notef("a row is repeated as often as column %s says; to count it once, set %s to none", k, Option("repeat_column"))
	}
	c.findRole("transaction_column", func(k *column) bool { return k.isNamed(txnNames) && k.isBystander() })
	c.findRole("time_column", func(k *column) bool {
		if !k.isNamed(timeNames) {
			return false
		}
		_, isTime := newClock(k, c.table.Delimiter, 1)
		if !isTime && c.isOpen("time_column") {
			c.in.Notef("times such as %.40q cannot be read; write them as numbers or as 2024-01-31 09:30:00.5", k.cells[0])
		}
		return isTime && (k.isClock() || !k.isFlag() && !k.isAligned())
	})
	c.findRole("cpu_column", func(k *column) bool { // without a unit, a column "cpu" may number the processors
		return k.isNamed(cpuNames) && (k.unit != 0 || !c.isOpen("cpu_unit") || delimited.Count(k.cells, delimited.IsNumber) < len(k.cells))
	})
}

// isNamedAsFile is false of the index that a data frame writes.
func (c *columns) isNamedAsFile(k *column) bool {
	hasObjects := c.of("offset_column") != nil || c.address().isNamed(firstPageNames)
	numbersRows := k.word == "index" && k.numbers != nil && k.values == len(k.cells)
	return (k.isNamed(fileNames) || hasObjects && k.isNamed(objectNames)) && !numbersRows
}

func (c *columns) findFiles() {
	files := filter(c.free(), func(k *column) bool {
		isRange := k.isAligned() && k.values > 2
		return c.isNamedAsFile(k) && !c.isCounter(k) && !isRange && !k.isEmpty()
	})
	if !c.isOpen("file_column") || len(files) == 0 {
		return
	}
	c.set("file_column", refs(files...))
	if refs(files...) != "file" { // as dbsim writes it, which is no guess
		c.in.Notef("files are told apart by column %s; %s changes that", describe(files), Option("file_column"))
	}
}

// checkSettings refuses those that would have no effect.
func (c *columns) checkSettings(s *Rows) {
	hasOffset, hasLength := c.of("offset_column") != nil, c.of("length_column") != nil
	switch {
	case hasOffset && (c.of("page_column") != nil || c.in.Settings["page_ids"] == textIDs):
		c.fail("%s stands in place of a column of page ids; give only one", Option("offset_column"))
	case !hasOffset && (hasLength || !c.isOpen("page_size") || c.in.Settings.speaksOfRanges()):
		c.fail("a length, unit, base or page size applies only to offsets; choose their column with %s", Option("offset_column"))
	case !hasLength && (!c.isOpen("length_unit") || !c.isOpen("length_base") || !c.isOpen("range_end")):
		c.fail("there are no lengths to give a unit, base or end; choose their column with %s", Option("length_column"))
	case !c.isOpen("write_values") && c.of("op_column") == nil && s.Fields&hasWrites == 0:
		c.fail("cannot tell which column has the values of %s: %s; choose it with %s", Option("write_values"), describe(c.used), Option("op_column"))
	}
}

// read adds a step for each column that has a role.
func (c *columns) read(s *Rows) {
	if k := c.of("page_column"); k != nil {
		c.readPage(s, k)
	} else {
		c.readRange(s)
	}
	if files := c.roles["file_column"]; len(files) > 0 {
		s.readFile(mapped(files, func(k *column) int { return k.position }))
	}
	if k := c.of("op_column"); k != nil && k != c.address() {
		c.readOp(s, k)
	}
	if k := c.of("transaction_column"); k != nil {
		s.readTxn(k.position)
	}
	if k := c.of("cpu_column"); k != nil {
		s.readCPU(k.position, decimalParser(k, c.table.Delimiter), cmp.Or(TimeUnits[c.in.Settings["cpu_unit"]], k.unit))
	}
	if k := c.of("time_column"); k != nil {
		form, _ := newClock(k, c.table.Delimiter, cmp.Or(TimeUnits[c.in.Settings["time_unit"]], k.unit, 1)) // one of no known form is refused by its first line
		s.readTime(k.position, form)
	}
	if k := c.of("repeat_column"); k != nil {
		s.readRepeats(k.position)
	}
}

func (c *columns) readPage(s *Rows, k *column) {
	const shortestAddress = 6
	ids, err := c.in.pageIDs(k.cells)
	if err != nil {
		c.err = err
		return
	}
	if !c.isPageChosen && len(c.used) > 1 && len(k.cells[0]) >= shortestAddress && (k.isHexAddress() || strings.HasPrefix(k.cells[0], "0x")) {
		c.in.Notef("each id is taken for a page; if they are addresses of bytes, set %s to %s", Option("offset_column"), k.ref)
	}
	s.TakesDigits = ids.spelling == decimalIDs && k.position == 0
	s.add(0, func(row [][]byte) (err error) {
		s.Page, err = ids.read(row[k.position])
		return err
	})
}
