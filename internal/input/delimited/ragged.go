package delimited

import (
	"bytes"
	"slices"
)

// Between spaces, a name with a space in it makes a row longer, and an empty cell makes it shorter.
// Any table may have an optional tail. What the regular rows hold in each column tells these from damage.

// profile is what the regular rows of the sample hold in one column.
type profile struct {
	isNumeric bool
	seen      map[string]bool // the cells, and their first letters
}

func startsAsNumber(cell []byte) bool {
	cell = bytes.TrimPrefix(cell, []byte("-"))
	return len(cell) > 0 && cell[0]-'0' <= 9
}

// initial marks a cell's first byte with one that no cell has.
func initial(cell string) string { return "\x00" + cell[:min(len(cell), 1)] }

// trustHeader takes the width of an aligned table from its header, since most rows may have a name with a space.
func (t *Table) trustHeader(sample []sampled) {
	width := 0
	for _, row := range sample[:min(len(sample), mostTitles+1)] {
		if t.Delimiter != ' ' || slices.ContainsFunc(row.cells, IsNumber) {
			break
		}
		if slices.ContainsFunc(row.cells, t.hints.IsName) {
			width = len(row.cells)
		}
	}
	if width > 2 && Count(sample, func(row sampled) bool { return len(row.cells) == width && slices.ContainsFunc(row.cells, IsNumber) }) > 0 {
		t.Width = width
		t.fewest = width
	}
}

// findRagged realigns the sample's rows, and makes room for the tails that it shows.
func (t *Table) findRagged(data []sampled) {
	regular := slices.DeleteFunc(slices.Clone(data), func(row sampled) bool { return len(row.cells) != t.Width })
	for column := range t.Width {
		seen := map[string]bool{}
		numbers := 0
		for _, row := range regular {
			cell := row.cells[column]
			seen[cell] = true
			seen[initial(cell)] = true
			numbers += Count(row.cells[column:column+1], IsNumber)
		}
		t.profiles = append(t.profiles, profile{isNumeric: 2*numbers >= len(regular), seen: seen})
	}
	width := t.Width
	counts := map[int]int{}
	for i, row := range data {
		cells := split(nil, []byte(row.text), t.Delimiter)
		if realigned := t.realign([]byte(row.text), cells); realigned != nil {
			data[i].cells = texts(realigned)
			continue
		}
		n := filled(cells)
		if _, agrees := t.agreement(cells[:min(n, t.Width)]); !agrees || n < 2 {
			continue
		}
		counts[n]++
		if counts[n] > 1 {
			t.fewest = min(t.fewest, n)
		}
		// Beyond a header, a comma too many may as well have moved the cells.
		if n > t.Width && (t.Header == nil || t.Delimiter == ' ') && (counts[n] > 1 || !slices.ContainsFunc(cells[t.Width:], startsAsNumber)) {
			width = max(width, min(n, mostColumns))
		}
	}
	t.Width = width
	if t.Header != nil {
		t.Header = t.padded(t.Header)
	}
}

// agreement scores the cells that their columns have had before, and less so words that start like those. They agree if the numbers are in their places.
func (t *Table) agreement(cells [][]byte) (known int, agrees bool) {
	for column, cell := range cells {
		if p := t.profiles[column]; p.seen[string(cell)] {
			known += 2
		} else if p.isNumeric && !startsAsNumber(cell) {
			return 0, false
		} else if !p.isNumeric && p.seen[initial(string(cell))] {
			known++
		}
	}
	return known, true
}

// realign joins the words of one cell of text, or puts in an empty one. It returns nil unless one place for that fits best.
func (t *Table) realign(record []byte, cells [][]byte) (best [][]byte) {
	width := len(t.profiles)
	spare := len(cells) - width
	if t.Delimiter != ' ' || width < 3 || spare == 0 || spare < -1 {
		return nil
	}
	most := -1
	spaced := bytes.Join(bytes.Fields(record), []byte(" "))
	if known, agrees := t.agreement(cells[:min(len(cells), width)]); agrees && (len(cells) <= t.Width && len(cells) >= t.fewest || t.profiles[width-1].isNumeric || t.Header == nil) {
		most = known // the row may just have or lack a tail
	}
	for column, p := range t.profiles {
		if p.isNumeric || column == width-1 && (spare < 0 || t.Header == nil) {
			continue
		}
		words := cells[column : column+spare+1]
		if spare >= width-1 && slices.ContainsFunc(words, startsAsNumber) { // two rows that have lost the line end between them
			continue
		}
		joined := bytes.Join(words, []byte(" "))
		if !bytes.Contains(spaced, joined) { // quotes part the words
			continue
		}
		row := slices.Concat(cells[:column], [][]byte{joined}, cells[column+spare+1:])
		if known, agrees := t.agreement(row); agrees && known > most {
			best = row
			most = known
		} else if agrees && known == most {
			best = nil
		}
	}
	return best
}

// lacksOnlyText reports whether a row of so many cells is whole, but for text that is not read.
func (t *Table) lacksOnlyText(cells int) bool {
	return t.Needed > 0 && cells >= max(t.Needed, 2) && cells < len(t.profiles) && !t.records.unended &&
		!slices.ContainsFunc(t.profiles[cells:], func(p profile) bool { return p.isNumeric })
}
