package fromtrace_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/dbsim/dbsim/internal/core/compiled"
	"github.com/dbsim/dbsim/internal/input/usererr"
	"github.com/dbsim/dbsim/internal/sweep/fromtrace"
	"github.com/dbsim/dbsim/param"
	"github.com/dbsim/dbsim/trace"
	"github.com/dbsim/dbsim/workload"
)

type settings = map[string]string

func parse(t *testing.T, text string) *trace.Trace {
	t.Helper()
	reader, err := trace.NewReader(strings.NewReader(text), "test", trace.Options{})
	if err != nil {
		t.Fatal(err)
	}
	whole, err := trace.ReadAll(reader)
	if err != nil {
		t.Fatal(err)
	}
	return whole
}

func newQueries(whole *trace.Trace, given settings) (*fromtrace.Queries, error) {
	values, err := param.Resolve(fromtrace.Params(), given)
	if err != nil {
		return nil, err
	}
	return fromtrace.New("mine", whole.Source(), values)
}

// convert also checks that the simulator would take every query as fully hinted.
func convert(t *testing.T, whole *trace.Trace, given settings) *trace.Trace {
	t.Helper()
	queries, err := newQueries(whole, given)
	if err != nil {
		t.Fatal(err)
	}
	converted, err := trace.ReadAll(queries)
	if err != nil {
		t.Fatal(err)
	}
	w, err := workload.New([]workload.Type{{Name: "mine", Weight: 1, Source: converted.Source()}})
	if err != nil {
		t.Fatal(err)
	}
	for i, query := range compiled.Of(w).Queries(0) {
		if !query.Hinted {
			t.Errorf("query %d lacks hints", i)
		}
	}
	return converted
}

// outline spells each query as its pages and its CPU time.
func outline(whole *trace.Trace) string {
	var queries []string
	var pages []uint64
	var cpu time.Duration
	for _, e := range whole.Events {
		if cpu += e.CPU; e.Op.IsReference() {
			pages = append(pages, e.Page)
		} else if e.Op == trace.End {
			queries, pages, cpu = append(queries, fmt.Sprint(pages, cpu)), nil, 0
		}
	}
	return strings.Join(queries, ", ")
}

const (
	ids          = "1\n2\n3\n4\n5\n"
	transactions = "page,txn,cpu_ms\n1,b,1\n2,a,2\n3,b,4\n4,c,8\n5,a,16\n"
	marked       = `dbsim-trace 1
fields cpu queries hints
file 0
begin name=first hot_set=9 cpu=1ms
open 0 pattern=CR size=7 policy=rand cpu=2ms
r 0 1 cpu=4ms
r 0 2
close 0
end cpu=8ms
begin
end
r 0 3 cpu=16ms
begin
r 0 4
end cpu=32ms
`
)

func TestCutsAndCPUTime(t *testing.T) {
	for _, c := range []struct {
		text  string
		given settings
		want  string
	}{
		{ids, nil, "[1 2 3 4 5] 1ms"},
		{ids, settings{"length": "2", "cpu_per_reference": "1ms"}, "[1 2] 2ms, [3 4] 2ms, [5] 1ms"},
		{ids, settings{"first": "3"}, "[1 2 3] 600µs"},
		{transactions, nil, "[1 3] 5ms, [2 5] 18ms, [4] 8ms"},
		{transactions, settings{"cut": "none", "cpu_per_reference": "1s"}, "[1 2 3 4 5] 5s"},
		{marked, nil, "[1 2] 15ms, [3] 16ms, [4] 32ms"},
		{marked, settings{"derive": "all"}, "[1 2] 15ms, [3] 16ms, [4] 32ms"},
		{marked, settings{"first": "1"}, "[1] 7ms"},
		{marked, settings{"cut": "none"}, "[1 2 3 4] 63ms"},
		{marked, settings{"length": "3"}, "[1 2 3] 31ms, [4] 32ms"},
	} {
		if got := outline(convert(t, parse(t, c.text), c.given)); got != c.want {
			t.Errorf("%q with %v:\n got %s\nwant %s", c.text, c.given, got, c.want)
		}
	}
}

func TestCutsThatCannotBeMadeAreRefused(t *testing.T) {
	for mend, given := range map[string]settings{
		"length: 1000": {"cut": "length"}, "remove one": {"cut": "none", "length": "5"},
		"no marks": {"cut": "marks"}, "transaction_column": {"cut": "transaction"},
	} {
		if _, err := newQueries(parse(t, ids), given); !usererr.Is(err) || !strings.Contains(err.Error(), mend) {
			t.Errorf("%v: got %v, want a refusal with %q", given, err, mend)
		}
	}
}

func TestOwnHintsAreKeptAndGapsFilled(t *testing.T) {
	whole := parse(t, `dbsim-trace 1
fields files queries hints
file 0 name=a
file 1 name=b
begin
open 0 pattern=CR size=7 policy=rand
r 0 1
r 1 1
r 0 2
r 1 2
close 0
end
`)
	converted := convert(t, whole, nil)
	hot, hints := hintsOf(converted)
	if got := fmt.Sprint(hot, hints); got != "2 map[a:{CR 7 rand} b:{SS 1 sb}]" {
		t.Errorf("got %s", got)
	}
	for _, e := range converted.Events {
		if e.Op.IsReference() && int(e.Instance) != int(e.File) {
			t.Errorf("a page of file %d is read through instance %d", e.File, e.Instance)
		}
	}
	if whole.Events[0].Query.HotSet != 0 {
		t.Error("the source's own QueryInfo was changed")
	}
	if hot, _ := hintsOf(convert(t, parse(t, marked), settings{"first": "2"})); hot != 9 {
		t.Errorf("the trace's hot set of 9 became %d", hot)
	}
}

func TestFilesGetNamesOfTheirOwn(t *testing.T) {
	whole := parse(t, "dbsim-trace 1\nfields files\nfile 0\nfile 1 name=a\nfile 2 name=a\nr 0 1\n")
	if got := fmt.Sprint(convert(t, whole, nil).Files); got != "[{pages of mine table 0} {a table 0} {a~2 table 0}]" {
		t.Errorf("got %s", got)
	}
}

func TestWaitsArePassedOverAndTheirCPUTimeKept(t *testing.T) {
	whole := parse(t, "dbsim-trace 2\nfields writes cpu queries server\nfile 0\n"+
		"begin\npause length=1s cpu=1ms\nw 0 5 cpu=2ms\nlock 0 5 row=1 cpu=4ms\nflush cpu=8ms\nend\nbegin\nr 0 6\nend\n")
	if got, want := outline(convert(t, whole, nil)), "[5] 15ms, [6] 0s"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
