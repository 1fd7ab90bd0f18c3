package delimited

import (
	"bytes"
	"unicode/utf8"
)

// split cuts a record into trimmed cells. A space as the delimiter stands for any run of
// spaces and tabs. A quoted cell loses its outer quotes; doubled ones inside stay doubled.
// It stops one cell past the limit on columns.
func split(cells [][]byte, record []byte, delimiter byte) [][]byte {
	if delimiter == ' ' {
		record = trim(record)
	}
	for {
		if end := plainPrefix(record, delimiter); end < len(record) && record[end] == delimiter && delimiter != ' ' && len(cells) < mostColumns {
			cells = append(cells, record[:end])
			record = record[end+1:]
			continue
		}
		start := 0
		for start < len(record) && record[start] == ' ' {
			start++
		}
		end := start
		if end < len(record) && record[end] == '"' {
			end += 1 + max(0, closingQuote(record[end+1:]))
		}
		for ; end < len(record) && record[end] != delimiter && (delimiter != ' ' || record[end] != '\t'); end++ {
			if record[end] == '"' && end > start && record[end-1] == '=' { // as in name="two words"
				end += 1 + closingQuote(record[end+1:])
			}
		}
		cells = append(cells, unquote(trim(record[start:end])))
		if end == len(record) || len(cells) > mostColumns {
			return cells
		}
		if record = record[end+1:]; delimiter == ' ' {
			record = trim(record)
		}
	}
}

// plainPrefix counts the first bytes of a cell that are neither spaces nor quotes. Most cells have no others.
func plainPrefix(record []byte, delimiter byte) int {
	for i, c := range record {
		if c == delimiter || int8(c) <= '\'' {
			return i
		}
	}
	return len(record)
}

func trim(text []byte) []byte {
	if n := len(text); n > 0 && text[0]-'!' < utf8.RuneSelf-'!' && text[n-1]-'!' < utf8.RuneSelf-'!' {
		return text
	}
	return bytes.TrimSpace(text)
}

// unquote also takes off the ="..." and the apostrophe that keep a spreadsheet from rounding a number.
func unquote(cell []byte) []byte {
	n := len(cell)
	switch {
	case n < 2:
		return cell
	case (cell[0] == '"' || cell[0] == '\'') && cell[n-1] == cell[0]:
		return trim(cell[1 : n-1])
	case n > 2 && cell[0] == '=' && cell[1] == '"' && cell[n-1] == '"':
		return cell[2 : n-1]
	case cell[0] == '\'':
		return cell[1:]
	}
	return cell
}

// closingQuote returns the position of the first quote that is not doubled, or -1.
func closingQuote(text []byte) int {
	for i := 0; i < len(text); i++ {
		if text[i] == '"' {
			if i+1 == len(text) || text[i+1] != '"' {
				return i
			}
			i++
		}
	}
	return -1
}

// endsQuoted reports whether a quoted cell is open at the end of a line. It must
// serve before the delimiter is known, so a cell may start after any but a space.
func endsQuoted(line []byte, quoted bool) bool {
	for {
		if quoted {
			end := closingQuote(line)
			if end < 0 {
				return true
			}
			line = line[end+1:]
		}
		start := bytes.IndexByte(line, '"')
		if start < 0 {
			return false
		}
		before := bytes.TrimRight(line[:start], " ")
		quoted = len(before) == 0 || bytes.IndexByte([]byte(",;\t|"), before[len(before)-1]) >= 0
		line = line[start+1:]
	}
}
