package loadctl

import (
	"testing"

	"github.com/dbsim/dbsim/param"
)

func TestRegister(t *testing.T) {
	t.Cleanup(func() { registered = nil })
	valid := param.Spec{Name: "limit", Default: "1"}
	Register(Spec{Name: "mine", Params: []param.Spec{valid}, New: static.New})
	if spec, err := Lookup("Mine"); err != nil || spec.Name != "mine" || IsBuiltIn("mine") || Specs()[0].Name != "none" {
		t.Errorf("got %+v, %v among %+v", spec, err, Specs())
	}
	for _, wrong := range []Spec{
		{Name: "mine", New: none.New}, {Name: "static", New: none.New}, {Name: "", New: none.New}, {Name: "A b", New: none.New}, {Name: "no-new"},
		{Name: "x", New: none.New, Params: []param.Spec{valid, valid}},
		{Name: "x", New: none.New, Params: []param.Spec{{Name: "rule", Default: "1"}}},
		{Name: "x", New: none.New, Params: []param.Spec{{Name: "a.b", Default: "1"}}},
		{Name: "x", New: none.New, Params: []param.Spec{{Name: "a", Default: "many"}}},
	} {
		func() {
			defer func() {
				if recover() == nil {
					t.Errorf("%+v was registered", wrong)
				}
			}()
			Register(wrong)
		}()
	}
}
