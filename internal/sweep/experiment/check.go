package experiment

import (
	"slices"
	"strings"

	"github.com/dbsim/dbsim/internal/input/usererr"
	"github.com/dbsim/dbsim/internal/sweep/store"
	"github.com/dbsim/dbsim/sim"
)

// check leaves a manager that panics to its run, so that the other runs are still made.
func check(config sim.Config) error {
	defer func() { _ = recover() }()
	return config.Check()
}

// blame places an error of sim.Config.Check, which knows nothing of keys, at the
// key whose default would mend it, or failing that would change it.
func (e *Experiment) blame(p *point, w *built, err error) error {
	suspects := slices.DeleteFunc(slices.Clone(p.taken), func(a *axis) bool { return a.set == nil || p.chosen[a.Name].node == nil })
	slices.Reverse(suspects) // a figure before its preset, a parameter before its manager
	if at := slices.IndexFunc(suspects, func(a *axis) bool { return a.Name == store.Frames }); at > 0 {
		suspects[0], suspects[at] = suspects[at], suspects[0]
	}
	var mends, changes []*axis
	for _, a := range suspects {
		written := p.chosen[a.Name]
		p.chosen[a.Name] = option{Value: a.usual}
		if other := check(p.config(w)); other == nil {
			mends = append(mends, a)
		} else if other.Error() != err.Error() {
			changes = append(changes, a)
		}
		p.chosen[a.Name] = written
	}
	cause := err.Error()
	if len(w.derived) > 0 && strings.Contains(cause, "frames under") {
		cause += ", or set max_frames on the query"
	}
	if guilty := slices.Concat(mends, changes); len(guilty) > 0 {
		return p.chosen[guilty[0].Name].node.Errorf("%s", cause)
	}
	return usererr.At(e.Source.File, 0, "%s", cause)
}
