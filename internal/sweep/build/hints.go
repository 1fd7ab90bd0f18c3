package build

import (
	"slices"

	"github.com/dbsim/dbsim/bufmgr"
	"github.com/dbsim/dbsim/internal/sweep/fromtrace"
	"github.com/dbsim/dbsim/internal/sweep/spec"
	"github.com/dbsim/dbsim/sim"
)

// hintsFor returns what must be derived for a run.
func hintsFor(c sim.Config) fromtrace.Hints {
	manager, err := bufmgr.Lookup(c.Manager)
	switch {
	// A pool of auto is sized by the hints, and another module's manager need not say what it reads.
	case err != nil, manager.NeedsHints, c.Frames == 0, !spec.IsBuiltInManager(manager.Name):
		return fromtrace.AllHints
	case manager.UsesStructure:
		return fromtrace.Patterns
	}
	return fromtrace.NoHints
}

// isStreamed reports whether any of the queries is cut from a trace or a generator.
func isStreamed(r *spec.Recipe) bool {
	return slices.ContainsFunc(r.Ingredients, func(in spec.Ingredient) bool { return in.Kind == spec.TraceKey || in.Kind == spec.GeneratorKey })
}
