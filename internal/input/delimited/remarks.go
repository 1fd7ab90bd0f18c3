package delimited

import (
	"bytes"
	"slices"
	"strings"
)

// A # may start a remark or be part of a cell, as in "Page # " or "order # 7".
// Only the shape of the table can tell which.

// withoutRemark cuts off a comment at the end of a line.
func withoutRemark(line []byte) []byte {
	at := bytes.IndexByte(line, '#')
	if at > 0 && at+1 < len(line) && line[at+1] == ' ' && (line[at-1] == ' ' || line[at-1] == '\t') {
		return line[:at-1]
	}
	return line
}

// isFalseRemark reports whether a line needs the cells after its # to be as wide as the table.
func isFalseRemark(line []byte, delimiter byte, width int) bool {
	return delimiter != ' ' && len(split(nil, withoutRemark(line), delimiter)) < width && len(split(nil, line, delimiter)) == width
}

// restoreFalseRemarks takes the table's shape from the rows that have no remark. The delimiter may be 0, for unknown.
func restoreFalseRemarks(sample []sampled, delimiter byte) {
	certain := slices.DeleteFunc(slices.Clone(sample), func(row sampled) bool { return row.uncut != "" })
	if len(certain) == 0 || len(certain) == len(sample) {
		return
	}
	if delimiter == 0 {
		delimiter = chooseDelimiter(certain)
	}
	width, _ := usual(certain, func(row sampled) int { return len(splitText(row.text, delimiter)) })
	for i, row := range sample {
		if isFalseRemark([]byte(row.uncut), delimiter, width) {
			sample[i].text, sample[i].uncut = row.uncut, ""
		}
	}
}

// findDoubts sets Remark and RowComment from the rows of data.
func (t *Table) findDoubts(data []sampled) {
	for _, row := range slices.Backward(data) {
		if row.uncut != "" {
			t.Remark = Skipped{row.line, strings.TrimSpace(row.uncut[len(row.text):])}
		}
		cells := splitText(row.above.Text, t.Delimiter)
		if t.Width > 1 && t.fits(cells) && len(cells[0]) > 1 && !strings.Contains(cells[0], " ") && slices.ContainsFunc(cells, IsNumber) {
			t.RowComment = row.above
		}
	}
}
