package spec

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dbsim/dbsim/internal/input/suggest"
	"github.com/dbsim/dbsim/internal/input/yamlnode"
	"github.com/dbsim/dbsim/param"
	"github.com/dbsim/dbsim/sim"
)

const phasesPrefix = "workload.phases"

// Keys of a phase.
const (
	forLeaf = "for"
	setLeaf = "set"
)

// phase is an entry of workload.phases.
type phase struct {
	name string
	// prefix starts its keys. It has the phase's number, from 1, by which --set reaches them.
	prefix string
}

// key names the phase's value for a key of the workload or of a class.
func (ph phase) key(name string) string { return ph.prefix + "." + setLeaf + "." + name }

func phaseSpecs() []param.Spec {
	return []param.Spec{
		{Name: forLeaf, Help: "length of the phase, in simulated time", Kind: param.Duration, Max: longest},
		{Name: nameKey, Help: "its name in tables and plots", Kind: param.Text},
		{Name: setLeaf, Help: "keys with the values that they have during it: mix, ncq, think_time, arrival_rate or burst", Kind: param.Text},
	}
}

// PhaseKeys lists the keys of an entry of workload.phases.
func PhaseKeys() []Key { return under(phasesPrefix+".N", phaseSpecs(), nil) }

func startKey() Key {
	const warm, cold = "warm", "cold"
	return Key{
		Spec: param.Spec{
			Name: "workload.start", Help: "whether the first phase follows a warm-up under its load, or meets an empty pool",
			Kind: param.Choice, Default: warm, Choices: []string{warm, cold},
		},
		set: func(c *sim.Config, v param.Value) { c.ColdStart = v.String() == cold },
	}.only("phases", func(v *variant) bool { return len(v.phases) > 0 })
}

func (k Key) withoutPhases() Key {
	return k.only("a workload without phases", func(v *variant) bool { return len(v.phases) == 0 })
}

// phaseAxes reads the phases into a variant that has its classes, and returns the axes of their keys.
func (d *decoder) phaseAxes(v *variant, list *yamlnode.Node) (axes []axis, err error) {
	if list == nil {
		return nil, nil
	}
	if list.Kind != yamlnode.List {
		return nil, list.Errorf("takes a list, such as [{for: 60s}, {for: 30s, set: {workload.ncq: 32}}]")
	}
	for i, node := range list.Children {
		fields, err := node.Fields(specNames(phaseSpecs())...)
		if err != nil {
			return nil, err
		}
		if fields[forLeaf] == nil {
			return nil, node.Errorf("needs its length, as in {for: 60s}")
		}
		ph := phase{prefix: fmt.Sprint(phasesPrefix, ".", i+1)}
		if ph.name, err = readText(fields[nameKey], ""); err != nil {
			return nil, err
		}
		length, err := d.loadAxis(v, under(ph.prefix, phaseSpecs(), nil)[0], fields[forLeaf])
		if err != nil {
			return nil, err
		}
		if slices.ContainsFunc(length.options, func(o option) bool { return o.Duration() <= 0 }) {
			return nil, fields[forLeaf].Errorf("must be longer than 0s")
		}
		changes, err := d.changeAxes(v, ph, fields[setLeaf])
		if err != nil {
			return nil, err
		}
		axes = slices.Concat(axes, []axis{length}, changes)
		v.phases = append(v.phases, ph)
	}
	return axes, nil
}

// changeable lists the keys that a phase can set.
func (v *variant) changeable() (keys []Key) {
	for _, name := range v.classNames() {
		for _, key := range under(classPrefix(name), classSpecs(), nil) {
			if key.Leaf() != priorityLeaf && (key.Leaf() != burstLeaf || name != "") {
				keys = append(keys, key)
			}
		}
	}
	return keys
}

// classNames has the empty name for a workload without classes.
func (v *variant) classNames() []string {
	names := make([]string, max(1, len(v.classes)))
	for i, c := range v.classes {
		names[i] = c.name
	}
	return names
}

func (d *decoder) changeAxes(v *variant, ph phase, set *yamlnode.Node) (axes []axis, err error) {
	if set == nil {
		return nil, nil
	}
	if err := set.Expect(yamlnode.Map); err != nil {
		return nil, err
	}
	keys, given := v.changeable(), map[string]*yamlnode.Node{}
	if err := d.gatherChanges(given, keys, "", set); err != nil {
		return nil, err
	}
	for _, key := range keys {
		node := given[key.Name]
		if node == nil {
			continue
		}
		key.Name = ph.key(key.Name)
		next, err := d.loadAxis(v, key, node)
		if err != nil {
			return nil, err
		}
		axes = append(axes, next)
	}
	return axes, nil
}

// gatherChanges takes nested and dotted keys alike. Of two for one key the later holds, as that is where a case or --set puts its own.
func (d *decoder) gatherChanges(given map[string]*yamlnode.Node, keys []Key, section string, parent *yamlnode.Node) error {
	for _, node := range parent.Children {
		name := section + node.Key
		at := slices.IndexFunc(keys, func(key Key) bool { return strings.EqualFold(key.Name, name) })
		switch {
		case at >= 0:
			given[keys[at].Name] = node
		case node.Kind == yamlnode.Map && len(node.Children) > 0 && !isMix(strings.ToLower(name)):
			if err := d.gatherChanges(given, keys, name+".", node); err != nil {
				return err
			}
		default:
			return d.unchangeable(name, keys, node)
		}
	}
	return nil
}

func (d *decoder) unchangeable(name string, keys []Key, node *yamlnode.Node) error {
	var names []string
	for _, key := range keys {
		names = append(names, key.Name)
	}
	if _, isKey := d.key(name); isKey || strings.HasSuffix(name, "."+priorityLeaf) {
		return node.Errorf("cannot change during a run; a phase sets the load, with keys such as %s", strings.Join(names[:4], ", "))
	}
	return node.Errorf("unknown key in a phase; %s", suggest.Mend(name, names))
}

// checkOpenings refuses a phase that gives a rate to a closed class, whose other phases would silently become idle.
func (v *variant) checkOpenings() error {
	for _, class := range v.classNames() {
		key := classPrefix(class) + "." + rateLeaf
		var opening []*yamlnode.Node
		for _, ph := range v.phases {
			if node := v.written(ph.key(key)); node != nil {
				opening = append(opening, node)
			}
		}
		if v.written(key) == nil && len(opening) > 0 && len(opening) < len(v.phases) {
			return opening[0].Errorf("a phase cannot make a closed load open; give %s for the other phases too, where 0 is no arrivals", key)
		}
	}
	return nil
}

// written returns where a key's first value is given, or nil.
func (v *variant) written(key string) *yamlnode.Node {
	if at := slices.IndexFunc(v.axes, func(a axis) bool { return a.Name == key }); at >= 0 {
		return v.axes[at].options[0].node
	}
	return nil
}
