package textfile

import (
	"bytes"
	"errors"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

// headSize is how much of a file is looked at to tell its encoding.
const headSize = 4096

var errCutOff = errors.New("the text is cut off in the middle of a character; copy or save the file again")

// IsText reports whether a file that starts with head is text in an encoding that this
// package reads. A few stray bytes make it damaged text, which is better refused by its line.
func IsText(head []byte) bool {
	head = head[:min(len(head), headSize)]
	hasLines := bytes.ContainsRune(head, '\n') && utf8.Valid(head)
	if wide := wideDecoder(head); wide != nil {
		hasLines = false
		head, _, _ = transform.Bytes(wide, head) // head may well end within a character
		if !bytes.ContainsAny(head, "\n\r\ufeff") {
			return false // zero bytes alone are too little to go by
		}
	}
	if bytes.HasSuffix(head, make([]byte, 16)) && bytes.Contains(head, []byte("\n\x00")) {
		head = bytes.TrimRight(head, "\x00") // what a crash leaves of a file being written
	}
	controls := 0
	for _, c := range head {
		if c < ' ' && (c < '\t' || c > '\r') && c != endOfFileMark {
			controls++
		}
	}
	return controls <= max(1, len(head)/50) || (hasLines && controls <= len(head)/4)
}

// wideDecoder returns the decoder for UTF-16 or UTF-32, or nil if head is neither.
func wideDecoder(head []byte) transform.Transformer {
	starts := func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) }
	whole := func(e encoding.Encoding, unit int) transform.Transformer { return wholeUnits{e.NewDecoder(), unit} }
	switch {
	case starts("\xff\xfe\x00\x00"):
		return whole(utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM), 4)
	case starts("\x00\x00\xfe\xff"):
		return whole(utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM), 4)
	case starts("\xff\xfe") || mostlyASCIIAt(head, 0):
		return whole(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), 2)
	case starts("\xfe\xff") || mostlyASCIIAt(head, 1):
		return whole(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), 2)
	}
	return nil
}

// mostlyASCIIAt reads head as UTF-16 with the low byte at the given side. It reports whether
// a third of that is ASCII, and hardly any is a control or ASCII the other way round.
func mostlyASCIIAt(head []byte, side int) bool {
	var ascii, unlikely int
	for i := 0; i+1 < len(head); i += 2 {
		switch r := rune(head[i+side]) | rune(head[i+1-side])<<8; {
		case r == '\t', r == '\n', r == '\r', r == endOfFileMark, r >= ' ' && r <= '~':
			ascii++
		case r < '\u00a0', r&0xff == 0:
			unlikely++
		}
	}
	return ascii > 20*unlikely && ascii >= max(2, len(head)/6)
}

// wholeUnits fails on a last, partial code unit, which the decoder would pass as U+FFFD.
type wholeUnits struct {
	transform.Transformer
	unit int
}

func (w wholeUnits) Transform(dst, src []byte, atEOF bool) (nDst, nSrc int, err error) {
	spare := len(src) % w.unit
	if !atEOF || spare == 0 {
		return w.Transformer.Transform(dst, src, atEOF)
	}
	if nDst, nSrc, err = w.Transformer.Transform(dst, src[:len(src)-spare], true); err == nil {
		err = errCutOff
	}
	return nDst, nSrc, err
}
