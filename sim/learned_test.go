package sim

import (
	"math/rand/v2"
	"reflect"
	"testing"
	"time"

	"github.com/dbsim/dbsim/trace"
	"github.com/dbsim/dbsim/workload"
)

// editedM1 is the mix with each event changed, or left out if edit returns false. Its CPU time then goes to the next.
func editedM1(t *testing.T, edit func(*trace.Event) bool) *workload.Workload {
	t.Helper()
	var types []workload.Type
	for _, name := range workload.ThesisNames() {
		query, err := workload.Thesis(name, nil)
		if err != nil {
			t.Fatal(err)
		}
		edited, carried := &trace.Trace{Files: query.Files}, time.Duration(0)
		for _, e := range query.Events {
			if e.CPU, carried = e.CPU+carried, 0; edit(&e) {
				edited.Events = append(edited.Events, e)
			} else {
				carried = e.CPU
			}
		}
		types = append(types, workload.Type{Name: name, Weight: 1, Source: edited.Source()})
	}
	w, err := workload.New(types)
	if err != nil {
		t.Fatal(err)
	}
	return w
}

func TestLearnedReadsNoHint(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	hinted := editedM1(t, func(*trace.Event) bool { return true })
	scrambled := editedM1(t, func(e *trace.Event) bool {
		switch e.Height = uint8(random.IntN(3)); e.Op {
		case trace.Begin:
			e.Query = &trace.QueryInfo{Name: e.Query.Name, HotSet: 1 + random.IntN(50), Window: time.Duration(random.IntN(50)) * ms}
		case trace.Open:
			e.Hint = &trace.Hint{Pattern: pick(random, trace.Patterns()...), Size: 1 + random.IntN(9), Policy: pick(random, trace.Policies()...)}
		default:
		}
		return true
	})
	bare := editedM1(t, func(e *trace.Event) bool {
		e.Instance, e.Height = 0, 0
		return e.Op.IsReference() || e.Op == trace.End
	})
	run := func(manager string, w *workload.Workload) Result {
		result := mustRun(t, Config{Workload: w, NCQ: 16, Frames: 100, Manager: manager, Statistics: exactly(100)})
		result.Events = 0 // opening a file is one
		return result
	}
	want := run("learned", hinted)
	expect(t, "with scrambled hints", run("learned", scrambled), want)
	expect(t, "with nothing but references", run("learned", bare), want)
	if reflect.DeepEqual(run("qls", scrambled), run("qls", hinted)) {
		t.Error("the scrambling changes nothing for QLS either")
	}
}

func TestLearnedKeepsUpWithQLS(t *testing.T) {
	config := Config{Workload: m1(t), NCQ: 32, Frames: 100, Manager: "qls", Statistics: exactly(400)}
	qls := mustRun(t, config).Throughput.Mean
	config.Manager = "learned"
	if got := mustRun(t, config).Throughput.Mean; got < 0.98*qls {
		t.Errorf("%.4f queries a second, against %.4f", got, qls)
	}
	config.ManagerParams = map[string]string{"admission": "false"}
	if got := mustRun(t, config).Throughput.Mean; got > 0.8*qls {
		t.Errorf("%.4f without admission, against %.4f: the pool is not overloaded", got, qls)
	}
}
