package textfile

import (
	"bytes"
	"errors"
	"io"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

const (
	chunkSize     = 64 << 10 // stays in the processor's cache until it is parsed
	byteOrderMark = '\ufeff'
	endOfFileMark = '\x1a' // Ctrl-Z, which the copy command of Windows appends
)

var errZeroByte = errors.New("a zero byte: the file is damaged, is not text or mixes encodings; save it again as UTF-8")

// cleaner turns near-UTF-8 into UTF-8, and CR and CRLF into LF. It drops marks wherever
// they stand, because joining files leaves them in the middle. It is no transform.Reader
// so that clean text, which is nearly all, can go straight to the caller without a copy.
type cleaner struct {
	source  io.Reader
	raw     []byte // read but not yet cleaned
	cleaned bytes.Buffer
	err     error
}

func (c *cleaner) Read(p []byte) (int, error) {
	for c.cleaned.Len() == 0 && len(p) > 0 {
		if c.err != nil {
			return 0, c.err
		}
		var n int
		n, c.err = c.source.Read(p[:min(len(p), chunkSize)])
		if n > 0 && len(c.raw) == 0 && isClean(p[:n]) {
			return n, nil
		}
		c.raw = append(c.raw, p[:n]...)
		c.clean()
	}
	return c.cleaned.Read(p)
}

// clean leaves in raw only what the next bytes may complete.
func (c *cleaner) clean() {
	c.cleaned.Grow(len(c.raw))
	text, rest := c.cleaned.AvailableBuffer(), c.raw
	for len(rest) > 0 {
		if b := rest[0]; (b >= ' ' && b < utf8.RuneSelf) || b == '\n' {
			text, rest = append(text, b), rest[1:]
			continue
		}
		if len(rest) > 1 && rest[0] == '\r' && rest[1] == '\n' {
			text, rest = append(text, '\n'), rest[2:]
			continue
		}
		if c.err == nil && (string(rest) == "\r" || !utf8.FullRune(rest)) {
			break
		}
		r, size := nextRune(rest)
		if r == 0 {
			c.err = errZeroByte
			break
		}
		if rest = rest[size:]; r != byteOrderMark && r != endOfFileMark {
			text = utf8.AppendRune(text, r)
		}
	}
	c.cleaned.Write(text)
	c.raw = append(c.raw[:0], rest...)
}

// isClean is the fast path: each of its scans takes many bytes at a step.
func isClean(text []byte) bool {
	const firstOfMark = 0xef
	for _, c := range [...]byte{'\r', 0, endOfFileMark, firstOfMark} {
		if bytes.IndexByte(text, c) >= 0 {
			return false
		}
	}
	return utf8.Valid(text)
}

func nextRune(text []byte) (r rune, size int) {
	if text[0] == '\r' {
		return '\n', 1
	}
	if r, size = utf8.DecodeRune(text); r != utf8.RuneError || size > 1 {
		return r, size
	}
	if r = charmap.Windows1252.DecodeByte(text[0]); r == utf8.RuneError {
		r = rune(text[0]) // the five bytes that the code page leaves out stay distinct
	}
	return r, 1
}
