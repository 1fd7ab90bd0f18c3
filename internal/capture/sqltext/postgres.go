package sqltext

import (
	"regexp"
	"slices"
	"strings"
)

const anyValue = "?"

var (
	dollarQuote    = regexp.MustCompile(`^\$(?:[A-Za-z_[:^ascii:]][\w[:^ascii:]]*)?\$`)
	postgresNumber = regexp.MustCompile(`^(?:\d*\.?\d+[eE][-+]\d+|[\w.]+)`)
)

// scanPostgres is [scan] by the rules of PostgreSQL's scan.l.
func scanPostgres(text string) (kind, int) {
	switch c := text[0]; {
	case strings.HasPrefix(text, "/*"):
		return nestedComment(text)
	case strings.HasPrefix(text, "--"):
		return comment, span(text, func(c byte) bool { return c != '\n' && c != '\r' })
	case c == '\'':
		return postgresString(text, 1, false)
	case len(text) > 1 && text[1] == '\'' && strings.IndexByte("eEbBxXnN", c) >= 0:
		return postgresString(text, 2, c|0x20 == 'e')
	case c == '$':
		if tag := dollarQuote.FindString(text); tag != "" {
			return enclosed(constant, text, len(tag), tag)
		}
		return constant, 1 + span(text[1:], isDigit) // a parameter
	case isDigit(c) || c == '.' && len(text) > 1 && isDigit(text[1]):
		if size := span(text, isDigit); size == len(text) || !inWord(text[size]) && text[size] != '.' {
			return constant, size
		}
		return constant, len(postgresNumber.FindString(text))
	case c == '[' || c == '`':
		return symbol, 1
	}
	return scan(text)
}

func nestedComment(text string) (kind, int) {
	for at, depth := 0, 0; at+1 < len(text); at++ {
		switch text[at : at+2] {
		case "/*":
			at, depth = at+1, depth+1
		case "*/":
			if at, depth = at+1, depth-1; depth == 0 {
				return comment, at + 1
			}
		}
	}
	return unclosed, len(text)
}

// postgresString gives up on the rest of the text where it cannot be sure that the string has ended: whether
// a backslash hides a quote depends on a setting of the session, and a word right after a quote is a mistake.
func postgresString(text string, from int, escapes bool) (kind, int) {
	for at := from; at < len(text); at++ {
		switch rest := text[at:]; {
		case !escapes && strings.HasPrefix(rest, `\'`):
			return unclosed, len(text)
		case escapes && rest[0] == '\\', strings.HasPrefix(rest, "''"):
			at++
		case rest[0] != '\'':
		case len(rest) > 1 && inWord(rest[1]):
			return unclosed, len(text)
		default:
			return constant, at + 1
		}
	}
	return unclosed, len(text)
}

var (
	// In these statements a bare word is never a value, as it is in SET or NOTIFY.
	queryVerbs = []string{"select", "insert", "update", "delete", "merge", "with", "values", "table", "(", "call", "execute", "explain"}
	// Of these the next word is kept too.
	tableVerbs = []string{"copy", "vacuum", "analyze", "truncate", "lock", "create", "alter", "drop", "refresh"}
	valueWords = []string{"true", "false", "null"}
)

// outline is the tokens of one or more statements, without their values.
type outline struct {
	name   string
	tokens []string
	isCut  bool // more tokens may follow

	start  int   // of the latest statement
	groups []int // where the parentheses that are still open began
}

func outlinePostgres(text string, isCut bool) *outline {
	o := &outline{isCut: isCut}
	for at := 0; at < len(text); {
		kind, size := scanPostgres(text[at:])
		t := token{kind, text[at : at+size]}
		isSign := t.text == "-" && at+1 < len(text) && isDigit(text[at+1]) && at > 0 && !inWord(text[at-1]) && text[at-1] != ')'
		at += size
		switch name, isName := t.name(); {
		case isName && o.name == "":
			o.name = strings.Clone(name)
		case kind == unclosed:
			o.isCut = true
		case kind == space, kind == comment, isSign, isCut && at == len(text): // the last token may be part of one
		default:
			o.add(t)
		}
	}
	for len(o.tokens) > 0 && (o.endsWith(";") || o.isCut && (o.endsWith(",") || o.endsWith("-"))) {
		o.tokens = o.tokens[:len(o.tokens)-1]
	}
	return o
}

func (o *outline) endsWith(tokens ...string) bool {
	return len(o.tokens) >= len(tokens) && slices.Equal(o.tokens[len(o.tokens)-len(tokens):], tokens)
}

func (o *outline) add(t token) {
	text, sofar := t.text, o.tokens[o.start:]
	if t.kind == word {
		text = strings.ToLower(text)
	}
	if t.kind == constant || slices.Contains(valueWords, text) && !o.endsWith("is") && !o.endsWith("not") {
		text = anyValue
	}
	switch {
	case text == ";":
		if len(sofar) > 0 {
			o.tokens, o.start, o.groups = append(o.tokens, text), len(o.tokens)+1, nil
		}
	case len(sofar) > 0 && !slices.Contains(queryVerbs, sofar[0]):
		if len(sofar) == 1 && t.kind == word && slices.Contains(tableVerbs, sofar[0]) {
			o.tokens = append(o.tokens, text)
		}
	case text == anyValue && o.endsWith(anyValue, ","): // a list of any length is one value
		o.tokens = o.tokens[:len(o.tokens)-1]
	case text == "(":
		o.groups, o.tokens = append(o.groups, len(o.tokens)), append(o.tokens, text)
	case text == ")" && len(o.groups) > 0:
		o.closeGroup()
	default:
		o.tokens = append(o.tokens, text)
	}
}

// closeGroup leaves out a row of VALUES that is like the one before.
func (o *outline) closeGroup() {
	from := o.groups[len(o.groups)-1]
	o.groups, o.tokens = o.groups[:len(o.groups)-1], append(o.tokens, ")")
	group := o.tokens[from:]
	if earlier := from - 1 - len(group); earlier >= o.start && o.tokens[from-1] == "," && slices.Equal(o.tokens[earlier:from-1], group) {
		o.tokens = o.tokens[:from-1]
	}
}

func (o *outline) shape() string {
	var text strings.Builder
	for i, t := range o.tokens {
		before := "("
		if i > 0 {
			before = o.tokens[i-1]
		}
		if !isOneOf(t, ",;.)]:") && !isOneOf(before, "([.:") && (!isOperator(t) || !isOperator(before)) {
			text.WriteByte(' ')
		}
		text.WriteString(t)
	}
	if o.isCut {
		text.WriteString(" ...")
	}
	return text.String()
}

func isOperator(token string) bool { return isOneOf(token, "<>=!|&@~#") }

func isOneOf(token, symbols string) bool { return len(token) == 1 && strings.Contains(symbols, token) }

// label is the verb and the first table, such as "update accounts".
func (o *outline) label() string {
	at := slices.IndexFunc(o.tokens, isIdentifier)
	if at < 0 {
		return "statement"
	}
	verb := o.tokens[at]
	for i := at; i+1 < len(o.tokens); i++ {
		t := o.tokens[i]
		if (t == "from" || t == "into" || t == "only" || i == at && verb != "select" && verb != "with") && isIdentifier(o.tokens[i+1]) {
			if next := o.tokens[i+1]; next == "from" || next == "into" || next == "only" {
				continue
			}
			for i+3 < len(o.tokens) && o.tokens[i+2] == "." { // past the schema
				i += 2
			}
			return verb + " " + strings.Trim(o.tokens[i+1], `"`)
		}
	}
	return verb
}

func isIdentifier(token string) bool { return inWord(token[0]) || token[0] == '"' }
