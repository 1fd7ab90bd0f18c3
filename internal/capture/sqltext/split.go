package sqltext

import (
	"slices"
	"strings"

	"github.com/dbsim/dbsim/internal/input/textfile"
	"github.com/dbsim/dbsim/internal/input/usererr"
)

const largestFile = 256 << 20

// Statement is one statement of a file.
type Statement struct {
	Name string // from its "name:" comment, if it has one
	Text string // from its first word up to its semicolon
	Line int    // of its first word
	Verb string // its first word, in upper case
}

// ReadFile reads the statements of a file, of which there is at least one.
func ReadFile(path string) ([]Statement, error) {
	text, err := textfile.ReadFile(path, largestFile)
	if err != nil {
		return nil, err
	}
	statements, err := Split(path, string(text))
	if err == nil && len(statements) == 0 {
		err = usererr.At(path, 0, "holds no SQL statement")
	}
	return statements, err
}

// Split cuts the text of the named file at the semicolons that end statements. The last needs none.
func Split(file, text string) ([]Statement, error) {
	if at := strings.IndexByte(text, 0); at >= 0 {
		return nil, usererr.At(file, 1+strings.Count(text[:at], "\n"), "is not text; name a file of SQL statements")
	}
	s := &splitter{file: file, text: text, line: 1}
	for s.at < len(text) {
		t := s.next()
		if err := s.take(t); err != nil {
			return nil, err
		}
		s.at, s.line = s.at+len(t.text), s.line+strings.Count(t.text, "\n")
	}
	if s.inTrigger() && !s.triggerIsOver() {
		return nil, usererr.At(file, s.current.Line, "this trigger has no end; close its body with \"; END\"")
	}
	if s.finish(); s.current.Name != "" {
		return nil, usererr.At(file, s.nameLine, "no statement follows the name %.60q; put the comment above its statement", s.current.Name)
	}
	return s.done, nil
}

type splitter struct {
	file, text string
	at, line   int
	done       []Statement
	doneLine   int // where the last of them ends

	current  Statement
	start    int
	nameLine int
	head     []string  // the statement's first tokens
	tail     [2]string // and its last
}

func (s *splitter) started() bool { return len(s.head) > 0 }

// next takes a command of the sqlite3 shell, which ends with its line, as one word.
func (s *splitter) next() token {
	rest := s.text[s.at:]
	if !s.started() && rest[0] == '.' {
		line, _, _ := strings.Cut(rest, "\n")
		return token{word, line}
	}
	kind, size := scan(rest)
	return token{kind, rest[:size]}
}

func (s *splitter) take(t token) error {
	switch name, isName := t.name(); {
	case isName:
		return s.setName(name, strings.HasPrefix(t.text, "--"))
	case t.kind == space || t.kind == comment:
	case t.kind == unclosed:
		return usererr.At(s.file, s.line, "the quote or comment that starts with %.20q is never closed", t.text)
	case t.kind == word && t.text[0] == '.':
		return s.skipShellCommand(strings.Fields(t.text)[0])
	case t.text == ";" && (!s.inTrigger() || s.triggerIsOver()):
		s.finish()
	default:
		upper := strings.Map(upperASCII, t.text)
		if !s.started() {
			s.start, s.current.Line, s.current.Verb = s.at, s.line, upper
		}
		if len(s.head) < len(longestTriggerStart) {
			s.head = append(s.head, upper)
		}
		s.tail = [2]string{s.tail[1], upper}
	}
	return nil
}

func upperASCII(r rune) rune {
	if 'a' <= r && r <= 'z' {
		return r - 'a' + 'A'
	}
	return r
}

func (s *splitter) setName(name string, endsLine bool) error {
	owner := &s.current
	if endsLine && !s.started() && s.doneLine == s.line {
		owner = &s.done[len(s.done)-1]
	}
	switch {
	case name == "":
		return usererr.At(s.file, s.line, "the name is empty; write for example -- name: lookup")
	case owner.Name != "":
		return usererr.At(s.file, s.line, "this statement is named %.60q already; is a semicolon or a statement missing above?", owner.Name)
	}
	owner.Name, s.nameLine = name, s.line
	return nil
}

// displayCommands change only what the sqlite3 shell prints.
var displayCommands = []string{
	".bail", ".changes", ".echo", ".eqp", ".header", ".headers", ".mode", ".nullvalue", ".once", ".output",
	".print", ".schema", ".separator", ".stats", ".tables", ".timeout", ".timer", ".width",
}

func (s *splitter) skipShellCommand(command string) error {
	if slices.Contains(displayCommands, command) {
		return nil
	}
	return usererr.At(s.file, s.line, "%.40q is a command of the sqlite3 shell, and only SQL can be captured; remove the line", command)
}

var longestTriggerStart = []string{"EXPLAIN", "QUERY", "PLAN", "CREATE", "TEMP", "TRIGGER"}

// inTrigger reports whether the statement creates a trigger, whose body has semicolons of its own.
func (s *splitter) inTrigger() bool {
	words := slices.DeleteFunc(slices.Clone(s.head), func(w string) bool {
		return w == "EXPLAIN" || w == "QUERY" || w == "PLAN" || w == "TEMP" || w == "TEMPORARY"
	})
	return len(words) >= 2 && words[0] == "CREATE" && words[1] == "TRIGGER"
}

func (s *splitter) triggerIsOver() bool { return s.tail == [2]string{";", "END"} }

func (s *splitter) finish() {
	if !s.started() {
		return
	}
	s.current.Text = s.text[s.start:s.at]
	s.done, s.doneLine = append(s.done, s.current), s.line
	s.current, s.head, s.tail = Statement{}, s.head[:0], [2]string{}
}
