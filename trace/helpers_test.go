package trace_test

import (
	"bytes"
	"encoding/binary"
	"io"
	"reflect"
	"strings"
	"testing"

	"github.com/dbsim/dbsim/internal/input/compressed"
	"github.com/dbsim/dbsim/internal/input/usererr"
	"github.com/dbsim/dbsim/trace"
)

// nameless is a name that helps no detection.
const nameless = "input"

func read(name, contents string, options trace.Options) (*trace.Trace, string, error) {
	reader, err := trace.NewReader(strings.NewReader(contents), name, options)
	if err != nil {
		return nil, "", err
	}
	whole, err := trace.ReadAll(reader)
	return whole, reader.Format(), err
}

func mustRead(t *testing.T, contents string, options trace.Options) *trace.Trace {
	t.Helper()
	whole, _, err := read(nameless, contents, options)
	if err != nil {
		t.Fatalf("reading %.200q: %v", contents, err)
	}
	return whole
}

func pagesOf(whole *trace.Trace) []uint64 {
	var pages []uint64
	for _, event := range whole.Events {
		if event.Op.IsReference() {
			pages = append(pages, event.Page)
		}
	}
	return pages
}

// shapeOf numbers pages in order of first use, which is all that a cache can tell of them.
func shapeOf(whole *trace.Trace) []int {
	var shape []int
	numbers := map[[2]uint64]int{}
	for _, event := range whole.Events {
		if !event.Op.IsReference() {
			continue
		}
		key := [2]uint64{uint64(event.File), event.Page}
		if _, known := numbers[key]; !known {
			numbers[key] = len(numbers)
		}
		shape = append(shape, numbers[key])
	}
	return shape
}

func expect[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s:\n got %+v\nwant %+v", what, got, want)
	}
}

// expectRefusal wants bad input, with each of the parts in its message.
func expectRefusal(t *testing.T, err error, parts ...string) {
	t.Helper()
	if !usererr.Is(err) {
		t.Errorf("got %v, want a refusal with %q", err, parts)
		return
	}
	for _, part := range parts {
		if !strings.Contains(err.Error(), part) {
			t.Errorf("the refusal %q lacks %q", err, part)
		}
	}
}

func pack(t testing.TB, extension, contents string) string {
	t.Helper()
	var packed bytes.Buffer
	err := compressed.Write(&packed, extension, func(w io.Writer) error {
		_, err := io.WriteString(w, contents)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return packed.String()
}

// records lays out fixed-size values one after another.
func records(order binary.ByteOrder, values ...any) string {
	var out []byte
	for _, value := range values {
		out, _ = binary.Append(out, order, value)
	}
	return string(out)
}

func encode(t testing.TB, whole *trace.Trace, format string) (string, trace.Fields) {
	t.Helper()
	var out strings.Builder
	lost, err := trace.Encode(&out, whole.Source(), format)
	if err != nil {
		t.Fatal(err)
	}
	return out.String(), lost
}
