package sqltext

import (
	"bufio"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/dbsim/dbsim/internal/input/usererr"
)

const (
	windowBytes = 64 << 10
	// mostHeld bounds a statement, and a file that cannot be read twice.
	mostHeld = 256 << 20
)

// Statement is one statement of a file.
type Statement struct {
	File string
	Name string // from its "name:" comment, if it has one
	Text string // from its first word up to its semicolon
	Line int    // of its first word
	Verb string // its first word, in upper case
}

// splitter cuts a file at the semicolons that end statements, as the sqlite3 shell does. The last needs none.
type splitter struct {
	file    string
	input   *bufio.Reader // nil after its end
	visit   func(Statement) error
	command func(words []string, line int) error // gets the shell's commands

	text     string // whole lines, from the start of the current statement on
	at, line int
	midLine  bool // the line has had a token

	done     Statement // waits for a name at the end of its line
	doneLine int       // where it ends, or 0 if none waits

	current   Statement
	start     int
	nameLine  int
	head      []string // the statement's first tokens, for as long as they may start a trigger
	inTrigger bool     // its body has semicolons of its own
	tail      [2]string
}

func (s *splitter) run() error {
	for s.line = 1; s.at < len(s.text) || s.input != nil; {
		var t token
		if s.at < len(s.text) {
			t = s.next()
		}
		if s.input != nil && (t.text == "" || t.kind == unclosed) {
			if err := s.readMore(); err != nil {
				return err
			}
			continue
		}
		if err := s.take(t); err != nil {
			return err
		}
		if s.at += len(t.text); t.kind != word && t.kind != symbol {
			s.line += strings.Count(t.text, "\n")
		}
		s.midLine = t.kind != space || s.midLine && !strings.Contains(t.text, "\n")
	}
	if !s.mayEnd() {
		return usererr.At(s.file, s.current.Line, "this trigger has no end; close its body with \"; END\"")
	}
	if s.finish(); s.current.Name != "" {
		return usererr.At(s.file, s.nameLine, "no statement follows the name %.60q; put the comment above its statement", s.current.Name)
	}
	return s.handOver()
}

// readMore drops the text that is done with, and at least doubles the rest.
func (s *splitter) readMore() error {
	if !s.started() {
		s.start = s.at
	}
	var text strings.Builder
	kept := s.text[s.start:]
	wanted := 2*len(kept) + windowBytes
	text.Grow(wanted + windowBytes/16)
	text.WriteString(kept)
	s.at, s.start = s.at-s.start, 0
	for isWhole := false; s.input != nil && (!isWhole || text.Len() < wanted); {
		line, err := s.input.ReadSlice('\n')
		text.Write(line)
		here := func() int { return s.line + strings.Count(text.String()[s.at:text.Len()-len(line)], "\n") }
		switch isWhole = err == nil; {
		case slices.Contains(line, 0):
			return usererr.At(s.file, here(), "is not text; name a file of SQL statements")
		case text.Len() > 2*mostHeld:
			return usererr.At(s.file, s.line, "this statement or line passes the limit of %d MiB; is it the right file?", mostHeld>>20)
		case errors.Is(err, io.EOF):
			s.input = nil
		case err != nil && !errors.Is(err, bufio.ErrBufferFull):
			return usererr.At(s.file, here(), "%w", err)
		}
	}
	s.text = text.String()
	return nil
}

func (s *splitter) started() bool { return s.current.Line > 0 }

// next knows three kinds of line that are the shell's and not SQL: a command, a # comment, and GO or / for a semicolon.
func (s *splitter) next() token {
	rest := s.text[s.at:]
	if c := rest[0]; !s.started() && (c == '.' || c == '#') || !s.midLine && (c == '/' || c|0x20 == 'g') {
		line, _, _ := strings.Cut(rest, "\n")
		switch bare := strings.TrimSpace(line); {
		case c == '.':
			return token{shellCommand, line}
		case c == '#':
			return token{comment, line}
		case bare == "/" || strings.EqualFold(bare, "go"):
			return token{terminator, line}
		}
	}
	kind, size := scan(rest)
	return token{kind, rest[:size]}
}

func (s *splitter) take(t token) error {
	switch {
	case t.kind == space:
	case t.kind == comment:
		if name, isName := t.name(); isName {
			return s.setName(name, strings.HasPrefix(t.text, "--"))
		}
	case t.kind == unclosed:
		return usererr.At(s.file, s.line, "the quote or comment that starts with %.20q is never closed", t.text)
	case t.kind == shellCommand:
		if err := s.handOver(); err != nil {
			return err
		}
		return s.command(commandWords(t.text), s.line)
	case (t.text == ";" || t.kind == terminator) && s.mayEnd():
		s.finish()
	case !s.started():
		s.start, s.current.File, s.current.Line, s.current.Verb = s.at, s.file, s.line, strings.Map(upperASCII, t.text)
		s.watchForTrigger(s.current.Verb)
		return s.handOver()
	case s.inTrigger:
		s.tail = [2]string{s.tail[1], t.text}
	case len(s.head) > 0:
		s.watchForTrigger(strings.Map(upperASCII, t.text))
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
		owner = &s.done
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

func (s *splitter) watchForTrigger(word string) {
	switch word {
	case "EXPLAIN", "QUERY", "PLAN", "CREATE", "TEMP", "TEMPORARY":
		s.head = append(s.head, word)
	default:
		s.inTrigger, s.head = word == "TRIGGER" && slices.Contains(s.head, "CREATE"), s.head[:0]
	}
}

func (s *splitter) mayEnd() bool {
	return !s.inTrigger || s.tail[0] == ";" && strings.EqualFold(s.tail[1], "END")
}

func (s *splitter) finish() {
	if !s.started() {
		return
	}
	s.current.Text = s.text[s.start:s.at]
	s.done, s.doneLine = s.current, s.line
	s.current, s.head, s.inTrigger, s.tail = Statement{}, s.head[:0], false, [2]string{}
}

// handOver passes on the statement that is done, once no name can follow it.
func (s *splitter) handOver() error {
	if s.doneLine == 0 {
		return nil
	}
	s.doneLine = 0
	return s.visit(s.done)
}
