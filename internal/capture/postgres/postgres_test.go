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
	"github.com/dbsim/dbsim/internal/output/overwrite"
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

func spell(r *capture.Recording) (lines []string) {
	for _, s := range r.Statements {
		lines = append(lines, fmt.Sprintf("%q misses %d", s.Name, s.Misses))
		for _, e := range s.Events {
			file := r.Files[e.File]
			lines = append(lines, fmt.Sprintf("%c %s %v/%d %d", "rwoc"[e.Op], file.Name, file.Kind, file.Pages, e.Page))
		}
	}
	return lines
}

func TestVersion1(t *testing.T) {
	r := must(importText(t, fixture, "model"))
	want := []string{
		`"lookup" misses 1`, `r "Orders, by id" index/9 3`, "r orders table/4 2",
		`"" misses 4`, "o orders table/4 0", "r orders table/4 0", "r orders table/4 1", "r orders table/4 2", "r orders table/4 3", "c orders table/4 0",
		`"" misses 1`, "r orders (free space map) table/0 2", "w orders table/4 4", "w orders table/4 5", "r 1663/5/16777 table/0 1",
	}
	if got := spell(r); !slices.Equal(got, want) {
		t.Errorf("got\n%s", strings.Join(got, "\n"))
	}
	for _, note := range []string{"not ending: 1 statement.", "in no statement: 1 reference.", "by number: 1 file.", "shared pool: 1 reference."} {
		if !strings.Contains(strings.Join(r.Notes, "\n"), note) {
			t.Errorf("no note with %q in %q", note, r.Notes)
		}
	}
}

// The first statement is a scan that was cut short. The second only looks like a scan.
func TestVersion2(t *testing.T) {
	want := []string{
		`"" misses 1`, "o orders table/4 0", "r orders table/4 0", "r orders table/4 1", "c orders table/4 0",
		"w orders table/4 1", "r orders (visibility map) table/0 0", `w "Orders, by id" index/9 3`,
		`"" misses 0`, "r orders table/4 0", "r orders table/4 1", "r orders table/4 2", "r orders table/4 3",
	}
	if got := spell(must(importText(t, string(must(os.ReadFile("testdata/v2.txt"))), "model"))); !slices.Equal(got, want) {
		t.Errorf("got\n%s", strings.Join(got, "\n"))
	}
}

func TestNoValueIsSaved(t *testing.T) {
	folder := t.TempDir()
	r := must(importText(t, string(must(os.ReadFile("testdata/values-in-sql.txt"))), "model"))
	experiment := string(must(os.ReadFile(must(must(r.Group(true)).Save(t.Context(), folder, overwrite.Guard{})))))
	if leak := regexp.MustCompile(`(?i)alice|hunter|brien|tok_`).FindString(experiment); leak != "" || !strings.Contains(experiment, "update u set name = ?, token = ?") {
		t.Errorf("%q is in:\n%s", leak, experiment)
	}
}

func TestTextsThatWereCutShareAReadableName(t *testing.T) {
	probes := "dbsim-postgres 1\n"
	for i, delta := range []int{-4321, 7, 88, -123456789} {
		text := fmt.Sprintf("UPDATE pgbench_accounts SET abalance = abalance + %d WHERE aid = 1234567;", delta)
		probes += fmt.Sprintf("start %d 1 1 %.63s<end>\npage %[1]d 2 2 0 0 1663 5 16385 -1 1 0\ndone %[1]d 3 3\n", i, text)
	}
	if files := must(must(importText(t, probes, "model")).Group(true)).Files(); !slices.Equal(files, []string{"update-pgbench_accounts.dbsim"}) {
		t.Errorf("got %q", files)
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
		{"postgres 1", "postgres 3", "p.txt:3: has version \"3\""},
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

// Digits are blocks of a table of eight, which miss unless a quote follows. Of its index,
// m is the first page and i another. Of another table, x is a page.
func TestScansAreInferred(t *testing.T) {
	f := Files{List: []trace.File{{Pages: 8}, {Kind: trace.Index}, {Pages: 99}}, tables: []string{"t", "t", "x"}}
	for references, want := range map[string]string{
		"01234567": "(01234567)", "56701234": "(56701234)", "m0x11x234x": "m(0x11x234)x", "01234i6": "(01234)i6",
		"0123": "0123", "i012i345i67": "i012i345i67", "02461357": "02461357", "0123456701234567": "0123456701234567",
		// A hit is reported ahead of the misses before it.
		"03'127'456": "(03127456)",
		// The planner looks at the index. Bitmap scans read more of it, or skip blocks.
		"mii01234567": "mii(01234567)", "iiiii01234567": "iiiii01234567", "i012345": "i012345", "i0234567": "i0234567",
	} {
		var events []trace.Event
		var hits []bool
		for _, c := range references {
			if c == '\'' {
				hits[len(hits)-1] = true
				continue
			}
			e := map[rune]trace.Event{'m': {File: 1}, 'i': {File: 1, Page: 5}, 'x': {File: 2}}[c]
			if e.File == 0 {
				e.Page = uint64(c - '0')
			}
			events, hits = append(events, e), append(hits, false)
		}
		f.inferScans(events, hits)
		got, open := "", uint16(0)
		for _, e := range EncloseScans(events) {
			switch {
			case e.Op == trace.Open:
				got, open = got+"(", e.Instance
			case e.Op == trace.Close:
				got, open = got+")", 0
			case e.File == 0 && e.Instance != open, e.File != 0 && e.Instance != 0:
				got += "?"
			case e.File == 0:
				got += fmt.Sprint(e.Page)
			case e.File == 2:
				got += "x"
			default:
				got += map[uint64]string{0: "m", 5: "i"}[e.Page]
			}
		}
		if got != want {
			t.Errorf("%s is marked %s, want %s", references, got, want)
		}
	}
}

func TestAScanIsToldFromLookUpsInItsTable(t *testing.T) {
	for blocks, want := range map[string]string{"0123": "0123", "5670123": "5670123", "012703": "012-03", "0011223": "0-1-2-3", "012012": "012012"} {
		var scans Scans
		scans.Start(Relation{}, 1, false)
		got := []byte(blocks)
		for i, c := range blocks {
			if scans.Of(Fork{}, uint32(c-'0')) == nil {
				got[i] = '-'
			}
		}
		if string(got) != want {
			t.Errorf("of %s the scan takes %s, want %s", blocks, got, want)
		}
	}
}

var printCall = regexp.MustCompile(`(?s):(\w+)\n(?:/([^\n]*)/\n)?\{.*?printf\(("[^"]*"), (.*?)\);`)

// prints lists the script's probes, each with its condition, its format and its arguments.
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
		"18 buffer__read__start":  place,
		"18 buffer__extend__done": "fork tablespace database file owner count block",
		"16 buffer__extend__done": "fork tablespace database file owner count block",
	}
	for script, want := range map[Script][]string{
		{Server: "postgres (PostgreSQL) 15.4"}: {place + " hit extends"},
		{Server: "16"}:                         {place + " hit 0", place + " 0 count"},
		{Server: "18"}:                         {place + " -1 0", place + " 0 count"},
		{Server: "16", OldBpftrace: true}:      {place + " -1 0"},
	} {
		var got []string
		for _, call := range prints(script) {
			if !strings.HasPrefix(call[1], "buffer__") {
				continue
			}
			arguments := regexp.MustCompile(`,\s*(\(uint8\))?`).Split(call[4], -1)
			if len(arguments) != len(pageFields) || strings.Count(call[3], "%") != len(pageFields) {
				t.Errorf("%+v prints %s with %q", script, call[3], arguments)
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
	f.Add(string(must(os.ReadFile("testdata/v2.txt"))))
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
