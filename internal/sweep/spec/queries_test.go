package spec

import (
	"slices"
	"testing"

	"github.com/dbsim/dbsim/workload/generate"
)

func TestGeneratorsUseNoNameOfAnotherKey(t *testing.T) {
	taken := append(specNames(generatorSpecs(), streamSpecs()), PlanKey)
	for _, g := range generate.All() {
		for _, spec := range g.Params {
			if slices.Contains(taken, spec.Name) {
				t.Errorf("in an experiment, %s of %s would have two meanings", spec.Name, g.Name)
			}
		}
	}
}
