package compiled

import (
	"slices"
	"testing"

	"github.com/dbsim/dbsim/trace"
)

func TestWaitsThatAreOffLeaveOnlyTheirCPUTime(t *testing.T) {
	whole := &trace.Trace{Files: []trace.File{{}}, Events: []trace.Event{
		{Op: trace.Begin}, {Op: trace.Pause, Page: 1000, CPU: 1}, {Op: trace.Write, CPU: 2, Unlogged: true}, {Op: trace.Lock, Row: 1, CPU: 4},
		{Op: trace.Write, CPU: 8}, {Op: trace.Flush, CPU: 16}, {Op: trace.End},
	}}
	b := NewBuilder()
	if err := b.Add("t", 1, whole.Source()); err != nil {
		t.Fatal(err)
	}
	want := []Step{{Op: trace.Write, CPU: 3, Unlogged: true}, {Op: trace.Write, CPU: 12}, {Op: trace.End, CPU: 16}}
	set := b.Finish().Keeping(Waits{})
	if q := set.Variant(0, 0); !slices.Equal(set.Unpack(q), want) || q.CPU != 31 || q.Steps != len(want) {
		t.Errorf("got %+v with the steps %+v", q, set.Unpack(q))
	}
}

func TestAQueryWithoutANameTakesItsTypes(t *testing.T) {
	whole := &trace.Trace{Files: []trace.File{{}}, Events: []trace.Event{
		{Op: trace.Begin, Query: &trace.QueryInfo{Name: "own"}}, {Op: trace.Read}, {Op: trace.End}, {Op: trace.Read},
	}}
	b := NewBuilder()
	if err := b.Add("type", 1, whole.Source()); err != nil {
		t.Fatal(err)
	}
	if set := b.Finish(); set.Variant(0, 0).Name != "own" || set.Variant(0, 1).Name != "type" {
		t.Errorf("the names are %q and %q", set.Variant(0, 0).Name, set.Variant(0, 1).Name)
	}
}
