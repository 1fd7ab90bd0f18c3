package bufmgr_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/dbsim/dbsim/bufmgr"
	"github.com/dbsim/dbsim/param"
)

func TestRegisterRefusesBadNamesAndDefaults(t *testing.T) {
	for _, spec := range []bufmgr.Spec{
		{Name: "lru"}, {Name: "dbmin"}, {Name: "mine", Aliases: []string{"lru"}}, {Name: "all"}, {Name: "Mine"}, {Name: "my:own"}, {},
		{Name: "mine", Params: []param.Spec{{Name: "size", Kind: param.Count, Default: "many"}}},
	} {
		if !panics(func() { bufmgr.Register(spec) }) {
			t.Errorf("%+v is registered", spec)
		}
	}
}

func TestSpecsAreInOrderOfName(t *testing.T) {
	if !slices.IsSortedFunc(bufmgr.Specs(), func(a, b bufmgr.Spec) int { return strings.Compare(a.Name, b.Name) }) {
		t.Error("they are not")
	}
}
