package compressed

import (
	"bufio"
	"bytes"
	"errors"
	"io"

	"github.com/ulikunitz/xz"
	"github.com/ulikunitz/xz/lzma"
)

var errLargeWindow = errors.New("the window is too large")

// xzReader makes up for the library's taking a stream that stops between two blocks for a whole one.
type xzReader struct {
	contents *xz.Reader
	packed   *tailKeeper
}

func newXZReader(r *bufio.Reader) (io.Reader, error) {
	if firstWindow(r) > largestWindow {
		return nil, errLargeWindow
	}
	packed := &tailKeeper{Reader: r}
	contents, err := xz.NewReader(bufio.NewReader(packed))
	return xzReader{contents, packed}, err
}

func (r xzReader) Read(p []byte) (int, error) {
	const footerMagic = "YZ"
	n, err := r.contents.Read(p)
	if errors.Is(err, io.EOF) && string(r.packed.tail) != footerMagic {
		err = io.ErrUnexpectedEOF
	}
	return n, err
}

// firstWindow returns the dictionary that the first block asks for, or 0. The library sets no limit.
func firstWindow(r *bufio.Reader) int64 {
	const streamHeader, lzma2Filter = 12, "\x21\x01"
	head, _ := r.Peek(streamHeader + 24) // an error comes again with the next read
	_, properties, _ := bytes.Cut(head[min(len(head), streamHeader):], []byte(lzma2Filter))
	if len(properties) == 0 {
		return 0
	}
	size, _ := lzma.DecodeDictCap(properties[0]) // the library reports a wrong one
	return size
}

// tailKeeper remembers the last two bytes read, not counting the zeros that may pad a stream.
type tailKeeper struct {
	io.Reader
	tail []byte
}

func (t *tailKeeper) Read(p []byte) (int, error) {
	n, err := t.Reader.Read(p)
	read := bytes.TrimRight(p[:n], "\x00")
	t.tail = append(t.tail, read[max(0, len(read)-2):]...)
	t.tail = t.tail[max(0, len(t.tail)-2):]
	return n, err
}
