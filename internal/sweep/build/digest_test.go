package build

import (
	"reflect"
	"testing"

	"github.com/dbsim/dbsim/internal/sweep/spec"
	"github.com/dbsim/dbsim/sim"
	"github.com/dbsim/dbsim/trace"
)

// The wanted id was worked out apart from this code, from the text in runID. If
// it moves, as it would by naming keys at their default, every stored run is lost.
func TestIDIsStableAcrossReleases(t *testing.T) {
	e, err := spec.Parse(spec.Source{Text: []byte("workload.ncq: 16\nbuffer: {manager: clock, frames: 100}")})
	if err != nil {
		t.Fatal(err)
	}
	w := &built{digest: "abc"}
	err = e.Each(func(p *spec.Point) error {
		id, err := (&Planner{Model: 1}).runID(p, sim.Config{}, p.Settings(nil, p.Config().Frames), w)
		if id != "ca9b4578-dde2-546f-b728-ca14a05cda18" {
			t.Errorf("the id is %s", id)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}

// A field that is added to these types fails here until the digest covers it.
func TestDigestCoversEveryFieldOfAnEvent(t *testing.T) {
	sample := trace.Trace{
		Files:  []trace.File{{}},
		Events: []trace.Event{{Op: trace.Begin, Query: &trace.QueryInfo{}}, {Op: trace.Open, Hint: &trace.Hint{}}, {}},
	}
	digest := func() string {
		source := newDigested("", 0, sample.Source())
		if _, err := trace.ReadAll(source); err != nil {
			t.Fatal(err)
		}
		return source.sum()
	}
	for _, part := range []any{&sample.Files[0], sample.Events[0].Query, sample.Events[1].Hint, &sample.Events[2]} {
		for field, value := range reflect.ValueOf(part).Elem().Fields() {
			before := digest()
			switch {
			case field.Name == "Time" || field.Name == "Txn" || value.Kind() == reflect.Pointer:
				continue
			case value.CanInt():
				value.SetInt(1)
			case value.CanUint():
				value.SetUint(1)
			case value.Kind() == reflect.Bool:
				value.SetBool(true)
			default:
				value.SetString("x")
			}
			if digest() == before {
				t.Errorf("%T.%s is not in the digest", part, field.Name)
			}
		}
	}
}
