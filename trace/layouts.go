package trace

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/dbsim/dbsim/internal/input/delimited"
)

// publicLayouts are those of well-known traces without a header. Their cells are too like
// those of others to go by, so they are only offered. A shape has a letter of columnKinds for each column.
var publicLayouts = []struct{ shape, meaning, settings string }{
	{"nossc", "as in Alibaba's block traces", "file_column 1 op_column 2 offset_column 3 length_column 4 time_column 5 time_unit us"},
	{
		"cnnfn", "as in Tencent's block traces",
		"time_column 1 time_unit s offset_column 2 offset_unit 512 length_column 3 length_unit 512 op_column 4 write_values 1 file_column 5",
	},
	{
		"cnnnf", "as in MQSim's traces",
		"time_column 1 time_unit ns file_column 2 offset_column 3 offset_unit 512 length_column 4 length_unit 512 op_column 5 write_values 0",
	},
	{"c.nnnon", "as in Twitter's cache traces", "time_column 1 time_unit s page_column 2 page_ids text op_column 6 ignore_columns 3,4,5,7"},
	{"oxn", "loads and stores of addresses", "offset_column 2 ignore_columns 3"},
}

var columnKinds = map[rune]func(cells []string) bool{
	'.': func([]string) bool { return true },
	'n': func(cells []string) bool { return nearlyAll(cells, isQuantity) },
	'd': func(cells []string) bool { return nearlyAll(cells, delimited.IsNumber) },
	'x': isPrefixedHex,
	's': func(cells []string) bool { return inWholeSectors(quantities(cells, parseQuantity)) },
	'c': isClock,
	'f': isFlag,
	'o': holdsOps,
}

func isPrefixedHex(cells []string) bool {
	return nearlyAll(cells, func(cell string) bool { return strings.HasPrefix(cell, "0x") })
}

func (c *columns) hasShape(shape string) bool {
	for column, kind := range shape {
		if c.table.Header != nil || len(c.table.Used()) != len(shape) || !columnKinds[kind](c.table.Column(column)) {
			return false
		}
	}
	return true
}

// askPage refuses a table in which no column is known to be the page, and offers the readings that fit it.
func (c *columns) askPage() error {
	var answers []answer
	for _, layout := range publicLayouts {
		if c.hasShape(layout.shape) {
			answers = append(answers, answerOf(layout.meaning, strings.Fields(layout.settings)...))
		}
	}
	if pairs := c.pairAnswers(); len(pairs) > 0 {
		answers = append(answers, pairs...)
	} else {
		answers = slices.Concat(answers, c.offsetAnswers(), c.pageAnswers())
	}
	if c.hasShape("nnnn") {
		answers = append(answers, answerOf("ARC's ranges of blocks", "trace_format", "arc"))
	}
	if c.hasShape("nnnod") {
		answers = append(answers, answerOf("SPC's ranges", "trace_format", "spc"))
	}
	if c.mayBeList() {
		answers = append(answers, asList)
	}
	return c.ask(fmt.Sprintf("there is no telling which column is the %s: %s; choose it with %s",
		c.sought(), describeColumns(c.table, c.table.Used()), option(c.sought()+"_column")), answers...)
}

func (c *columns) sought() string {
	if c.in.options.speaksOfRanges() {
		return "offset"
	}
	return "page"
}

// mayBeList reports whether the rows may be a string of references that was wrapped.
func (c *columns) mayBeList() bool {
	const longClock = 5
	isCell := func(cell string) bool { return len(cell) <= 1 || isQuantity(cell) }
	return c.table.Header == nil && len(c.free) == len(c.table.Used()) &&
		slices.ContainsFunc(c.table.Sample, func(row []string) bool { return len(row) > 2 }) &&
		nearlyAll(slices.Concat(c.table.Sample...), isCell) &&
		(len(c.table.Sample) < longClock || !isClock(c.table.Column(0)) || c.table.Width > longClock)
}

// pairAnswers serves a table of a flag and one other column.
func (c *columns) pairAnswers() (answers []answer) {
	if len(c.free) != 2 {
		return nil
	}
	for i, flag := range c.free {
		if mayMarkWrites(c.table.Column(flag)) {
			for _, a := range append(c.writeAnswers(flag), c.namingFiles(csvLayout{}, flag)) {
				answers = append(answers, answerOf(fmt.Sprintf("in column %d, %s", flag+1, strings.Replace(a.meaning, "it names", "the values name", 1)),
					append([]string{"page_column", c.ref(c.free[1-i])}, a.settings...)...))
			}
		}
	}
	return answers
}

func (c *columns) offsetAnswers() (answers []answer) {
	for _, offset := range c.freeWith(func(column int) bool {
		return strings.Contains(normalName(c.name(column)), "offset") || isPrefixedHex(c.table.Column(column))
	}) {
		a := answerOf(fmt.Sprintf("column %d has addresses of bytes", offset+1), "offset_column", c.ref(offset))
		if lengths := c.lengthCandidates(); len(lengths) > 0 {
			a.settings = append(a.settings, "length_column", c.ref(lengths[0]))
		}
		answers = append(answers, a)
	}
	return answers
}

// pageAnswers offers the few columns that look most like pages: those with many values, which do not just count up.
func (c *columns) pageAnswers() (answers []answer) {
	const few = 3
	sought := c.sought()
	scores := map[int]int{}
	for _, column := range c.free {
		if cells := c.table.Column(column); !isClock(cells) {
			scores[column] = len(distinct(cells))
		}
	}
	likeliest := slices.SortedStableFunc(slices.Values(c.free), func(a, b int) int { return cmp.Compare(scores[b], scores[a]) })
	for _, column := range likeliest[:min(few, len(likeliest))] {
		if scores[column] > 0 || len(scores) == 0 || len(c.free) <= few {
			answers = append(answers, answerOf(fmt.Sprintf("column %d is the %s", column+1, sought), sought+"_column", c.ref(column)))
		}
	}
	return answers
}
