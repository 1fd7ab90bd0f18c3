package trace

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/dbsim/dbsim/internal/input/delimited"
	"github.com/dbsim/dbsim/internal/input/suggest"
)

type nativeSource struct {
	lines   *delimited.Lines
	version int
	fields  Fields
	files   []File
	inQuery bool
}

func (s *nativeSource) Fields() Fields { return s.fields }
func (s *nativeSource) Files() []File  { return s.files }

// nextStatement returns the next line that is neither blank nor a comment or mark, trimmed.
func nextStatement(lines *delimited.Lines) ([]byte, error) {
	for {
		line, err := lines.Next()
		if err != nil {
			return nil, err
		}
		if line = bytes.TrimSpace(line); len(line) > 0 && line[0] != '#' && string(line) != "*" {
			return line, nil
		}
	}
}

func openNative(in *input) (Source, error) {
	s := &nativeSource{lines: in.lines}
	version, err := s.headerLine(nativeMagic, nativeMagic+" 1")
	if err != nil {
		return nil, err
	}
	s.version = 1 + slices.Index([]string{"1", "2", "3", "4"}, strings.Join(version, " "))
	if s.version == 0 {
		return nil, s.lines.Errorf("the format's version is %.20q, and this dbsim reads only 1 to %d; use a newer dbsim",
			strings.Join(version, " "), workersVersion)
	}
	names, err := s.headerLine("fields", "fields files writes")
	if err != nil {
		return nil, err
	}
	for _, name := range names {
		bit, err := wordIndex(name, fieldNames)
		if err != nil {
			return nil, s.lines.Errorf("field %w", err)
		}
		s.fields |= 1 << bit
	}
	if needed := versionOfFields(s.fields); s.version < needed {
		return nil, s.lines.Errorf("these fields need version %d of the format; write that in the first line", needed)
	}
	return s, nil
}

// headerLine returns the words that follow the keyword on the next line.
func (s *nativeSource) headerLine(keyword, example string) ([]string, error) {
	line, err := nextStatement(s.lines)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	line, _, _ = bytes.Cut(line, []byte("#"))
	words := strings.Fields(string(line))
	if len(words) == 0 || !strings.EqualFold(words[0], keyword) {
		return nil, s.lines.Errorf("the header is incomplete; add a line such as %q here", example)
	}
	return words[1:], nil
}

// wordIndex finds a word in any case.
func wordIndex[T ~string](word string, known []T) (int, error) {
	names := make([]string, len(known))
	for i, name := range known {
		if names[i] = string(name); strings.EqualFold(word, names[i]) {
			return i, nil
		}
	}
	return 0, fmt.Errorf("%.60q is not known; %s", word, suggest.Mend(word, names))
}

func (s *nativeSource) Read(batch []Event) (n int, err error) {
	for n < len(batch) {
		line, err := nextStatement(s.lines)
		if errors.Is(err, io.EOF) && s.inQuery {
			return n, s.lines.Errorf(`the file ends inside a query, so it may be cut off; copy it again, or add a line "end"`)
		}
		if err != nil {
			return n, err
		}
		if word, rest := cutWord(line); bytes.EqualFold(word, []byte("file")) {
			err = s.declareFile(rest)
		} else if err = s.parseEvent(&batch[n], word, rest); err == nil {
			n++
		}
		if err != nil {
			return n, s.lines.Errorf("%w", err)
		}
	}
	return n, nil
}

func (s *nativeSource) declareFile(line []byte) error {
	word, rest := cutWord(line)
	if id, ok := parseDigits(word); !ok || id != uint64(len(s.files)) {
		return fmt.Errorf("files are numbered in order from 0, so this one must be %d and not %.60q", len(s.files), word)
	}
	if len(s.files) == mostFiles {
		return errTooManyFiles
	}
	if len(s.files) == 1 && !s.fields.Has(HasFiles) {
		return errUndeclared(HasFiles)
	}
	var file File
	err := eachAttribute(rest, func(key, value []byte) error { return setFileAttribute(&file, key, value) })
	if needed := file.Kind.version(); err == nil && s.version < needed {
		return errNeedsVersion("a file of this kind", needed)
	}
	s.files = append(s.files, file)
	return err
}

func errUndeclared(field Fields) error {
	return fmt.Errorf("the header does not announce %s; add that word to its fields line", field)
}

func (s *nativeSource) parseEvent(e *Event, word, rest []byte) (err error) {
	op := slices.IndexFunc(opWords, func(known string) bool { return known == string(word) })
	if op < 0 {
		if op, err = wordIndex(string(word), opWords); err != nil {
			return fmt.Errorf("event %w", err)
		}
	}
	if *e = (Event{Op: Op(op)}); !s.fields.Has(opNeeds[op]) {
		return errUndeclared(opNeeds[op])
	}
	if needed := e.Op.Version(); s.version < needed {
		return errNeedsVersion(opWords[op], needed)
	}
	if rest, err = s.parseOperands(e, rest); err != nil {
		return err
	}
	err = eachAttribute(rest, func(key, value []byte) error { return setEventAttribute(e, s.fields, key, value) })
	if err == nil && e.Op == Open && (e.Hint.Pattern == "" || e.Hint.Policy == "" || e.Hint.Size == 0) {
		return errors.New("open needs a whole hint, such as pattern=SS size=1 policy=sb")
	}
	if err == nil && e.Op == Lock && e.Row == 0 {
		return errors.New("lock needs the number of its row, such as row=1")
	}
	if err == nil && e.Op == LockTable && e.Mode < AccessShare {
		return errors.New("lock-table needs its mode, such as mode=access-exclusive")
	}
	return err
}

// parseOperands reads what comes before the attributes, and returns the rest of the line.
func (s *nativeSource) parseOperands(e *Event, line []byte) (rest []byte, err error) {
	switch e.Op {
	case Begin:
		if s.inQuery {
			return nil, errors.New(`begin within a query; put a line "end" before it`)
		}
		s.inQuery, e.Query = true, &QueryInfo{}
		return line, nil
	case End:
		if !s.inQuery {
			return nil, errors.New(`end outside a query; remove it, or put a line "begin" where the query starts`)
		}
		s.inQuery = false
		return line, nil
	case Parallel:
		e.Row = 1
		return line, nil
	case Flush, Pause, Spill:
		return line, nil
	case Open:
		e.Hint = &Hint{}
	case ReadAhead:
		e.Row = 1
		e.Page = 1
	}
	word, rest := cutWord(line)
	file, ok := parseDigits(word)
	if !ok || file >= uint64(len(s.files)) {
		return nil, fmt.Errorf(`%.60q is not the number of a file; declare one above with a line such as "file %d name=orders"`, word, len(s.files))
	}
	if e.Op < Begin && s.files[file].Kind == Resource {
		return nil, fmt.Errorf("file %d is a resource, which has no pages; name a file of another kind", file)
	}
	e.File = FileID(file)
	if e.Op.hasPage() {
		word, rest = cutWord(rest)
		if e.Page, err = parseCount(word, 0, math.MaxUint64); err != nil {
			return nil, fmt.Errorf("page: %w", err)
		}
	}
	return rest, nil
}
