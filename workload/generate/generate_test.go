package generate

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/dbsim/dbsim/internal/input/usererr"
	"github.com/dbsim/dbsim/trace"
)

// start takes a generator's name and then its settings, as "key=value".
func start(description string, seed uint64) (trace.Source, error) {
	words := strings.Fields(description)
	generator, err := Lookup(words[0])
	if err != nil {
		return nil, err
	}
	settings := map[string]string{}
	for _, word := range words[1:] {
		key, value, _ := strings.Cut(word, "=")
		settings[key] = value
	}
	return generator.Source(settings, seed)
}

func pagesFrom(t *testing.T, description string, seed uint64) []uint64 {
	t.Helper()
	source, err := start(description, seed)
	if err != nil {
		t.Fatal(err)
	}
	whole, err := trace.ReadAll(source)
	if err != nil {
		t.Fatal(err)
	}
	pages := make([]uint64, len(whole.Events))
	for i, event := range whole.Events {
		pages[i] = event.Page
	}
	return pages
}

func TestZipfFollowsItsLaw(t *testing.T) {
	const ranks, draws = 20, 100_000
	for _, skew := range []float64{0, 0.5, 0.9, 1, 1.0000001, 2.5} {
		pick := zipfRanks(ranks, skew, rand.New(rand.NewPCG(1, 2)))
		got, want := make([]float64, ranks), make([]float64, ranks)
		for range draws {
			got[pick()]++
		}
		sum := 0.0
		for k := range want {
			sum += math.Pow(float64(k+1), -skew)
		}
		for k := range want {
			want[k] = draws * math.Pow(float64(k+1), -skew) / sum
		}
		if p := (distuv.ChiSquared{K: ranks - 1}).Survival(stat.ChiSquare(got, want)); p < 0.001 {
			t.Errorf("skew %v: p = %v for counts %v", skew, p, got)
		}
	}
}

func TestScatteringReachesEveryPage(t *testing.T) {
	for description, want := range map[string]int{"zipf pages=1": 1, "zipf pages=2": 2, "zipf pages=210": 210} {
		pages := slices.Compact(slices.Sorted(slices.Values(pagesFrom(t, description+" references=20000", 1))))
		if len(pages) != want || pages[want-1] != uint64(want-1) {
			t.Errorf("%s gave pages %v", description, pages)
		}
	}
}

func TestCommonSettingsLeaveThePagesAlone(t *testing.T) {
	plain := pagesFrom(t, "zipf references=1000", 1)
	if !slices.Equal(plain, pagesFrom(t, "zipf references=1000 writes=30% interval=1ms transaction=10", 1)) {
		t.Error("writes, times or transactions changed the pages")
	}
	if slices.Equal(plain, pagesFrom(t, "zipf references=1000", 2)) {
		t.Error("the seed changed nothing")
	}
}

func TestEveryModelKeepsToItsPagesAndRepeatsItself(t *testing.T) {
	fitting := map[string]string{"scan": " scan_pages=1", "phases": " locality=1 phase_length=5 transition=2"}
	for _, generator := range All() {
		if len(generator.Inputs) > 0 {
			continue
		}
		for _, size := range []uint64{1, 2, 300} {
			description := fmt.Sprint(generator.Name, fitting[generator.Name], " references=3000 pages=", size)
			pages := pagesFrom(t, description, 7)
			if len(pages) != 3000 || slices.Max(pages) >= size || !slices.Equal(pages, pagesFrom(t, description, 7)) {
				t.Errorf("%s: %d references, up to page %d, or not the same twice", description, len(pages), slices.Max(pages))
			}
		}
	}
}

func TestBadSettingsAreTheUsersToMend(t *testing.T) {
	for description, want := range map[string]string{
		"zipf skwe=1":           `did you mean "skew"`,
		"uniform pages=0":       "write 1 or more",
		"cluster pages=1e9":     "the limit is 100000000",
		"scan pages=10":         "scan_pages is 100, more than the 10 pages",
		"phases pages=10":       "locality is 100, more than the 10 pages",
		"fitted":                "set trace",
		"fitted trace=none.txt": "none.txt",
	} {
		if _, err := start(description, 1); !usererr.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want bad input with %q", description, err, want)
		}
	}
}
