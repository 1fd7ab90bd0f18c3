package loadctl

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/dbsim/dbsim/internal/input/suggest"
	"github.com/dbsim/dbsim/param"
)

// Spec describes a controller to the simulator and the command line.
type Spec struct {
	// Name is a value of the key load_control.rule.
	Name    string
	Summary string
	// Params become the keys load_control.NAME. Other rules may use the same
	// names: each reads the key by its own description, and has its own default.
	Params []param.Spec
	// New makes the controller for one run. Every one of Params has a value.
	New func(params param.Values) Controller
}

var (
	builtIn    = []Spec{none, static, feedback, lifetime, adaptive}
	registered []Spec

	nameForm = regexp.MustCompile(`^[a-z0-9][a-z0-9_-]*$`)
)

// Register adds a controller. Call it from init or at the start of main. It panics if its
// name is taken, if that or a parameter's is not of lower-case letters, digits, dashes and
// underscores, if a parameter is named rule or named twice, or if a default is not valid.
func Register(spec Spec) {
	if _, err := Lookup(spec.Name); err == nil || !nameForm.MatchString(spec.Name) {
		panic(fmt.Sprintf("loadctl: cannot register a controller as %q", spec.Name))
	}
	if spec.New == nil {
		panic(fmt.Sprintf("loadctl: controller %s has no New", spec.Name))
	}
	taken := map[string]bool{"rule": true}
	for _, p := range spec.Params {
		if taken[p.Name] || !nameForm.MatchString(p.Name) {
			panic(fmt.Sprintf("loadctl: controller %s cannot have a parameter named %q", spec.Name, p.Name))
		}
		taken[p.Name] = true
	}
	if _, err := param.Resolve(spec.Params, nil); err != nil {
		panic(fmt.Sprintf("loadctl: controller %s: %v", spec.Name, err))
	}
	registered = append(registered, spec)
	slices.SortFunc(registered, func(a, b Spec) int { return strings.Compare(a.Name, b.Name) })
}

// Specs lists the controllers: the default, dbsim's others, and then the registered ones by name.
func Specs() []Spec { return slices.Concat(builtIn, registered) }

// IsBuiltIn reports whether the named controller is dbsim's own, and not one given to [Register].
func IsBuiltIn(name string) bool {
	return slices.ContainsFunc(builtIn, func(spec Spec) bool { return spec.Name == name })
}

// Lookup finds a controller by name, in any case. The empty name is the default.
func Lookup(name string) (Spec, error) {
	var known []string
	for _, spec := range Specs() {
		if name == "" || strings.EqualFold(spec.Name, strings.TrimSpace(name)) {
			return spec, nil
		}
		known = append(known, spec.Name)
	}
	return Spec{}, fmt.Errorf("unknown load control rule %.60q; %s", name, suggest.Mend(name, known))
}
