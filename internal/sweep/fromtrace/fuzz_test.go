package fromtrace_test

import (
	"slices"
	"testing"

	"github.com/dbsim/dbsim/trace"
)

// FuzzHints takes each byte for a reference. Whatever the string, it must come out
// unchanged, wholly hinted, and within the cap.
func FuzzHints(f *testing.F) {
	f.Add([]byte("abcabcabcabc\x01\x41\x01\x42\x01\x43"))
	f.Fuzz(func(t *testing.T, references []byte) {
		const frames = 6
		whole := &trace.Trace{Fields: trace.HasFiles, Files: []trace.File{{Name: "a"}, {Name: "b", Kind: trace.Index}, {Name: "c"}, {Name: "d"}}}
		for _, r := range append(references, 0) {
			whole.Events = append(whole.Events, trace.Event{File: trace.FileID(r >> 6), Page: uint64(r & 15), Height: r >> 5 & 1})
		}
		events := convert(t, whole, settings{"length": "40", "max_frames": "6", "min_hits": "0"}).Events
		sizes, demand := map[uint16]int{}, 0
		for _, e := range events {
			switch e.Op {
			case trace.Open:
				sizes[e.Instance], demand = e.Hint.Size, demand+e.Hint.Size
			case trace.Close:
				demand -= sizes[e.Instance]
			default:
			}
			if demand >= frames || (e.Op == trace.End && demand != 0) || (e.Op == trace.Begin && e.Query.HotSet > frames) {
				t.Fatalf("%d frames are asked for at %+v", demand, e)
			}
		}
		events = slices.DeleteFunc(events, func(e trace.Event) bool { return !e.Op.IsReference() })
		if !slices.EqualFunc(events, whole.Events, func(a, b trace.Event) bool { return a.File == b.File && a.Page == b.Page }) {
			t.Fatal("the references changed")
		}
	})
}
