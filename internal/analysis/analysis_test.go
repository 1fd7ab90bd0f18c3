package analysis

import (
	"bytes"
	"context"
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/dbsim/dbsim/internal/input/usererr"
	"github.com/dbsim/dbsim/internal/output"
	"github.com/dbsim/dbsim/internal/output/table"
	"github.com/dbsim/dbsim/param"
	"github.com/dbsim/dbsim/trace"
	"github.com/dbsim/dbsim/workload/generate"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func settingsOf(words []string) map[string]string {
	settings := map[string]string{}
	for _, word := range words {
		key, value, _ := strings.Cut(word, "=")
		settings[key] = value
	}
	return settings
}

// generated takes a generator's name and then its settings, as "key=value".
func generated(description string) Input {
	words := strings.Fields(description)
	return Input{Path: words[0], Read: func(use func(Opened) error) error {
		return use(Opened{Source: must(must(generate.Lookup(words[0])).Source(settingsOf(words[1:]), 1))})
	}}
}

func inMemory(whole trace.Trace) Input {
	return Input{Path: "trace", Read: func(use func(Opened) error) error { return use(Opened{Source: whole.Source()}) }}
}

func options(settings ...string) Options {
	var specs []param.Spec
	for _, m := range Measures() {
		specs = append(specs, m.Options...)
	}
	return must(NewOptions(must(param.Resolve(specs, settingsOf(settings)))))
}

func report(o Options, inputs ...Input) []Part {
	return must(Report(context.Background(), inputs, o, func(int, int) {}))
}

var nonsense = regexp.MustCompile(`NaN|Inf\b|∞|%!|-0\.0+\b|\b1 (page|frame|reference|time|degree)s`)

func TestDegenerateTracesGiveSensibleReports(t *testing.T) {
	const columns = " writes=50% interval=1s transaction=2"
	everything := trace.HasFiles | trace.HasWrites | trace.HasTime | trace.HasTxns
	files := []trace.File{{Name: "a"}, {Name: "work", Kind: trace.Temporary}}
	for name, inputs := range map[string][]Input{
		"one reference":       {generated("loop references=1")},
		"one full reference":  {generated("loop references=1 writes=100% interval=1s transaction=1")},
		"two references":      {generated("loop pages=1 references=2" + columns)},
		"one page":            {generated("loop pages=1 references=100" + columns)},
		"two pages":           {generated("loop pages=2 references=100" + columns)},
		"no reuse":            {generated("loop pages=100 references=100" + columns)},
		"two tiny traces":     {generated("loop references=1"), generated("loop pages=3 references=9")},
		"no writes, one time": {inMemory(trace.Trace{Fields: everything, Files: files, Events: []trace.Event{{}, {File: 1}, {}}})},
		"temporary only":      {inMemory(trace.Trace{Fields: everything, Files: files, Events: []trace.Event{{File: 1, Op: trace.Write}}})},
	} {
		for _, o := range []Options{options(), options("frames=1,50%,1000", "windows=1,1000", "database_pages=1000")} {
			parts := report(o, inputs...)
			for _, part := range parts {
				checkPart(t, name, part)
			}
			if o.frames == nil {
				var page bytes.Buffer
				if err := pageOf(inputs, parts).Write(&page); err != nil || strings.Contains(page.String(), "NaN") {
					t.Errorf("%s: the page has NaN, or %v", name, err)
				}
			}
		}
	}
}

func checkPart(t *testing.T, name string, part Part) {
	t.Helper()
	name += ", " + part.Measure.Name
	if part.LeftOut != "" {
		return
	}
	if len(part.Findings) == 0 || nonsense.MatchString(strings.Join(part.Findings, " ")) {
		t.Errorf("%s says %q", name, part.Findings)
	}
	if len(part.Tables) != max(1, len(part.Measure.Tables)) {
		t.Errorf("%s has %d tables for the names %v", name, len(part.Tables), part.Measure.Tables)
	}
	for _, got := range part.Tables {
		if slices.ContainsFunc(got.Rows, func(row []table.Cell) bool { return len(row) != len(got.Columns) }) {
			t.Errorf("%s has rows that do not fit %v", name, got.Columns)
		}
	}
}

func TestFindingsFollowTheWorkload(t *testing.T) {
	for description, wanted := range map[string][]string{
		"loop pages=300 references=6000":                      {"pool of 300 frames", "one knee at 300 frames", "prefetch would pay", "fits the miss ratio poorly|takes four pool sizes"},
		"zipf pages=2000 skew=1 references=40000":             {`Zipf's law with skew (1\.0|0\.9)`, "prefetch would not pay", "try policies that count uses", "not those of uniform"},
		"uniform pages=100000 references=20000":               {"could come from uniform", "no knee", "does not tell writes from reads", "records no transactions"},
		"phases pages=1e6 phase_length=500 references=20000":  {"a recent use says more"},
		"loop pages=10 references=100 writes=100%":            {"Age limits are left out: the trace has no times"},
		"scan pages=1e6 scan_pages=16 references=8000":        {"prefetch would not pay: with .* reads 1.50 times"},
		"cluster pages=500 tau=16 references=50000":           {"With tau = 16,"},
		"loop pages=10 references=100 transaction=10":         {"has 10 transactions, of 10.0 pages", "9.0 come from reuse between"},
		"loop pages=2 references=100 writes=100% interval=1s": {"100% of them reach the disk", "age limit of 10m,"},
	} {
		var text strings.Builder
		for _, part := range report(options(), generated(description)) {
			checkPart(t, description, part)
			text.WriteString(strings.Join(part.Findings, "\n") + part.LeftOut + "\n")
		}
		for _, want := range wanted {
			if !regexp.MustCompile(want).MatchString(text.String()) {
				t.Errorf("%s: no %q in\n%s", description, want, &text)
			}
		}
	}
}

func TestRenumberedTraceIsCalledOut(t *testing.T) {
	var plain, renumbered trace.Trace
	numbers := map[uint64]uint64{}
	for _, e := range must(trace.ReadAll(must(must(generate.Lookup("stack")).Source(settingsOf([]string{"new=20%", "references=5000", "skew=0"}), 1)))).Events {
		if numbers[e.Page] == 0 {
			numbers[e.Page] = uint64(len(numbers) + 1)
		}
		plain.Events, renumbered.Events = append(plain.Events, e), append(renumbered.Events, trace.Event{Page: numbers[e.Page]})
	}
	for want, whole := range map[bool]trace.Trace{false: plain, true: renumbered} {
		finding := must(prefetch.Run(context.Background(), []Input{inMemory(whole)}, options()))[0].Findings[0]
		if strings.Contains(finding, renumberedCaveat) != want {
			t.Errorf("renumbered is %v, but the finding is %q", want, finding)
		}
	}
}

func TestInterruptionEndsTheReport(t *testing.T) {
	ctx, cancel := context.WithCancel(context.Background())
	if _, err := Report(ctx, []Input{generated("zipf references=100")}, options(), func(int, int) { cancel() }); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	cancel()
}

func TestFileNamesStayText(t *testing.T) {
	whole := trace.Trace{
		Fields: trace.HasFiles, Files: []trace.File{{Name: "<script>x</script>"}, {Name: "=1+1 %d ../up"}},
		Events: slices.Repeat([]trace.Event{{}, {File: 1}, {Page: 1}}, 3),
	}
	inputs, dir := []Input{inMemory(whole)}, t.TempDir()
	page := string(must(os.ReadFile(must(Save(output.Folder{Path: dir}, inputs, report(options(), inputs...))))))
	if strings.Contains(page, "<script>x") || !strings.Contains(page, "&lt;script&gt;x") || strings.Contains(page, "%!") {
		t.Error("a file's name is not shown as text on the page")
	}
	if csv := string(must(os.ReadFile(filepath.Join(dir, "files.csv")))); !strings.Contains(csv, ",'=1+1 %d ../up,") {
		t.Errorf("a file's name is not text in\n%s", csv)
	}
}

func TestCurveFiles(t *testing.T) {
	for _, text := range []string{
		"frames,misses,miss_ratio\n10,50,0.5\n20,25,0.25\n",
		"\ufeffOrders, May\r\n\r\nMiss Ratio;Frames\r\n0,25;20\r\n50%;10\r\n;\r\n",
		"frames  miss_ratio\n    10  0.5\n  20.0  0.25",
	} {
		if curve, largest, err := parseCurve(strings.NewReader(text), "c.csv"); err != nil || largest != 20 || curve.MissRatio(15) != 0.375 {
			t.Errorf("%q: largest size %d, error %v, or a wrong ratio", text, largest, err)
		}
	}
	for text, want := range map[string]string{
		"":                                    "c.csv",
		"1\n2\n":                              "no rows under the columns frames and miss_ratio",
		"frames,miss_ratio\n10,0.5\n20,25\n":  "c.csv:3: miss_ratio",
		"frames,miss_ratio\n10,0.5\n10,0.4\n": "c.csv:3: a second miss ratio",
		"frames,miss_ratio\n10,0.5\n20,0.6\n": "higher with 20 frames than with 10",
		"frames,miss_ratio\n1.5,0.5\n":        "c.csv:2: frames",
	} {
		if _, _, err := parseCurve(strings.NewReader(text), "c.csv"); !usererr.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want bad input with %q", text, err, want)
		}
	}
}

func FuzzCurveFile(f *testing.F) {
	f.Add("frames,misses,miss_ratio\n10,50,0.5\n20,25,0.25\n")
	f.Add("title\n\"miss ratio\";frames\n0,5;1_000\n")
	f.Fuzz(func(t *testing.T, text string) {
		curve, largest, err := parseCurve(strings.NewReader(text), "c.csv")
		if err != nil && !usererr.Is(err) {
			t.Fatalf("not reported as bad input: %v", err)
		}
		if err == nil && (curve.MissRatio(largest) < 0 || curve.MissRatio(largest) > curve.MissRatio(1)+1e-12) {
			t.Fatalf("the ratio goes from %v to %v", curve.MissRatio(1), curve.MissRatio(largest))
		}
	})
}
