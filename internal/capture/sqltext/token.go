// Package sqltext cuts SQL into statements, and finds the name and the shape of each.
//
// It knows SQL's tokens and none of its grammar, which is left to the engine.
// Quotes and comments follow SQLite's rules, except in [Forms], which follows PostgreSQL's.
package sqltext

import (
	"bytes"
	"regexp"
	"strings"
)

type kind uint8

const (
	space kind = iota
	comment
	word
	constant // a number or a string
	quoted   // an identifier in quotes or brackets
	unclosed // a quote or comment that runs to the end of the text
	symbol
	shellCommand // a line that starts with a dot
	terminator   // a line that stands for a semicolon
)

type token struct {
	kind kind
	text string
}

// scan measures the first token of a text that is not empty.
func scan(text string) (kind, int) {
	switch c := text[0]; {
	case isSpace(c):
		return space, span(text, isSpace)
	case strings.HasPrefix(text, "--"):
		return comment, span(text, func(c byte) bool { return c != '\n' })
	case strings.HasPrefix(text, "/*"):
		return enclosed(comment, text, len("/*"), "*/")
	case c == '\'':
		return enclosed(constant, text, 1, "'") // a doubled quote makes two tokens, which does no harm
	case c == '"' || c == '`':
		return enclosed(quoted, text, 1, text[:1])
	case c == '[':
		return enclosed(quoted, text, 1, "]")
	case isDigit(c):
		return constant, span(text, func(c byte) bool { return inWord(c) || c == '.' })
	case inWord(c):
		return word, span(text, inWord)
	}
	return symbol, 1
}

func enclosed(k kind, text string, from int, closing string) (kind, int) {
	at := strings.Index(text[from:], closing)
	if at < 0 {
		return unclosed, len(text)
	}
	return k, from + at + len(closing)
}

func span(text string, belongs func(byte) bool) (size int) {
	for size < len(text) && belongs(text[size]) {
		size++
	}
	return size
}

func isSpace(c byte) bool { return c == ' ' || c == '\n' || c == '\t' || c == '\r' || c == '\f' }
func isDigit(c byte) bool { return '0' <= c && c <= '9' }
func inWord(c byte) bool {
	return isDigit(c) || 'a' <= c|0x20 && c|0x20 <= 'z' || c == '_' || c == '$' || c >= 0x80
}

// nameForm leaves out the annotation that sqlc puts after a name, as in "name: GetUser :one".
var nameForm = regexp.MustCompile(`(?i)^(?:-{2,}|/\*+)\s*name\s*:\s*(.*?)(?:\s+:\w+)*\s*(?:\*/)?$`)

func (t token) name() (name string, isName bool) {
	if t.kind != comment || !strings.Contains(t.text, ":") {
		return "", false
	}
	parts := nameForm.FindStringSubmatch(t.text)
	if parts == nil {
		return "", false
	}
	return parts[1], true
}

// Shape is the same for statements that differ only in constants, in the length
// of lists of constants, or in comments, spacing and the case of words.
func Shape(text string) string { return string(AppendShape(nil, text)) }

// AppendShape writes a [Shape] into an empty slice.
func AppendShape(shape []byte, text string) []byte {
	for text != "" {
		kind, size := scan(text)
		part := text[:size]
		if text = text[size:]; kind == space || kind == comment || part == ";" {
			continue
		}
		if kind == constant || kind == unclosed {
			if before := bytes.TrimRight(shape, " ,-"); bytes.HasSuffix(before, []byte(anyValue)) {
				shape = before
				continue
			}
			part = anyValue
		}
		if len(shape) > 0 {
			shape = append(shape, ' ')
		}
		shape = appendLower(shape, part)
	}
	return shape
}

func appendLower(to []byte, text string) []byte {
	for i := range len(text) {
		switch c := text[i]; {
		case c >= 0x80:
			return append(to, strings.ToLower(text[i:])...)
		case 'A' <= c && c <= 'Z':
			to = append(to, c|0x20)
		default:
			to = append(to, c)
		}
	}
	return to
}
