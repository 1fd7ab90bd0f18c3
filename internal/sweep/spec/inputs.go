package spec

import (
	"slices"

	"github.com/dbsim/dbsim/internal/output/overwrite"
	"github.com/dbsim/dbsim/workload/generate"
)

// Protect tells the guard of the experiment's own file and of every trace that it names, in a mix or not.
func (e *Experiment) Protect(guard *overwrite.Guard) {
	guard.ProtectStream(e.stream)
	guard.Protect(e.Source.File)
	pathKeys := []string{TraceKey}
	for _, g := range generate.All() {
		pathKeys = append(pathKeys, g.Inputs...)
	}
	seen := map[string]bool{}
	for _, v := range e.cases {
		for _, a := range v.axes {
			if !within(a.Name, queriesPrefix) || !slices.Contains(pathKeys, a.Leaf()) {
				continue
			}
			for _, written := range a.options {
				if written.node == nil {
					continue
				}
				if path := e.locate(written); !seen[path] {
					seen[path] = true
					guard.Protect(append(matches(path), path)...)
				}
			}
		}
	}
}
