package trace

import (
	"fmt"
	"hash/crc32"
	"slices"
	"strings"
	"time"

	"github.com/dbsim/dbsim/internal/input/delimited"
)

// A column that is not read may still matter: it may name files, mark writes, or make a row stand for several
// references. The first rows cannot rule that out, so such a column is watched for as long as the file is read.

// watchUnread must come after the steps that read the page and its file.
func (c *columns) watchUnread(s *rowSource, layout csvLayout) error {
	o := c.in.options
	var mayNameFiles []int
	for _, column := range c.free {
		cells, name := c.table.Column(column), c.name(column)
		switch {
		case column == layout.evenLength:
			asRange := layout
			asRange.offset, asRange.length = layout.page, column
			s.watchFor(column, cells[0], func() error { return c.questionUnits(asRange, inWholeSectors(c.quantities(column))) })
		case oneOf(countNames)(name) && o.RepeatColumn == "" || oneOf(extentNames)(name) && o.LengthColumn == "" && layout.page != absent:
			s.watchFor(column, "1", func() error { return c.questionCount(layout, column) })
		case isHarmless(name), oneOf(slices.Concat(repeatNames, countNames, extentNames, sizeNames, txnNames))(name):
		case layout.offset != absent && o.LengthColumn == "" && layout.length == absent && inWholeSectors(c.quantities(column)):
			return c.ask(fmt.Sprintf("column %s is not read, but looks like lengths in bytes", c.describe(column)),
				answerOf("they are", "length_column", c.ref(column)), c.ignoring(column))
		case !s.fields.Has(HasWrites) && o.OpColumn == "" && (mayMarkWrites(cells) || oneOf(vagueOpNames)(name) && isFlag(cells) && len(distinct(cells)) > 1):
			if !strings.EqualFold(o.FileColumn, none) {
				return c.ask(fmt.Sprintf("column %s is not read, but may mark writes or name files", c.describe(column)),
					append(c.writeAnswers(column), c.namingFiles(layout, column), c.ignoring(column))...)
			}
		case strings.EqualFold(o.FileColumn, none), strings.EqualFold(o.OpColumn, none) && (isFlag(cells) || holdsOps(cells) || oneOf(opNames)(name) || oneOf(vagueOpNames)(name)):
		case name == "" && c.in.ids != nil && c.in.ids.spelling == textIDs: // a key of text needs no file
		case c.mayNameFiles(column):
			mayNameFiles = append(mayNameFiles, column)
		}
	}
	s.watchFiles(mayNameFiles, func(column int) error {
		const fewOps = 4
		answers := []answer{c.namingFiles(layout, column), c.ignoring(column)}
		if !s.fields.Has(HasWrites) && len(distinct(c.table.Column(column))) <= fewOps {
			answers = append(answers, answerOf("it holds the operations", "op_column", c.ref(column)))
		}
		return c.in.question(fmt.Sprintf("column %s is not read, but may name files: this row's page came before with another value in it", c.describe(column)), answers...)
	})
	if unread := c.freeWith(func(column int) bool { return !slices.Contains(c.tested, column) }); len(unread) > 0 {
		c.in.notef("columns not read: %s", describeColumns(c.table, unread))
	}
	return nil
}

func mayMarkWrites(cells []string) bool {
	words := opWordsOf(cells)
	slices.Sort(words)
	reads, writes := countOps(cells)
	return slices.Contains([]string{"0 1", "false true", "f t", "no yes", "n y"}, strings.Join(words, " ")) && len(cells) > len(words) ||
		reads > 0 && writes > 0 && holdsOps(cells)
}

// mayNameFiles wants a few values that repeat, and are no measurements, sizes or times.
func (c *columns) mayNameFiles(column int) bool {
	const few, handful, lateTime = 256, 8, 100_000
	cells, numbers := c.table.Column(column), c.quantities(column)
	values := len(distinct(cells))
	if values > min(few, max(len(cells)/2, handful), max(len(cells)-1, 1)) || inWholeSectors(numbers) && slices.Min(numbers) > 0 && c.name(column) == "" {
		return false
	}
	if nearlyAll(cells, isQuantity) {
		isLikeClock := values > handful || c.name(column) == "" && (numbers[0] >= lateTime || 2*values > len(cells)+1)
		return !slices.IsSorted(numbers) || !isLikeClock
	}
	_, isTime := newClock(c.table, column, time.Second)
	return !isTime || delimited.Count(cells, func(cell string) bool { return cell == "" })*2 >= len(cells)
}

func (c *columns) ignoring(column int) answer {
	return answerOf("it does not matter", "ignore_columns", joined(c.in.options.IgnoreColumns, c.ref(column)))
}

func (c *columns) namingFiles(layout csvLayout, column int) answer {
	list := ""
	for _, other := range append(slices.Clone(layout.files), column) {
		list = joined(list, c.ref(other))
	}
	return answerOf("it names files", "file_column", list)
}

// writeAnswers takes a column of two values, or of known words, for the operations.
func (c *columns) writeAnswers(column int) (answers []answer) {
	cells := c.table.Column(column)
	if holdsOps(cells) {
		return []answer{answerOf("it holds the operations", "op_column", c.ref(column))}
	}
	for _, word := range slices.Backward(slices.Sorted(slices.Values(opWordsOf(cells)))) {
		answers = append(answers, answerOf(word+" is a write", "op_column", c.ref(column), "write_values", word))
	}
	return answers
}

func (c *columns) questionCount(layout csvLayout, column int) error {
	var answers []answer
	if oneOf(countNames)(c.name(column)) {
		answers = append(answers, answerOf("the reference is repeated", "repeat_column", c.ref(column)))
	}
	if size := fmt.Sprint(c.in.options.pageSize()); layout.page == absent && layout.length == absent {
		answers = append(answers, answerOf("it is the length of the range", "length_column", c.ref(column)))
	} else if layout.page != absent {
		answers = append(answers, answerOf("so many neighbouring pages are referenced",
			"page_column", none, "offset_column", c.ref(layout.page), "length_column", c.ref(column), "offset_unit", size, "length_unit", size))
	}
	return c.in.question(fmt.Sprintf("column %s is not read, but may make a row stand for several references", c.describe(column)), append(answers, c.ignoring(column))...)
}

// watchFor asks at the first row that has another value in the column.
func (s *rowSource) watchFor(column int, usual string, ask func() error) {
	s.add(0, func(row [][]byte) error {
		if cell := row[column]; string(cell) != usual && len(cell) > 0 && opWord(string(cell)) != usual {
			return ask()
		}
		return nil
	})
}

// watchFiles asks at the first page that comes again with another value in one of the columns. Its memory is
// bounded: each slot keeps the page with the highest hash, so it follows a sample of the pages from all over the trace.
func (s *rowSource) watchFiles(columns []int, ask func(column int) error) {
	const slots, mostWatched = 1 << 15, 16
	if columns = columns[:min(len(columns), mostWatched)]; len(columns) == 0 {
		return
	}
	pages, values := make([]uint64, slots), make([]uint32, slots*len(columns))
	s.add(0, func(row [][]byte) error {
		page := scramble(s.event.Page + scramble(uint64(s.event.File)+1))
		slot := int(page % slots)
		if s.left == 0 || page < pages[slot] {
			return nil
		}
		for i, column := range columns {
			value, kept := crc32.ChecksumIEEE(row[column]), &values[slot*len(columns)+i]
			if page == pages[slot] && value != *kept {
				return ask(column)
			}
			*kept = value
		}
		pages[slot] = page
		return nil
	})
}

// scramble gives different numbers different hashes.
func scramble(n uint64) uint64 {
	n *= 0x9e3779b97f4a7c15
	return n ^ n>>32
}
