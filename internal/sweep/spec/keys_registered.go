package spec

import (
	"reflect"
	"runtime"
	"slices"
	"strings"

	"github.com/dbsim/dbsim/bufmgr"
	"github.com/dbsim/dbsim/internal/input/yamlnode"
	"github.com/dbsim/dbsim/internal/sweep/store"
	"github.com/dbsim/dbsim/loadctl"
	"github.com/dbsim/dbsim/param"
	"github.com/dbsim/dbsim/sim"
)

const allManagers = "all"

// IntervalParam is the time between a load controller's samples. For the built-in rules the key also takes [Auto].
const IntervalParam = "interval"

// managerNames parts the managers that can run under timing from the others.
func managerNames() (timed, replayOnly []string) {
	for _, spec := range bufmgr.Specs() {
		if spec.NeedsFuture {
			replayOnly = append(replayOnly, spec.Name)
		} else {
			timed = append(timed, spec.Name)
		}
	}
	return timed, replayOnly
}

func managerKey() Key {
	timed, _ := managerNames()
	return Key{
		Spec: param.Spec{Name: store.Manager, Help: "buffer manager", Kind: param.Choice, Default: "qls", Choices: append(timed, allManagers)},
		set:  func(c *sim.Config, v param.Value) { c.Manager = v.String() },
		read: readManager,
	}
}

func isAllManagers(node *yamlnode.Node) bool {
	return strings.EqualFold(strings.TrimSpace(node.Text), allManagers)
}

func readManager(node *yamlnode.Node) ([]param.Value, error) {
	names, _ := managerNames()
	if !isAllManagers(node) {
		name, setting, hasSetting := strings.Cut(node.Text, ":") // as in replay's lru-k:k=3
		spec, err := bufmgr.Lookup(name)
		if err != nil {
			return nil, node.Errorf("%w", err)
		}
		if hasSetting {
			parameter, _, _ := strings.Cut(setting, "=")
			return nil, node.Errorf("takes only the name %[1]s; its parameters are keys of their own, such as buffer.%[1]s.%.60[2]s", spec.Name, yamlnode.Printable(parameter))
		}
		names = []string{spec.Name}
	}
	values := make([]param.Value, len(names))
	for i, name := range names {
		values[i] = text(name)
	}
	return values, nil
}

func managerKeys() []Key {
	var keys []Key
	for _, manager := range bufmgr.Specs() {
		if manager.NeedsFuture {
			continue
		}
		for i, key := range under("buffer."+manager.Name, manager.Params, nil) {
			key.set = func(c *sim.Config, v param.Value) { put(&c.ManagerParams, manager.Params[i].Name, v) }
			keys = append(keys, key.when(store.Manager, manager.Name))
		}
	}
	return keys
}

// loadControlKeys has one key for all the rules that describe a parameter alike.
// Rules that only share its name get a key each, of that same name.
func loadControlKeys() []Key {
	var names []string
	var specs []param.Spec
	var rules [][]string // of each of specs
	for _, rule := range loadctl.Specs() {
		names = append(names, rule.Name)
		for _, spec := range rule.Params {
			if spec.Name == IntervalParam && loadctl.IsBuiltIn(rule.Name) {
				spec.Default, spec.Choices = Auto, []string{Auto}
				spec.Help += "; auto is 100ms with the thesis's disk, and less on faster hardware"
			}
			at := slices.IndexFunc(specs, func(other param.Spec) bool { return reflect.DeepEqual(other, spec) })
			if at < 0 {
				at, specs, rules = len(specs), append(specs, spec), append(rules, nil)
			}
			rules[at] = append(rules[at], rule.Name)
		}
	}
	keys := under("load_control", specs, nil)
	for i, spec := range specs {
		keys[i].set = func(c *sim.Config, v param.Value) { put(&c.LoadControlParams, spec.Name, v) }
		keys[i] = keys[i].when(store.LoadControl, rules[i]...)
	}
	return slices.Insert(keys, 0, Key{
		Spec: param.Spec{Name: store.LoadControl, Help: "admission control: the rule that limits the active queries", Kind: param.Choice, Default: names[0], Choices: names},
		set:  func(c *sim.Config, v param.Value) { c.LoadControl = v.String() },
	})
}

// deactivationKey applies only where something can suspend a query.
func deactivationKey() Key {
	never := map[string]bool{}
	for _, manager := range bufmgr.Specs() {
		if IsBuiltInManager(manager.Name) && !manager.NeedsFuture { // other managers' code waits until a run, where a panic is caught
			if pool, err := bufmgr.NewPool(bufmgr.PoolConfig{Frames: 1, Manager: manager}); err == nil {
				_, allocates := pool.Manager().(bufmgr.Allocator)
				never[manager.Name] = !allocates
			}
		}
	}
	unlimited := loadctl.Specs()[0].Name
	return Key{
		Spec: param.Spec{
			Name: "buffer.deactivation", Help: "query that is suspended under overload",
			Kind: param.Choice, Default: string(sim.Faulting), Choices: []string{string(sim.Faulting), string(sim.LeastCPU)},
		},
		Only: "load control, or a manager that suspends queries",
		applies: func(p *Point) bool {
			return !never[p.chosen[store.Manager].String()] || p.chosen[store.LoadControl].String() != unlimited
		},
		set: func(c *sim.Config, v param.Value) { c.Deactivation = sim.Deactivation(v.String()) },
	}
}

func put(params *map[string]string, name string, value param.Value) {
	if *params == nil {
		*params = map[string]string{}
	}
	(*params)[name] = value.String()
}

// IsBuiltInManager reports whether sim.ModelVersion answers for the manager's code. Nothing
// tells when any other has changed, so its runs are tied to the whole program.
func IsBuiltInManager(manager string) bool {
	spec, err := bufmgr.Lookup(manager)
	if err != nil {
		return false
	}
	constructor := runtime.FuncForPC(reflect.ValueOf(spec.New).Pointer()).Name()
	return strings.HasPrefix(constructor, reflect.TypeFor[bufmgr.Spec]().PkgPath()+".")
}
