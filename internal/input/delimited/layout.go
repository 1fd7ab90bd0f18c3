package delimited

import (
	"regexp"
	"slices"
	"strings"
)

var number = regexp.MustCompile(`^[+-]?(?:\d[\d.,]*(?:[eE][+-]?\d+)?|0[xX][[:xdigit:]]+)$`)

// address is a hexadecimal number that is too long to be a word.
var address = regexp.MustCompile(`^[[:xdigit:]]{3,}\d[[:xdigit:]]*$`)

// IsNumber reports whether a cell looks like a number in any usual spelling.
func IsNumber(cell string) bool {
	isDigits := cell != "" && !strings.ContainsFunc(cell, func(r rune) bool { return r < '0' || r > '9' })
	return isDigits || number.MatchString(cell)
}

const mostTitles = 20

// body is the part of a sample that is surely below the titles and the header.
func body(sample []sampled) []sampled { return sample[len(sample)/2:] }

// usual returns the most frequent of some measure of the rows, and how many rows have it.
// A tie goes to the smaller, so that a row with cells to spare is the one refused.
func usual(sample []sampled, measure func(sampled) int) (value, rows int) {
	counts := map[int]int{}
	for _, row := range sample {
		m := measure(row)
		if counts[m]++; counts[m] > rows || (counts[m] == rows && m < value) {
			value, rows = m, counts[m]
		}
	}
	return value, rows
}

// chooseDelimiter takes the one that cuts the most rows into equally many cells.
// Spaces count only when no other does, since titles and cells hold them too.
func chooseDelimiter(sample []sampled) byte {
	sample = sample[:min(len(sample), 100)]
	best, bestRows := byte(','), 0
	for _, delimiter := range []byte("\t;,| ") {
		cells := func(row sampled) int { return len(split(nil, trim([]byte(row.text)), delimiter)) }
		isCut := func(row sampled) bool { return cells(row) > 1 }
		if Count(body(sample), isCut)*2 <= len(body(sample)) && Count(sample, isCut)*3 < len(sample)*2 {
			continue
		}
		if _, rows := usual(sample, cells); rows > bestRows && (delimiter != ' ' || bestRows == 0) {
			best, bestRows = delimiter, rows
		}
	}
	return best
}

// spacesLead reports whether commas only stand inside the cells of a table that spaces align, as in a device's 254,16.
func spacesLead(sample []sampled, isName func(string) bool) bool {
	const lead = 2
	isHeader := func(row sampled) bool {
		cells := splitText(row.text, ',')
		return len(cells) > 1 && slices.ContainsFunc(cells, isName)
	}
	rows := body(sample[:min(len(sample), 100)])
	return !slices.ContainsFunc(sample[:min(len(sample), mostTitles+1)], isHeader) && 2*Count(rows, func(row sampled) bool {
		byCommas := splitText(row.text, ',')
		return !strings.Contains(row.text, ", ") && !strings.Contains(row.text, `"`) &&
			Count(splitText(row.text, ' '), IsNumber) >= len(byCommas)+lead
	}) > len(rows)
}

// measure sets the bounds on a row's cells, from the rows that start like data if there are any.
func (t *Table) measure(sample []sampled) {
	data := slices.DeleteFunc(slices.Clone(sample), func(row sampled) bool { return !slices.ContainsFunc(row.cells, IsNumber) })
	if len(data)*3 < len(sample) {
		data = body(sample)
	}
	last := data[len(data)-1]
	if len(data) == 2 && !startsWithDigit(data[0].cells) { // a title with a number in it
		data = []sampled{last}
	}
	t.Width, _ = usual(data, func(row sampled) int { return len(row.cells) })
	t.fewest, _ = usual(data, func(row sampled) int { return filled(row.cells) })
	t.Width = max(t.Width, t.fewest)
}

func (t *Table) fits(cells []string) bool {
	return filled(cells) >= t.fewest && filled(cells) <= t.Width
}

func startsWithDigit(cells []string) bool {
	first := strings.TrimLeft(strings.Join(cells, ""), "+-")
	return first != "" && first[0]-'0' <= 9
}

// findHeader sets the titles and the header, and returns the position of the first row of data.
func (t *Table) findHeader(sample []sampled, comment string, hints Hints) (start int) {
	isHeader := func(cells []string) bool {
		// Rows may leave out their last cells, but then a title's words would pass for a wider header.
		fits := t.fits(cells) || (t.Delimiter != ' ' && t.Width > 1 && filled(cells) > t.Width)
		return hints.Header != Absent && fits &&
			slices.ContainsFunc(cells, hints.IsName) && !slices.ContainsFunc(cells, IsNumber)
	}
	isData := t.dataTest(sample)
	header := -1
	for ; start < len(sample); start++ {
		cells := sample[start].cells
		isDamagedRow := header >= 0 && startsWithDigit(cells) // its only number may be missing
		if isHeader(cells) && !isDamagedRow {
			header = start
		} else if header >= 0 || isData(cells) || (hints.Header == Absent && t.fits(cells)) || t.isBrokenData(sample, start, isHeader) {
			break
		}
	}
	switch {
	case header >= 0 || hints.Header == Absent:
	case start == len(sample): // nothing looks like data, so let reading say what is wrong with it
		start = 0
	case start > 0 && t.fits(sample[start-1].cells):
		header = start - 1
	case hints.Header == Present:
		header, start = start, start+1
	case isHeader(splitText(comment, t.Delimiter)) && t.Width > 1:
		t.setHeader(splitText(comment, t.Delimiter), sample[0].line-1)
	}
	for i, row := range sample[:start] {
		if i == header {
			t.setHeader(row.cells, row.line)
		} else {
			t.Titles = append(t.Titles, Skipped{Line: row.line, Text: row.text})
		}
	}
	return start
}

func (t *Table) setHeader(cells []string, line int) {
	t.Width = max(t.Width, filled(cells))
	t.Header, t.HeaderLine = t.padded(cells), line
}

// isBrokenData tells a damaged first row, which must be refused, from a title, which is skipped.
// Only a header below it shows that a line that starts with a digit is a title.
func (t *Table) isBrokenData(sample []sampled, at int, isHeader func([]string) bool) bool {
	cells := sample[at].cells
	if at >= mostTitles || IsFailedFormula([]byte(cells[0])) {
		return true
	}
	below := sample[at+1 : min(len(sample), at+4)]
	return startsWithDigit(cells) && !slices.ContainsFunc(below, func(row sampled) bool { return isHeader(row.cells) })
}

// dataTest returns the test for a row that cannot be a title or header: it has a number in a column
// of numbers. A table without such a column can only tell a title by its shape or its several words.
func (t *Table) dataTest(sample []sampled) func(cells []string) bool {
	var numeric []int
	for column := range t.Width {
		hasNumber := func(row sampled) bool { return column < len(row.cells) && IsNumber(row.cells[column]) }
		if Count(body(sample), hasNumber)*2 >= len(body(sample)) && (t.Width > 1 || !mixesIDs(sample, hasNumber)) {
			numeric = append(numeric, column)
		}
	}
	isPhrase := func(cells []string) bool { return strings.Contains(cells[0], " ") }
	usesPhrases := slices.ContainsFunc(body(sample), func(row sampled) bool { return isPhrase(row.cells) })
	return func(cells []string) bool {
		if len(numeric) == 0 {
			return t.fits(cells) && (usesPhrases || !isPhrase(cells))
		}
		return t.fits(cells) && slices.ContainsFunc(numeric, func(column int) bool {
			return column < len(cells) && (IsNumber(cells[column]) || address.MatchString(cells[column]))
		})
	}
}

// MixesBases reports whether there are both hexadecimal and decimal numbers among the cells,
// which shows a column of ids to follow no one spelling.
func MixesBases(cells []string) bool {
	hex := Count(cells, func(cell string) bool { return IsNumber(cell) && strings.ContainsAny(cell, "xX") })
	return hex > 0 && hex < Count(cells, func(cell string) bool { return IsNumber(cell) && cell != "0" })
}

// mixesIDs reports whether a column's numbers keep mixed company, so that a word on top is one of the ids.
func mixesIDs(sample []sampled, hasNumber func(sampled) bool) bool {
	below := sample[slices.IndexFunc(sample, hasNumber):]
	var cells []string
	for _, row := range below {
		cells = append(cells, row.cells[0])
	}
	words := len(cells) - Count(cells, IsNumber)
	return words >= 2 || MixesBases(cells) || (!hasNumber(sample[0]) && slices.Contains(cells, sample[0].cells[0]))
}
