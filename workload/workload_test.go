package workload

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/dbsim/dbsim/internal/core/compiled"
	"github.com/dbsim/dbsim/param"
	"github.com/dbsim/dbsim/trace"
)

func thesisWorkload(t *testing.T, weights []float64, settings param.Values) *Workload {
	t.Helper()
	var types []Type
	for i, name := range ThesisNames() {
		query, err := Thesis(name, settings)
		if err != nil {
			t.Fatal(err)
		}
		types = append(types, Type{Name: name, Weight: weights[i], Source: query.Source()})
	}
	w, err := New(types)
	if err != nil {
		t.Fatal(err)
	}
	return w
}

// tableCPU leaves out the CPU time beyond table 4.2.
func tableCPU(t *testing.T) param.Values {
	t.Helper()
	values, err := param.Resolve(ThesisSettings(), map[string]string{"reference_cpu": "0s"})
	if err != nil {
		t.Fatal(err)
	}
	return values
}

// The disk operations of table 4.2 need a simulation, and are checked with the claims.
func TestThesisQueriesHaveTheCPUTimesAndHotSetsOfTable42(t *testing.T) {
	seconds, hotSets := []float64{0.53, 0.67, 2.95, 3.09, 3.47, 3.50}, []int{3, 3, 5, 5, 17, 24}
	set := compiled.Of(thesisWorkload(t, Mixes()[0].Weights, tableCPU(t)))
	for i, query := range set.Types {
		if q := set.Variant(i, 0); math.Abs(q.CPU.Seconds()-seconds[i]) > 1e-6 || q.HotSet != hotSets[i] || !q.Hinted {
			t.Errorf("%s: %v and a hot set of %d", query.Name, q.CPU, q.HotSet)
		}
	}
}

func TestAutoFramesFollowsTheFormula(t *testing.T) {
	for i, want := range []int{100, 94, 77} {
		if got := thesisWorkload(t, Mixes()[i].Weights, tableCPU(t)).AutoFrames(); got != want {
			t.Errorf("%s: %d frames, want %d", Mixes()[i].Name, got, want)
		}
	}
}

func TestEveryOpenPointChangesTheTraces(t *testing.T) {
	base := compiled.Of(thesisWorkload(t, Mixes()[0].Weights, nil))
	for _, spec := range ThesisSettings() {
		text := map[param.Kind]string{param.Switch: "true", param.Duration: "1ms", param.Count: "5", param.Number: "0.5", param.Fraction: "20%"}[spec.Kind]
		if spec.Kind == param.Choice {
			text = spec.Choices[1]
		}
		value, err := spec.Parse(text)
		if err != nil {
			t.Fatal(err)
		}
		other := compiled.Of(thesisWorkload(t, Mixes()[0].Weights, param.Values{spec.Name: value}))
		same := slices.Equal(base.Hints, other.Hints)
		for i := range base.Types {
			same = same && base.Types[i].Variants() == other.Types[i].Variants() && slices.Equal(base.Unpack(base.Variant(i, 0)), other.Unpack(other.Variant(i, 0)))
		}
		if same {
			t.Errorf("%s: %s changes nothing", spec.Name, text)
		}
	}
}

func TestNewRefusesWhatCannotRun(t *testing.T) {
	hint := &trace.Hint{Size: 1}
	for want, c := range map[string]struct {
		weight float64
		events []trace.Event
	}{
		"weight above 0":    {0, []trace.Event{{}}},
		"from 0 up":         {math.NaN(), []trace.Event{{}}},
		"references no":     {1, []trace.Event{{Op: trace.Begin}, {Op: trace.End}}},
		"which is not open": {1, []trace.Event{{Op: trace.Close}}},
		"open already":      {1, []trace.Event{{Op: trace.Open, Hint: hint}, {Op: trace.Open, Hint: hint}}},
		"negative":          {1, []trace.Event{{CPU: -time.Second}}},
		"lists only 1":      {1, []trace.Event{{File: 3}}},
	} {
		source := (&trace.Trace{Files: []trace.File{{Name: "f"}}, Events: c.events}).Source()
		if _, err := New([]Type{{Name: "q", Weight: c.weight, Source: source}}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
