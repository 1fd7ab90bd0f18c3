package delimited

import (
	"bytes"
	"errors"
	"io"
	"regexp"
)

var (
	// decoration is a row without cells, a checkpoint mark, a rule, a Markdown fence, or the footer of psql.
	decoration  = regexp.MustCompile(`^(?:[\s\pZ,;|"*]*|[\s|+:=-]*[=-]{2}[\s|+:=-]*|\(\d+ rows?\)|\x60{3}\w*)$`)
	mysqlFooter = regexp.MustCompile(`^\d+ rows? in set\b`)
	// failedFormula is what a spreadsheet leaves in a cell; it is no comment.
	failedFormula = regexp.MustCompile(`^#(?:N/A|DIV/0!|NAME\?|(?:REF|VALUE|NUM|NULL)!)`)
)

// IsFailedFormula reports whether a cell holds a spreadsheet's error, such as #N/A.
func IsFailedFormula(cell []byte) bool {
	return len(cell) > 0 && cell[0] == '#' && failedFormula.Match(cell)
}

func isComment(line []byte) bool {
	line = bytes.TrimPrefix(trim(line), []byte(`"`))
	return len(line) > 0 && line[0] == '#' && !IsFailedFormula(line)
}

// isDecoration looks for a letter or digit first, which spares most lines the regular expression.
func isDecoration(line []byte) bool {
	for _, c := range line {
		if c == '(' || c == '`' {
			break
		}
		if c-'0' <= 9 || (c|0x20)-'a' <= 'z'-'a' {
			return false
		}
	}
	return decoration.Match(line)
}

// records reads the lines that hold cells, and joins those that a quoted cell spans.
type records struct {
	*Lines
	joined      []byte
	comment     []byte // the latest
	commentLine int
	uncut       []byte // the latest record with its remark, or nil if it had none
}

func (r *records) next() ([]byte, error) {
	for r.uncut = nil; ; {
		line, err := r.Next()
		switch {
		case err != nil:
			return nil, err
		case isComment(line):
			r.comment, r.commentLine = append(r.comment[:0], line...), r.number
		case isDecoration(line):
		case bytes.IndexByte(line, '"') < 0:
			record := withoutRemark(line)
			if len(record) < len(line) {
				r.uncut = line
			}
			return record, nil
		case endsQuoted(line, false):
			return r.join(line)
		default:
			return line, nil
		}
	}
}

func (r *records) join(first []byte) ([]byte, error) {
	unclosed := r.Errorf(`a quote opens on this line and never closes; close or remove it`)
	r.joined = append(r.joined[:0], first...)
	for len(r.joined) <= LongestLine {
		line, err := r.Next()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return nil, err
		}
		if r.joined = append(append(r.joined, '\n'), line...); !endsQuoted(line, true) {
			return r.joined, nil
		}
	}
	return nil, unclosed
}
