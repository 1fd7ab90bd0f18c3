package postgres

import (
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/dbsim/dbsim/internal/capture"
	"github.com/dbsim/dbsim/internal/input/usererr"
	"github.com/dbsim/dbsim/trace"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

var fixture, fixtureCatalog = string(must(os.ReadFile("testdata/v1.txt"))), string(must(os.ReadFile("testdata/v1.csv")))

func importText(t *testing.T, probes, cpu string) (*capture.Recording, error) {
	return Import(t.Context(), Request{
		Probes: strings.NewReader(probes), Name: "p.txt", Catalog: "testdata/v1.csv", CPU: must(capture.CPUSpec().Parse(cpu)),
	})
}

func TestVersion1(t *testing.T) {
	r := must(importText(t, fixture, "model"))
	var got []string
	for _, s := range r.Statements {
		got = append(got, fmt.Sprintf("%q misses %d", s.Name, s.Misses))
		for _, e := range s.Events {
			file := r.Files[e.File]
			got = append(got, fmt.Sprintf("%c %s %v/%d %d", "rwoc"[e.Op], file.Name, file.Kind, file.Pages, e.Page))
		}
	}
	want := []string{
		`"lookup" misses 1`, `r "Orders, by id" index/9 3`, "r orders table/4 2",
		`"" misses 4`, "o orders table/4 0", "r orders table/4 0", "r orders table/4 1", "r orders table/4 2", "r orders table/4 3", "c orders table/4 0",
		`"" misses 1`, "r 1663/5/16500 of backend 3 temporary/0 0", "r orders (free space map) table/0 2",
		"w orders table/4 4", "w orders table/4 5", "r 1663/5/16777 table/0 1",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got\n%s", strings.Join(got, "\n"))
	}
	for _, note := range []string{"not ending: 1 statement.", "in no statement: 1 reference.", "by number: 1 file."} {
		if !strings.Contains(strings.Join(r.Notes, "\n"), note) {
			t.Errorf("no note with %q in %q", note, r.Notes)
		}
	}
}

func TestCPU(t *testing.T) {
	for choice, want := range map[string][]time.Duration{
		"model": {modelCosts.reference, modelCosts.nextBlock, modelCosts.statement}, "7ns": {7, 7, 0}, "measured": {200, 100, 300},
	} {
		s := must(importText(t, fixture, choice)).Statements[1] // the scan, after its Open
		if got := []time.Duration{s.Events[1].CPU, s.Events[2].CPU, s.LastCPU}; !slices.Equal(got, want) {
			t.Errorf("%s: %v, want %v", choice, got, want)
		}
	}
}

func TestDamagedOutputIsRefused(t *testing.T) {
	const line = "page 20 3 1400 0 1 1663 5 16385 -1 0 0\n"
	for _, c := range []struct{ old, with, want string }{
		{line, "", "process 20 lost the events between its lines 2 and 4"},
		{line, line + line, "process 20 has its line 3 twice"},
		{line, "Lost 12 events\n", "p.txt:13: bpftrace lost events"},
		{line, "page 20 3 1400 0 1 16\n", "p.txt:13: the line ends before its database"},
		{line, "page 20 3 1400 0 1 1663 5 16385 -1 72 0\n", `p.txt:13: the hit is "72"`},
		{line, "page 20 3 1400 0 1 1663 5 16385 -1 0 0 9\n", "p.txt:13: the line goes on"},
		{line, "ERROR: no such probe\n", "p.txt:13: \"ERROR: no such probe\" is not probe output"},
		{line, "dbsim-postgres 1\n", "p.txt:13: a second recording"},
		{"7;<end>", "7;", "p.txt:5: the statement's text is not closed"},
		{"postgres 1", "postgres 2", "p.txt:3: has version \"2\""},
		{fixture, "", "p.txt: holds no probe output"},
		{fixture, "dbsim-postgres 1\n" + line, "p.txt: holds no statement"},
	} {
		_, err := importText(t, strings.Replace(fixture, c.old, c.with, 1), "model")
		if !usererr.Is(err) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q gave %v, want %s", c.with, err, c.want)
		}
	}
}

func TestDamagedCatalogIsRefused(t *testing.T) {
	for _, c := range []struct{ old, with, want string }{
		{"of_table", "parent", "c.csv:1: has no column of_table"},
		{"16390", "1.639E4", "c.csv:3: filenode is"},
		{"index", "view", "c.csv:3: kind is"},
		{"16390", "16385", "c.csv:3: filenode 16385 is listed above"},
	} {
		_, err := readCatalog(strings.NewReader(strings.Replace(fixtureCatalog, c.old, c.with, 1)), "c.csv")
		if !usererr.Is(err) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q gave %v, want %s", c.with, err, c.want)
		}
	}
}

// Digits are blocks of a table of eight, i is a page of its index, and x one of another table.
func TestScansAreTold(t *testing.T) {
	f := files{list: []trace.File{{Pages: 8}, {Kind: trace.Index}, {Pages: 99}}, tables: []string{"t", "t", "x"}}
	for references, want := range map[string]string{
		"01234567": "(01234567)", "56701234": "(56701234)", "i0x11x234x": "i(0x11x234)x", "01234i6": "(01234)i6",
		"0123": "0123", "i012i345i67": "i012i345i67", "02461357": "02461357", "0123456701234567": "0123456701234567",
	} {
		var events []trace.Event
		for _, c := range references {
			events = append(events, trace.Event{File: trace.FileID(strings.IndexRune("ix", c) + 1), Page: uint64(c - '0')})
		}
		got, open := "", uint16(0)
		for _, e := range f.markScans(events) {
			switch {
			case e.Op == trace.Open:
				got, open = got+"(", e.Instance
			case e.Op == trace.Close:
				got, open = got+")", 0
			case e.File == 0 && e.Instance != open, e.File != 0 && e.Instance != 0:
				got += "?"
			default:
				got += string(rune('0' + e.Page))
			}
		}
		if got != want {
			t.Errorf("%s is marked %s, want %s", references, got, want)
		}
	}
}

var printCall = regexp.MustCompile(`(?s)postgresql:(\w+)\n\{.*?printf\(("[^"]*"), (.*?)\);`)

// prints lists the script's probes, each with its format and its arguments.
func prints(script Script) [][]string {
	var text strings.Builder
	must(0, script.Write(&text))
	return printCall.FindAllStringSubmatch(text.String(), -1)
}

// The parameters are those of each version's probes.d, and of the manual's table of probes.
func TestScriptTakesEachVersionsArguments(t *testing.T) {
	const place = "fork block tablespace database file owner"
	parameters := map[string]string{
		"15 buffer__read__done":   place + " extends hit",
		"16 buffer__read__done":   place + " hit",
		"16 buffer__extend__done": "fork tablespace database file owner count block",
	}
	for script, want := range map[Script][]string{
		{Server: "postgres (PostgreSQL) 15.4"}: {place + " hit extends"},
		{Server: "16"}:                         {place + " hit 0", place + " 0 count"},
		{Server: "16", OldBpftrace: true}:      {place + " -1 0"},
	} {
		var got []string
		for _, call := range prints(script)[2:] {
			arguments := regexp.MustCompile(`,\s*(\(uint8\))?`).Split(call[3], -1)
			if len(arguments) != len(pageFields) || strings.Count(call[2], "%") != len(pageFields) {
				t.Errorf("%+v prints %s with %q", script, call[2], arguments)
			}
			names := strings.Fields(parameters[versionForm.FindStringSubmatch(script.Server)[1]+" "+call[1]])
			for i, name := range names {
				if at := slices.Index(arguments, fmt.Sprint("arg", i)); at >= 0 {
					arguments[at] = name
				}
			}
			got = append(got, strings.Join(arguments[lineFields:], " "))
		}
		if !slices.Equal(got, want) {
			t.Errorf("%+v prints %q, want %q", script, got, want)
		}
	}
	for _, script := range []Script{{Server: "9.6"}, {Server: "99"}, {Server: "150"}, {Server: "15", Binary: "/a b/postgres"}, {Server: "15", Binary: "postgres"}} {
		if err := script.Write(&strings.Builder{}); !usererr.Is(err) {
			t.Errorf("%+v gave %v", script, err)
		}
	}
}

func FuzzImport(f *testing.F) {
	f.Add(fixture)
	f.Fuzz(func(t *testing.T, probes string) {
		r, err := importText(t, probes, "measured")
		if err == nil {
			var traces *capture.Traces
			if traces, err = r.Group(true); err == nil {
				var text strings.Builder
				must(trace.Encode(&text, traces.Source(), ""))
				must(trace.ReadAll(must(trace.NewReader(strings.NewReader(text.String()), "t", trace.Options{}))))
			}
		}
		if err != nil && !usererr.Is(err) {
			t.Fatal(err)
		}
	})
}

func FuzzCatalog(f *testing.F) {
	f.Add(fixtureCatalog)
	f.Fuzz(func(t *testing.T, text string) {
		if _, err := readCatalog(strings.NewReader(text), "c.csv"); err != nil && !usererr.Is(err) {
			t.Fatal(err)
		}
	})
}
