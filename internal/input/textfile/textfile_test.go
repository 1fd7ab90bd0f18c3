package textfile

import (
	"bytes"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf8"

	"github.com/dbsim/dbsim/internal/input/usererr"
)

var spellings = map[string]string{
	"UTF-8":                 "ab: é€\ncd\n",
	"marks":                 "\ufeffab: é€\n\ufeffcd\n",
	"CRLF and CR":           "ab: é€\r\ncd\r",
	"Ctrl-Z":                "ab: é€\ncd\n\x1a",
	"Windows-1252":          "ab: \xe9\x80\ncd\n",
	"UTF-16LE":              "\xff\xfea\x00b\x00:\x00 \x00\xe9\x00\xac\x20\r\x00\n\x00c\x00d\x00\n\x00",
	"UTF-16BE without mark": "\x00a\x00b\x00:\x00 \x00\xe9\x20\xac\x00\n\x00c\x00d\x00\n",
	"UTF-32LE":              "\xff\xfe\x00\x00a\x00\x00\x00b\x00\x00\x00:\x00\x00\x00 \x00\x00\x00\xe9\x00\x00\x00\xac\x20\x00\x00\n\x00\x00\x00c\x00\x00\x00d\x00\x00\x00\n\x00\x00\x00",
}

func TestEverySpellingGivesTheSameText(t *testing.T) {
	for name, contents := range spellings {
		got, err := Decode(name, []byte(contents))
		if string(got) != spellings["UTF-8"] || err != nil || !IsText([]byte(contents)) {
			t.Errorf("%s gives %q, %v", name, got, err)
		}
	}
}

func TestDifferentBytesStayDifferent(t *testing.T) {
	seen := map[string]bool{}
	for c := 0x80; c <= 0xff; c++ {
		text, _ := Decode("", []byte{'a', byte(c)})
		seen[string(text)] = true
	}
	if len(seen) != 0x80 {
		t.Errorf("128 bytes give %d characters", len(seen))
	}
}

func TestReadFileRefusesBadInput(t *testing.T) {
	folder := t.TempDir()
	for name, contents := range map[string]string{"large": "123456789", "zero": "a\nb\x00", "odd": "\xff\xfea\x00b"} {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(contents), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for name, cause := range map[string]string{
		"large": "limit of 8", "zero": "zero:2: a zero byte", "odd": "cut off", "absent": "cannot be opened", ".": "folder",
	} {
		if _, err := ReadFile(filepath.Join(folder, name), 8); !usererr.Is(err) || !strings.Contains(err.Error(), cause) {
			t.Errorf("%s: got %v, want a refusal with %q", name, err, cause)
		}
	}
}

// FuzzReader wants clean text that does not depend on how the reads fall.
func FuzzReader(f *testing.F) {
	for _, contents := range spellings {
		f.Add([]byte(contents))
	}
	f.Fuzz(func(t *testing.T, contents []byte) {
		whole, wholeErr := io.ReadAll(NewReader(bytes.NewReader(contents)))
		single, singleErr := io.ReadAll(iotest.OneByteReader(NewReader(iotest.OneByteReader(bytes.NewReader(contents)))))
		if !bytes.Equal(whole, single) || (wholeErr == nil) != (singleErr == nil) {
			t.Fatalf("at once %q, %v; byte by byte %q, %v", whole, wholeErr, single, singleErr)
		}
		if !utf8.Valid(whole) || bytes.ContainsAny(whole, "\r\x00\ufeff") {
			t.Fatalf("not clean: %q", whole)
		}
	})
}
