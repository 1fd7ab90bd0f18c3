// Package delimited reads lines of text, and tables as people and spreadsheets save them.
//
// Lines and cells are slices of one large buffer, valid until the next call, so
// reading allocates nothing. That, runs of spaces as a delimiter, and titles
// above the header are why encoding/csv does not serve.
package delimited

import (
	"bufio"
	"bytes"
	"errors"
	"io"

	"github.com/dbsim/dbsim/internal/input/textfile"
	"github.com/dbsim/dbsim/internal/input/usererr"
)

// LongestLine is the limit on a line, in bytes.
const LongestLine = 1 << 20

// Lines reads a text file line by line, and knows where it is.
type Lines struct {
	name   string
	text   *bufio.Reader
	number int // of the line last returned
}

// NewLines decodes r, which errors will call by the given name.
func NewLines(r io.Reader, name string) *Lines {
	return &Lines{name: name, text: bufio.NewReaderSize(textfile.NewReader(r), LongestLine+1)}
}

// Next returns the next line without its end, or io.EOF.
func (l *Lines) Next() ([]byte, error) {
	line, err := l.text.ReadSlice('\n')
	if len(line) == 0 && errors.Is(err, io.EOF) {
		return nil, io.EOF
	}
	l.number++
	switch {
	case err == nil:
		return line[:len(line)-1], nil
	case errors.Is(err, io.EOF):
		return line, nil
	case errors.Is(err, bufio.ErrBufferFull):
		return nil, l.Errorf("the line is longer than the limit of %d bytes; put each reference on a line of its own", LongestLine)
	}
	return nil, l.Errorf("%w", err)
}

// Errorf reports bad input on the line last returned.
func (l *Lines) Errorf(format string, args ...any) error {
	return usererr.At(l.name, l.number, format, args...)
}

// Buffered returns the text that is at hand, for a caller that parses it in place.
func (l *Lines) Buffered() []byte {
	text, _ := l.text.Peek(l.text.Buffered()) // cannot fail
	return text
}

// Skip passes over size bytes of [Lines.Buffered], which hold count whole lines.
func (l *Lines) Skip(size, count int) {
	_, _ = l.text.Discard(size) // cannot fail
	l.number += count
}

// Preview returns a reader of the whole lines in the next LongestLine bytes, and consumes none.
func (l *Lines) Preview() (*Lines, error) {
	head, err := l.text.Peek(LongestLine + 1)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, usererr.At(l.name, l.number+1+bytes.Count(head, []byte("\n")), "%w", err)
	}
	size := len(head) + 1
	if end := bytes.LastIndexByte(head, '\n'); err == nil && end >= 0 {
		head = head[:end+1]
	} else if err == nil {
		size = len(head) // so that the one line is found too long
	}
	text := bufio.NewReaderSize(bytes.NewReader(head), size)
	return &Lines{name: l.name, text: text, number: l.number}, nil
}
