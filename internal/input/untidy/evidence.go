package untidy

import (
	"slices"
	"strconv"
	"strings"

	"github.com/dbsim/dbsim/internal/input/delimited"
)

// This file has the tests on a column's first values by which readings are told apart.

const sectorSize = 512

// handful is the most values that a column of categories is expected to have.
const handful = 8

// nearlyAll spares one item in ten, so that a bad line is refused by its number and does not change the reading.
func nearlyAll[T any](items []T, test func(T) bool) bool {
	return delimited.Count(items, test)*10 >= len(items)*9
}

func most[T any](items []T, test func(T) bool) bool {
	return delimited.Count(items, test)*2 > len(items)
}

func filter[T any](items []T, keep func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(items), func(item T) bool { return !keep(item) })
}

func mapped[T, U any](items []T, change func(T) U) (changed []U) {
	for _, item := range items {
		changed = append(changed, change(item))
	}
	return changed
}

// Distinct returns each item once, in the order of their first appearance.
func Distinct[T comparable](items []T) []T {
	seen := map[T]bool{}
	return filter(items, func(item T) bool {
		isNew := !seen[item]
		seen[item] = true
		return isNew
	})
}

// quantities has 0 for a cell that is no whole number, and is nil if many are not.
func quantities(cells []string, parse quantityParser) []uint64 {
	numbers := make([]uint64, len(cells))
	failed := 0
	for i, cell := range cells {
		n, err := parse([]byte(cell))
		if err != nil {
			failed++
		}
		if failed > max(len(cells)/10, min(1, len(cells)/3)) {
			return nil
		}
		numbers[i] = n
	}
	return numbers
}

func multipleOf(unit uint64) func(uint64) bool { return func(n uint64) bool { return n%unit == 0 } }

func isZero(n uint64) bool { return n == 0 }

func (k *column) largest() uint64 { return slices.Max(append([]uint64{0}, k.numbers...)) }

func (k *column) isEmpty() bool { return strings.Join(k.cells, "") == "" }

func (k *column) varies() bool { return k.values > 1 }

// follows reports whether rows that agree in another column agree in this one, as the size of an object does with its id.
func (k *column) follows(other *column) bool {
	pairs := map[[2]string]bool{}
	for i, cell := range k.cells {
		pairs[[2]string{cell, other.cells[i]}] = true
	}
	return len(pairs) == other.values
}

// isAligned reports whether the numbers could count the bytes of a disk. Zeros say nothing of that.
func (k *column) isAligned() bool {
	positive := slices.DeleteFunc(slices.Clone(k.numbers), isZero)
	return len(positive) > 0 && nearlyAll(positive, multipleOf(sectorSize))
}

// mayCountBlocks reports whether the numbers are like lengths in sectors or pages: small, or eight sectors to the page.
func (k *column) mayCountBlocks() bool {
	const small = 64
	return k.largest() > 1 && !k.isAligned() && most(k.numbers, func(n uint64) bool { return n > 0 && (n <= small || n%8 == 0) })
}

// isHex reports whether the cells are hexadecimal numbers, and show it.
func (k *column) isHex() bool {
	lettered := delimited.Count(k.cells, func(cell string) bool { return isHex(cell) && !isDigits(cell) })
	return nearlyAll(k.cells, isHex) && lettered > 0 && lettered*20 >= len(k.cells)
}

// isHexAddress is false of hashes, which fill 64 bits or more.
func (k *column) isHexAddress() bool { return k.isHex() && len(k.cells[0]) < 16 }

// isFlag reports whether the cells are yes and no, in one of their spellings.
func (k *column) isFlag() bool {
	words := slices.Sorted(slices.Values(opWordsOf(k.cells)))
	return slices.Contains([]string{"0 1", "false true", "f t", "no yes", "n y"}, strings.Join(words, " "))
}

// isClock reports whether the cells are numbers that hardly ever fall.
func (k *column) isClock() bool {
	var latest float64
	return nearlyAll(k.cells, func(cell string) bool {
		now, err := strconv.ParseFloat(strings.Replace(cell, ",", ".", 1), 64)
		rises := err == nil && now >= latest
		latest = now
		return rises
	})
}

// isCounter reports whether the numbers count rows, or add something up: they always rise, or they rise by one
// among the rows that agree in some other column, as a count for each process does. Disks that take turns are fewer.
func (c *columns) isCounter(k *column) bool {
	const fewest, mostInTurn = 5, 32
	if k.numbers == nil || k.values < fewest {
		return false
	}
	countsWithin := func(groups []string) bool {
		next := map[string]uint64{}
		steps := 0
		for row, n := range k.numbers {
			if n == next[groups[row]] {
				steps++
			}
			next[groups[row]] = n + 1
		}
		return 10*steps >= 8*len(groups)
	}
	isGroup := func(g *column) bool { return g != c.address() && countsWithin(g.cells) } // files read in turn rise by one for each page
	return k.values == len(k.cells) && slices.IsSorted(k.numbers) || k.values > mostInTurn &&
		(countsWithin(make([]string, len(k.cells))) || slices.ContainsFunc(c.used, isGroup))
}

// Steps counts the numbers that are one more than the one before.
func Steps(numbers []uint64) (n int) {
	for i := 1; i < len(numbers); i++ {
		if numbers[i] == numbers[i-1]+1 {
			n++
		}
	}
	return n
}
