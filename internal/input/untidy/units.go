package untidy

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
)

// abutting counts the ranges that end where one of the next few starts, if a length counts so many units of a start.
func abutting(starts, lengths []uint64, ratio float64) (n int) {
	const few = 4
	for i := range min(len(starts), len(lengths)) {
		span := float64(lengths[i]) * ratio
		if lengths[i] > 0 && span == math.Trunc(span) && slices.Contains(starts[i+1:min(i+1+few, len(starts))], starts[i]+uint64(span)) {
			n++
		}
	}
	return n
}

// sequentiality finds the ratio of units under which far more ranges follow on from one another than under any other.
// Nearly every real trace has such runs. Its weight is clearLead if chance cannot explain them, 1 if it may, and 0 if there is none.
// For columns that are presumed to be a range, a few runs are enough to confirm the usual units.
func sequentiality(start, length *column, isPresumed bool) (ratio float64, weight int) {
	ratios := []float64{1.0 / 4096, 1.0 / sectorSize, 1, sectorSize, 1024, 4096}
	counts := mapped(ratios, func(ratio float64) int { return abutting(start.numbers, length.numbers, ratio) })
	runs, total := slices.Max(counts), 0
	for _, count := range counts {
		total += count
	}
	ratio = ratios[slices.Index(counts, runs)]
	byChance := abutting(start.numbers, length.numbers, 0) // as often as a start itself comes again
	mayCountPages := nearlyAll(length.numbers, multipleOf(4096)) && !nearlyAll(start.numbers, func(n uint64) bool { return n%8 == start.numbers[0]%8 })
	// A counter or a clock runs on by any small number.
	isTrivial := !length.varies() || most(length.numbers, func(n uint64) bool { return n <= 1 }) || start.isClock() && ratio == 1 && !start.isAligned()
	switch {
	case runs < 2 || runs*5 < total*4:
		return 0, 0
	case runs >= max(3, len(start.cells)/4, 3*byChance) && (isPresumed || !isTrivial):
		return ratio, clearLead
	case !isPresumed || !length.isAligned() || ratio > 1:
		return 0, 0
	case ratio == 1 || ratio == 1.0/sectorSize && !mayCountPages:
		return ratio, clearLead
	}
	return ratio, 1
}

// findUnits chooses the units of the offsets and of the lengths together, since sequentiality shows only their ratio.
func (c *columns) findUnits() {
	start, length := c.of("offset_column"), cmp.Or(c.of("length_column"), &column{})
	if start == nil {
		return
	}
	hasLength := c.of("length_column") != nil && c.isOpen("range_end")
	ratio, weight := sequentiality(start, length, true)
	var answers []Answer
	for _, a := range c.unitAnswers("offset", c.startUnits(start, length)) {
		if !hasLength {
			answers = append(answers, a.Answer)
			continue
		}
		for _, b := range c.unitAnswers("length", c.lengthUnits(start, length, a.bytes)) {
			both := AnswerOf(strings.Trim(a.meaning+", "+b.meaning, ", "), slices.Concat(a.settings, b.settings)...)
			if a.bytes == b.bytes && a.meaning != "" && b.meaning != "" {
				both.meaning = a.meaning + ", and so do lengths"
			}
			answers = append(answers, both.plus(a.cost+b.cost-costIf(float64(b.bytes)/float64(a.bytes) == ratio, weight)))
		}
	}
	c.choose(fmt.Sprintf("cannot tell the units of the ranges that start in column %s", start), answers...)
}

type unitAnswer struct {
	Answer
	bytes uint64
}

// unitAnswers has the unit that was given, or else the likely ones in order, and then the other usual ones as no rivals.
func (c *columns) unitAnswers(of string, likely []uint64) (answers []unitAnswer) {
	if given := c.in.Settings.bytes(of + "_unit"); given != 0 {
		return []unitAnswer{{bytes: given}}
	}
	likely = Distinct(likely)
	for rank, unit := range Distinct(append(likely, 1, sectorSize, c.in.pageSize())) {
		meaning := fmt.Sprintf("%ss count blocks of %d bytes", of, unit)
		if unit == 1 {
			meaning = of + "s count bytes"
		}
		if rank >= len(likely) {
			rank = clearLead
		}
		answers = append(answers, unitAnswer{AnswerOf(meaning, of+"_unit", fmt.Sprint(unit)).plus(rank), unit})
	}
	return answers
}

// namedUnit returns the bytes that a column's name gives as its unit, or 0.
func (c *columns) namedUnit(k *column) uint64 {
	switch {
	case strings.Contains(k.word, "byte"):
		return 1
	case strings.HasSuffix(k.word, "kb"), strings.HasSuffix(k.word, "kib"):
		return 1 << 10
	case strings.Contains(k.word, "sect"):
		return sectorSize
	case strings.Contains(k.word, "page") && !k.isNamed(vagueSizeNames, measureNames):
		return c.in.pageSize()
	}
	return 0
}

func (c *columns) startUnits(start, length *column) []uint64 {
	const fewest = 4 // fewer numbers may be aligned, or not, by chance
	var likely []uint64
	if start.isAligned() && start.values >= fewest {
		likely = []uint64{1}
	}
	isUnaligned := len(start.numbers) >= fewest && !most(start.numbers, multipleOf(sectorSize)) && nearlyAll(start.cells, isDigits)
	isDiskLength := length.isAligned() || length.mayCountBlocks() || !c.isOpen("range_end")
	switch {
	case c.namedUnit(start) != 0:
		return append(likely, c.namedUnit(start))
	case likely == nil && c.namedUnit(length) > 1:
		return []uint64{c.namedUnit(length), sectorSize, c.in.pageSize()}
	case start.isNamed(lbaNames, blockNames):
		return append(likely, sectorSize, c.in.pageSize())
	case isUnaligned && isDiskLength && c.in.Settings["offset_base"] != hexIDs:
		if length.largest() < 8 && c.isOpen("range_end") { // too short for sectors
			return []uint64{c.in.pageSize(), sectorSize, 1}
		}
		return []uint64{sectorSize, c.in.pageSize(), 1}
	}
	return []uint64{1}
}

func (c *columns) lengthUnits(start, length *column, startUnit uint64) []uint64 {
	switch {
	case c.namedUnit(length) != 0:
		return []uint64{c.namedUnit(length)}
	case length.isAligned():
		return []uint64{1}
	case startUnit > 1:
		return []uint64{startUnit, 1}
	case !length.mayCountBlocks() || !start.isAligned():
		return []uint64{1}
	case nearlyAll(length.numbers, multipleOf(8)):
		return []uint64{sectorSize, 1, 1 << 10}
	case nearlyAll(length.numbers, multipleOf(4)):
		return []uint64{1 << 10, sectorSize, 1}
	}
	return []uint64{c.in.pageSize(), 1 << 10, sectorSize, 1}
}

// findBases looks for hexadecimal numbers without 0x. Digits alone are in doubt if zeros pad them to one width.
func (c *columns) findBases() {
	const shortestPadded = 4
	if c.of("offset_column") != nil && c.isOpen("offset_base") {
		c.set("offset_base", c.in.Settings["page_ids"])
	}
	for _, part := range []string{"offset", "length"} {
		k, setting := c.of(part+"_column"), part+"_base"
		if k == nil {
			continue
		}
		asHex := &column{numbers: quantities(k.cells, parseHexQuantity)}
		isPadded := slices.ContainsFunc(k.cells, func(cell string) bool { return strings.HasPrefix(cell, "0") }) &&
			nearlyAll(k.cells, func(cell string) bool { return len(cell) == len(k.cells[0]) && len(cell) >= shortestPadded })
		hex := AnswerOf(fmt.Sprintf("column %s is hexadecimal", k.ref), setting, hexIDs)
		decimal := AnswerOf(fmt.Sprintf("column %s is decimal", k.ref), setting, decimalIDs)
		switch {
		case !c.isOpen(setting) || !nearlyAll(k.cells, isHex) || k.isAligned():
		case k.isHex(), asHex.isAligned() && c.in.Settings["offset_base"] == hexIDs:
			c.choose("", hex, decimal.plus(clearLead))
		case isPadded:
			c.choose(fmt.Sprintf("column %s is padded with zeros, as hexadecimal numbers often are", k), hex, decimal)
		}
		k.measure(k.cells, c.in.Settings.parser(setting))
	}
}
