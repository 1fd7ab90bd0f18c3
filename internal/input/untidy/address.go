package untidy

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/dbsim/dbsim/internal/input/delimited"
)

// findAddress chooses where a row says what it references: a page, or an offset with or without a length.
func (c *columns) findAddress() {
	const mostColumns = 30
	text := fmt.Sprintf("cannot tell which column is the page or the offset: %s; choose it with %s, or a range with %s and --length-column",
		describe(c.used), Option("page_column"), Option("offset_column"))
	var answers []Answer
	starts := c.presumedStarts()
	for _, start := range starts {
		answers = append(answers, c.addressesAt(start, true)...)
	}
	switch {
	case len(starts) == 1 && len(answers) > 1:
		text = fmt.Sprintf("cannot tell how many pages a row references from its address in column %s", starts[0])
	case len(starts) > 1:
		text = fmt.Sprintf("several columns could be the page: %s; choose one with %s", describe(starts), Option("page_column"))
	case len(starts) == 0:
		for _, start := range c.free()[:min(len(c.free()), mostColumns)] {
			answers = append(answers, mapped(c.addressesAt(start, false), func(a Answer) Answer { return a.plus(c.startCost(start)) })...)
		}
		answers = append(c.otherLayouts(answers), answers...)
		if like := filter(tools, c.hasShape); len(like) > 0 && like[0].refusal != "" {
			text += fmt.Sprintf(". If it is %s, %s", like[0].name, like[0].refusal)
		}
	}
	c.choose(text, answers...)
}

// presumedStarts returns the columns that flags or names point to as the page or the offset.
func (c *columns) presumedStarts() []*column {
	if chosen := c.address(); chosen != nil {
		return []*column{chosen}
	}
	hasSizes := slices.ContainsFunc(c.free(), func(k *column) bool { return k.isNamed(sizeNames, extentNames) && k.largest() > 1 })
	isOffset := func(k *column) bool {
		return k.isNamed(offsetNames) && (k.isAligned() && k.varies() || hasSizes && k.numbers != nil && k.values > handful/2 && c.isUnrivalled(k))
	}
	mayNumberRows := slices.ContainsFunc(c.free(), func(k *column) bool { return k.isNamed(firstPageNames) && c.isCounter(k) })
	return c.firstFree(
		func(k *column) bool { return k.isNamed(offsetNames) && c.wantsRange() },
		func(k *column) bool {
			return k.isNamed(firstPageNames) || mayNumberRows && k.isNamed(keyNames) && !k.isNamed(objectNames) && !c.isCounter(k)
		},
		func(k *column) bool { return k.isNamed(keyNames) },
		isOffset,
		func(k *column) bool { return k.isNamed(vaguePageNames) && c.isUnrivalled(k) },
		func(k *column) bool {
			return len(c.free()) == 1 && (len(c.used) == 1 || c.table.Header == nil) && !k.isNamed(offsetNames)
		})
}

func (c *columns) address() *column { return cmp.Or(c.of("page_column"), c.of("offset_column")) }

// wantsRange reports whether the settings make sense only for offsets.
func (c *columns) wantsRange() bool {
	return c.of("offset_column") != nil || c.of("length_column") != nil || c.in.Settings.speaksOfRanges() || strings.EqualFold(c.in.Settings["page_column"], none)
}

// isUnrivalled reports whether no other column could be the page. An id that never comes again may number the rows of any log.
func (c *columns) isUnrivalled(id *column) bool {
	numbersRows := id.word == "id" && id.values == len(id.cells)
	return !slices.ContainsFunc(c.free(), func(k *column) bool {
		isRemark := c.of("op_column") != nil && !strings.ContainsAny(strings.Join(k.cells, ""), "0123456789")
		isSerial := k.isNamed(anyIDName) && k.values == len(k.cells) && id.word != "id"
		isExplained := k.isNamed(fileNames) || strings.HasSuffix(k.word, "size") || !numbersRows && k.isBystander() || isRemark || isSerial
		return k != id && (!isExplained || k.isNamed(offsetNames))
	})
}

// startCost weighs a column that nothing points to. Addresses are the largest numbers and have many values, which are no times, fractions or flags.
func (c *columns) startCost(k *column) int {
	isFraction := most(k.cells, func(cell string) bool { return delimited.IsNumber(cell) && !isQuantity(strings.TrimPrefix(cell, "-")) })
	switch {
	case k.isNamed(vagueOffsetNames, vaguePageNames) && !isFraction, strings.HasSuffix(k.word, "key"):
		return 1
	case isFraction, k.isNamed(fileNames, endNames), k.isBystander():
		return 2 * clearLead
	case !k.varies():
		return clearLead + 1
	case k.isFlag(), k.isClock() && k.values > 2 && !k.isAligned():
		return 3 + costIf(k.name != "", 1)
	}
	isOutdone := slices.ContainsFunc(c.free(), func(other *column) bool {
		return other.largest() > k.largest() && other.values > min(k.values, handful) && (other.isAligned() || !other.isClock()) && !other.isBystander()
	})
	return costIf(k.name != "", 2) + costIf(k.values <= 2 || k.values*handful < len(k.cells), 1) + costIf(isOutdone, 2)
}

// addressesAt lists the readings in which a column is the page or the offset.
func (c *columns) addressesAt(start *column, isPresumed bool) (answers []Answer) {
	isOffset := c.of("page_column") == nil && (c.wantsRange() || isPresumed && start.isNamed(offsetNames))
	lengths := c.lengthsBeside(start, isPresumed && !isOffset)
	for _, length := range lengths {
		answers = append(answers, c.rangesOf(start, length, isPresumed)...)
	}
	asPage := AnswerOf(fmt.Sprintf("column %s is the page", start.ref), "page_column", start.ref)
	asOffset := AnswerOf(fmt.Sprintf("column %s is the offset", start.ref), "offset_column", start.ref)
	if len(answers) > 0 { // to drop a length costs more, the likelier it is one
		isCertain := lengths[0].isNamed(sizeNames, extentNames) && (isOffset || start.isNamed(sectorNames)) && !c.isTotal(start, lengths[0])
		cost := max(min(3-slices.MinFunc(answers, byCost).cost, 2), costIf(isCertain, clearLead))
		asOffset = AnswerOf(asOffset.meaning+", without a length", "offset_column", start.ref, "length_column", none).plus(cost)
		asPage = asPage.plus(cost)
		if isPresumed || lengths[0].isNamed(extentNames) {
			asPage = AnswerOf("a row references the one page in column "+start.ref, "page_column", start.ref, "length_column", none).plus(cost)
		}
	}
	switch {
	case isOffset:
		return append(answers, asOffset)
	case !isPresumed && start.isNamed(vagueOffsetNames):
		return append(answers, asOffset, asPage.plus(2))
	case !isPresumed && (start.isAligned() || start.isHexAddress() || strings.HasPrefix(start.cells[0], "0x")):
		return append(answers, asOffset.plus(costIf(start.isHex(), 1)), asPage.plus(1))
	}
	return append(answers, asPage)
}

// lengthsBeside returns the columns that may say how far a range reaches. One with a usual name has no rivals.
func (c *columns) lengthsBeside(start *column, isPage bool) []*column {
	if !c.isOpen("length_column") || start.numbers == nil && !start.isHexAddress() && c.of("offset_column") == nil {
		return nil
	}
	if isPage && start.word == "lbn" && !c.isPageChosen && c.hasSCSIOps() {
		c.in.Notef("as in the format vscsi, a request is one reference whatever its size; to cut it into pages, set %s to %d", Option("offset_unit"), sectorSize)
		c.set("length_column", none)
		return nil
	}
	mayBe := func(k *column) bool { return c.mayBeLength(start, k, isPage) && (!isPage || !c.isOnePage(start, k)) }
	return c.firstFree(
		func(k *column) bool { return k.isNamed(sizeNames) && mayBe(k) && !c.isTotal(start, k) },
		func(k *column) bool { return k.isNamed(extentNames) && mayBe(k) && !c.isTotal(start, k) },
		mayBe)
}

// isTotal reports whether sizes are not those of requests: they add up, or each belongs to an object that holds all its offsets.
func (c *columns) isTotal(start, size *column) bool {
	holdsOffsets := !start.isNamed(firstPageNames, sectorNames) && start.largest() >= c.in.pageSize() &&
		slices.EqualFunc(start.numbers, size.numbers, func(offset, size uint64) bool { return offset < size })
	isObject := func(k *column) bool { return k != size && k != start && k.values < len(k.cells) && size.follows(k) }
	return c.isCounter(size) || holdsOffsets && (!size.varies() || slices.ContainsFunc(c.used, isObject))
}

// mayBeLength asks for more evidence beside a page, which needs no length, than beside a disk's address or an offset.
func (c *columns) mayBeLength(start, k *column, isPage bool) bool {
	const longestRun, longest = 64, 1 << 30
	if k == start || k.numbers == nil { // one that is named as a length is refused by its lines, and not dropped
		return k != start && k.isNamed(sizeNames) && !k.isEmpty() && (!isPage || start.isNamed(lbaNames, sectorNames))
	}
	if k.isNamed(extentNames) || isPage && c.isPageChosen {
		return k.isNamed(extentNames)
	}
	_, sequential := sequentiality(start, k, false)
	isNamed := k.isNamed(sizeNames, vagueSizeNames)
	isUnexplained := !k.isBystander() && !k.isNamed(fileNames, objectNames, anyIDName, countNames, vagueOffsetNames) && (k.values <= 2 || !k.isClock())
	isDiskLength := k.isAligned() && k.largest() < longest ||
		k.mayCountBlocks() && k.largest() < 1<<16 && (isNamed || isUnexplained && (k.varies() || k.largest()%8 == 0) && slices.Min(k.numbers) > 0)
	switch {
	case sequential > 0 && (isUnexplained || isDiskLength), isEnd(start, k):
		return true
	case isPage && start.isNamed(lbaNames, sectorNames):
		return isNamed || isDiskLength || k.word == "count"
	case isPage:
		isRun := (k.word == "len" || k.word == "length") && k.varies() && k.largest() <= longestRun && start.isNamed(firstPageNames)
		isTransfer := isNamed && start.isNamed(pageNames) && k.isAligned() && k.largest() > c.in.pageSize() && !k.follows(start)
		return isRun || isTransfer || start.isNamed(blockNames) && isDiskLength && (isNamed || k.largest() >= 8) || start.isNamed(memoryNames) && isNamed
	}
	return isNamed || isDiskLength || isUnexplained && k.varies() && nearlyAll(k.numbers, func(n uint64) bool { return n > 0 && n < longest })
}

// isOnePage reports whether a length is always that of one page, so that the page alone says all. It is then watched.
func (c *columns) isOnePage(start, length *column) bool {
	size, page := length.largest(), c.in.pageSize()
	ratio, _ := sequentiality(start, length, true)
	beginPages := nearlyAll(start.numbers, func(sector uint64) bool { return sector*sectorSize%page == 0 })
	return !length.varies() && ratio != 1.0/sectorSize && (size == 1 || start.isNamed(blockNames) && length.isAligned() ||
		size == page && (beginPages || abutting(start.numbers, length.numbers, 1/float64(page)) > 0) ||
		size*sectorSize == page && beginPages && !length.isNamed(sizeNames, extentNames))
}

// spans returns how far each number lies beyond its start, for those that do not lie before it.
func spans(start, end *column) *column {
	span := &column{}
	for i := range min(len(start.numbers), len(end.numbers)) {
		if end.numbers[i] >= start.numbers[i] {
			span.numbers = append(span.numbers, end.numbers[i]-start.numbers[i])
		}
	}
	span.values = len(Distinct(span.numbers))
	return span
}

// isEnd reports whether a column keeps just ahead of the starts. Two clocks do that too.
func isEnd(start, k *column) bool {
	span := spans(start, k)
	isClose := 2*span.values <= k.values && span.largest() > 0 && span.largest() < start.largest() && !k.isNamed(sizeNames) && (!k.isClock() || start.isAligned())
	return 10*len(span.numbers) >= 9*len(k.cells) && (k.isNamed(endNames) || isClose)
}

// rangesOf lists the readings in which two columns give a range.
func (c *columns) rangesOf(start, length *column, isPresumed bool) []Answer {
	settings := []string{"offset_column", start.ref, "length_column", length.ref}
	if c.of("page_column") != nil {
		settings = append(settings, "page_column", none)
	}
	if isEnd(start, length) && !length.isNamed(extentNames) {
		span := spans(start, length)
		isExclusive := nearlyAll(span.numbers, func(n uint64) bool { return n > 0 && n%8 == 0 })
		isInclusive := slices.Contains(span.numbers, 0) || nearlyAll(span.numbers, func(n uint64) bool { return n%8 == 7 })
		meaning := fmt.Sprintf("a range goes from column %s to column %s", start.ref, length.ref)
		return []Answer{
			AnswerOf(meaning+", exclusive", append(settings, "range_end", "exclusive")...).plus(costIf(!isExclusive, 1) + costIf(isInclusive, 2)),
			AnswerOf(meaning+", inclusive", append(slices.Clone(settings), "range_end", "inclusive")...).plus(costIf(!isInclusive, 1) + costIf(isExclusive, 2)),
		}
	}
	const longRequest = 1 << 20
	cost := 2 - costIf(start.isNamed(vagueOffsetNames), 1) + costIf(!length.mayCountBlocks() && (start.isAligned() || length.largest() > start.largest()), 1)
	switch {
	case length.isNamed(sizeNames, extentNames), length.word == "count" && (length.isAligned() || start.isNamed(lbaNames, sectorNames)):
		cost = costIf(start.isNamed(pageNames), 1)
	case length.isNamed(vagueSizeNames), !isDigits(length.cells[0]), (length.isAligned() || most(length.numbers, multipleOf(8))) && length.values <= start.values:
		cost = 1 + costIf(!isPresumed && start.isAligned() && length.largest() > start.largest(), 1)
	}
	_, sequential := sequentiality(start, length, isPresumed && cost == 0)
	if isPresumed && cost > 0 && start.isNamed(firstPageNames, keyNames) && !start.isNamed(lbaNames, sectorNames) {
		sequential = 0 // runs alone do not overrule the name of a page
	}
	cost += costIf(c.isTotal(start, length) || !isPresumed && cost > 0 && most(length.numbers, func(n uint64) bool { return n > longRequest }), 3)
	return []Answer{AnswerOf(fmt.Sprintf("columns %s and %s are an offset and a length", start.ref, length.ref), settings...).plus(cost - sequential)}
}

// otherLayouts rivals the likeliest guess at the columns with other ways to see the whole file. These are never taken unasked.
func (c *columns) otherLayouts(guesses []Answer) (answers []Answer) {
	const widest = 5 // a wider table that starts with a rising column may still be a list
	level := slices.MinFunc(append(guesses, Answer{cost: 2 * clearLead}), byCost).cost
	for _, t := range filter(tools, c.hasShape) {
		if settings := c.fitted(t); settings != nil {
			answers = append(answers, AnswerOf("as in "+t.name, settings...).plus(level))
		}
	}
	if c.table.Delimiter != ' ' && slices.ContainsFunc(c.table.Sample[0], func(cell string) bool { return delimited.Count(strings.Fields(cell), delimited.IsNumber) > 1 }) {
		answers = append(answers, AnswerOf("spaces separate the cells", "delimiter", "space").plus(level))
	}
	if c.hasShape(tool{shape: "nnnn"}) {
		answers = append(answers, AnswerOf("as in ARC's traces", "trace_format", "arc").plus(level+2))
	}
	isID := func(cell string) bool { return len(cell) <= 1 || isQuantity(cell) }
	hasOnlyIDs := len(c.free()) == len(c.used) && nearlyAll(slices.Concat(c.table.Sample...), isID) && !slices.ContainsFunc(c.used, (*column).isAligned)
	isLog := len(c.table.Sample) >= widest && c.all[0].isClock() && len(c.all) <= widest
	if c.table.Header == nil && len(c.used) > 1 && hasOnlyIDs && !isLog {
		answers = append(answers, asList.plus(level+2+costIf(len(c.table.Sample) > handful, 1)))
	}
	return answers
}
