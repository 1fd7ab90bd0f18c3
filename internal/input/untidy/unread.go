package untidy

import (
	"cmp"
	"fmt"
	"hash/crc32"
	"slices"
	"strings"
)

// watchUnread applies the rule to each column that has no role: it is harmless, or it is asked about. The first rows cannot show
// that a constant stays one, or that two files never share a page number, so such columns are watched to the end.
// It must come after the steps that read the page and its file.
func (c *columns) watchUnread(s *Rows) {
	start, isPage := c.address(), c.of("page_column") != nil
	needsOps := s.Fields&hasWrites == 0 && c.isOpen("op_column")
	hasNoFiles := strings.EqualFold(c.in.Settings["file_column"], none)
	var mayNameFiles []*column
	for _, k := range c.free() {
		mayBeFlag := k.isFlag() && (len(k.cells) > 2 || k.isNamed(vagueOpNames)) && !k.isBystander()
		switch {
		case k.isNamed(countNames, repeatNames) && c.isOpen("repeat_column"):
			c.watchCount(s, k, "1", AnswerOf(fmt.Sprintf("a row is repeated as column %s says", k.ref), "repeat_column", k.ref))
		case c.isOpen("length_column") && !k.varies() && c.mayBeLength(start, k, isPage):
			c.watchCount(s, k, k.cells[0])
		case isPage && !c.isPageChosen && c.isOpen("offset_column") && mayBeOffset(start, k):
			c.watchOffset(s, k)
		case needsOps && (holdsWrites(k.cells) || mayBeFlag && !hasNoFiles):
			c.choose(fmt.Sprintf("column %s is not read, but may mark writes or name files", k), append(holdingOps(k), c.namingFiles(k).plus(1), c.ignoring(k).plus(1))...)
		case !hasNoFiles && c.isNamedAsFile(k) && c.isCounter(k): // the name and the values disagree
			mayNameFiles = append(mayNameFiles, k)
		case hasNoFiles, c.isHarmless(k), k.isBystander(), k.isNamed(opNames) && k.isFlag():
		case !c.isOpen("op_column") && c.of("op_column") == nil && (k.isFlag() || holdsOps(k.cells) || k.isNamed(opNames, vagueOpNames)):
		case k.name == "" && c.in.ids != nil && c.in.ids.spelling == textIDs: // a key of text needs no file
		default:
			mayNameFiles = append(mayNameFiles, k)
		}
	}
	c.watchFiles(s, mayNameFiles)
	if unread := filter(c.free(), func(k *column) bool { return !slices.Contains(c.roles["where"], k) }); len(unread) > 0 {
		c.in.Notef("columns not read: %s", describe(unread))
	}
}

// isBystander reports whether the name suggests a role that has no bearing on the references, and the values agree with it.
func (k *column) isBystander() bool {
	isMeasure := most(k.cells, func(cell string) bool {
		return cell == "" || strings.IndexAny(cell, "0123456789") == 0 || cell[0] == '-'
	}) || k.values > handful
	switch {
	case holdsWrites(k.cells):
		return false
	case k.isNamed(clientNames, outcomeNames, txnNames):
		return !k.isAligned()
	case k.isNamed(repeatNames, countNames, extentNames, sizeNames):
		return isMeasure
	}
	isFalseTime := k.isNamed(timeNames) && k.isFlag() && !k.isClock()
	return (k.isNamed(measureNames) || k.unit != 0) && isMeasure && !isFalseTime
}

// isHarmless reports whether the values alone show a column to name no files: times, fractions, sizes, counters, measurements, free text.
func (c *columns) isHarmless(k *column) bool {
	const few, lateTime = 256, 100_000
	rows := len(k.cells)
	hasFewValues := k.values <= min(few, max(rows/2, handful), max(rows-1, 1))
	// Offsets that often start over are within objects, of which there may be as many as rows.
	hasObjects := c.of("offset_column") != nil && (k.isNamed(firstPageNames, keyNames) || 5*(len(filter(c.address().numbers, isZero))-1) >= rows)
	isID := hasObjects || k.isNamed(anyIDName) && k.values < rows
	if k.numbers == nil {
		_, isTime := newClock(k, 0, 1)
		isText := most(k.cells, func(cell string) bool { return strings.Contains(cell, " ") })
		isDevice := c.table.Delimiter != ';' && k.values <= min(handful, rows/2) && strings.Contains(k.cells[0], ",") // as in 8,16
		return isTime && !k.isHex() && !isDevice || !hasFewValues && (isText || 10*k.values >= 9*rows && !isID)
	}
	if slices.IsSorted(k.numbers) {
		isCounter := k.values == rows && rows > 1 && !k.isNamed(firstPageNames, keyNames)
		return isCounter || k.name == "" && k.numbers[0] >= lateTime || !isID && (k.values > handful || k.name == "" && 2*k.values > rows+1)
	}
	// Ids that come again are either numbered in turn or far apart. Measurements that do are neither.
	sorted := slices.Compact(slices.Sorted(slices.Values(k.numbers)))
	isNumbered := sorted[0] <= 2 || 10*Steps(sorted) >= 8*len(sorted)
	isScattered := len(sorted) > 1 && (sorted[len(sorted)*3/4]-sorted[len(sorted)/4])/uint64(len(sorted)) > 2*handful
	isSize := k.isAligned() && sorted[0] > 0 && k.name == ""
	return isSize || !isID && !hasFewValues && (10*k.values >= 9*rows || !isNumbered && !isScattered)
}

func (c *columns) ignoring(list ...*column) Answer {
	return AnswerOf(fmt.Sprintf("column %s does not matter", refs(list...)), "ignore_columns", refs(slices.Concat(c.roles["ignore_columns"], list)...))
}

func (c *columns) namingFiles(list ...*column) Answer {
	return AnswerOf(fmt.Sprintf("column %s names files", refs(list...)), "file_column", refs(slices.Concat(c.roles["file_column"], list)...))
}

func (c *columns) asLength(k *column) Answer {
	a := c.rangesOf(c.address(), k, false)[0]
	return AnswerOf(a.meaning, a.settings...)
}

func holdingOps(k *column) []Answer {
	if !k.isFlag() {
		return []Answer{AnswerOf(fmt.Sprintf("column %s holds the operations", k.ref), "op_column", k.ref)}
	}
	return mapped(rarestFirst(opWordsOf(k.cells), k.cells), func(word string) Answer {
		return AnswerOf(fmt.Sprintf("in column %s, %s is a write", k.ref, word), "op_column", k.ref, "write_values", word)
	})
}

// watchCount asks at the first row in which a count or a length has another value than the one that changes nothing.
func (c *columns) watchCount(s *Rows, k *column, usual string, answers ...Answer) {
	if c.of("length_column") == nil {
		answers = append(answers, c.asLength(k))
	}
	q := ask(fmt.Sprintf("column %s is not read, but may make a row stand for several references", k), append(answers, c.ignoring(k))...)
	s.add(0, func(row [][]byte) error {
		if cell := row[k.position]; string(cell) != usual && len(cell) > 0 && opWord(string(cell)) != usual {
			return q
		}
		return nil
	})
}

// mayBeOffset reports whether a column may be an offset within what the id names. One that restates a page in bytes is not.
func mayBeOffset(id, k *column) bool {
	isNamed := k.isNamed(vagueOffsetNames, sectorNames) && (!k.isClock() || k.isBystander())
	if k.numbers == nil || !isNamed && (!k.isAligned() || !k.varies() || k.isNamed(vagueSizeNames)) {
		return false
	}
	size := k.largest() / max(id.largest(), 1)
	return size < sectorSize || !slices.EqualFunc(k.numbers, id.numbers, func(offset, page uint64) bool { return offset/size == page })
}

// watchOffset asks at the first row whose bytes lie beyond the page that it names.
func (c *columns) watchOffset(s *Rows, k *column) {
	const largestPage = 32 << 10 // of a database, whose trace need not say its size
	id := c.of("page_column")
	limit := c.in.pageSize()
	if id.isNamed(pageNames) {
		limit = max(limit, largestPage)
	}
	lengths := filter(c.free(), func(other *column) bool { return other != k && other.isNamed(vagueSizeNames) })
	asRange := c.namingFiles(id)
	asRange.meaning += fmt.Sprintf(", and column %s is the offset in them", k.ref)
	asRange.settings = append(asRange.settings, "offset_column", k.ref)
	q := ask(fmt.Sprintf("column %s is not read, but may be an offset that reaches beyond one page", k), asRange, c.ignoring(k))
	s.add(0, func(row [][]byte) error {
		offset, _ := parseQuantity(row[k.position]) // what is no number reaches nowhere
		var length uint64
		if len(lengths) > 0 {
			length, _ = parseQuantity(row[lengths[0].position])
		}
		if offset+cmp.Or(length, 1) > limit {
			return q
		}
		return nil
	})
}

// watchFiles asks at the first page that comes again with another value in one of the columns. Its memory is
// bounded: each slot keeps the page with the highest hash, so it follows a sample of the pages from all over the trace.
func (c *columns) watchFiles(s *Rows, list []*column) {
	const slots, mostWatched, longestWatched = 1 << 15, 16, 16
	list = list[:min(len(list), mostWatched)]
	if varied := slices.IndexFunc(list, (*column).varies); varied >= 0 && c.in.IsExcerpt && c.err == nil {
		c.err = c.askFiles(s, list, list[varied])
	}
	if len(list) == 0 {
		return
	}
	pages, values := make([]uint64, slots), make([]uint32, slots*len(list))
	s.add(0, func(row [][]byte) error {
		for next := range min(s.Pages, longestWatched) {
			page := scramble(s.Page + next + scramble(uint64(s.File)+1))
			slot := int(page % slots)
			for i := 0; i < len(list) && page >= pages[slot]; i++ {
				value, kept := crc32.ChecksumIEEE(row[list[i].position]), &values[slot*len(list)+i]
				if page == pages[slot] && value != *kept {
					return c.askFiles(s, list, list[i])
				}
				*kept = value
			}
			pages[slot] = max(page, pages[slot])
		}
		return nil
	})
}

// askFiles settles all the watched columns that vary at once: one of them names files, or none does, or all do.
func (c *columns) askFiles(s *Rows, watched []*column, found *column) error {
	list := filter(watched, func(k *column) bool { return k == found || k.varies() })
	answers := []Answer{c.ignoring(list...).plus(1), c.namingFiles(list...).plus(2)}
	for _, k := range list {
		roles := []Answer{c.namingFiles(k).plus(costIf(k.isNamed(processNames) || c.isCounter(k) || slices.Contains(k.cells, ""), 3))}
		if c.isOpen("length_column") && !c.isPageChosen && k.mayCountBlocks() && slices.Min(k.numbers) > 0 {
			roles = append(roles, c.asLength(k).plus(1))
		}
		if s.Fields&hasWrites == 0 && k.values <= handful/2 {
			roles = append(roles, holdingOps(k)[0].plus(2))
		}
		if rest := filter(list, func(other *column) bool { return other != k }); len(rest) > 0 {
			roles = mapped(roles, func(a Answer) Answer { return a.then(c.ignoring(rest...)) })
		}
		answers = append(answers, roles...)
	}
	return ask(fmt.Sprintf("column %s is not read, but may name files: this row's page came before with another value in it", found), answers...)
}

// scramble gives different numbers different hashes.
func scramble(n uint64) uint64 {
	n *= 0x9e3779b97f4a7c15
	return n ^ n>>32
}
