package spec

import (
	"slices"
	"strings"

	"github.com/dbsim/dbsim/internal/input/suggest"
	"github.com/dbsim/dbsim/internal/input/yamlnode"
	"github.com/dbsim/dbsim/internal/sweep/store"
	"github.com/dbsim/dbsim/param"
	"github.com/dbsim/dbsim/sim"
)

const classesPrefix = "workload.classes"

// Keys of a class. The first four are also keys of the whole workload.
const (
	mixLeaf      = "mix"
	ncqLeaf      = "ncq"
	thinkLeaf    = "think_time"
	rateLeaf     = "arrival_rate"
	burstLeaf    = "burst"
	priorityLeaf = "priority"
)

// class is an entry of workload.classes.
type class struct {
	name string
	node *yamlnode.Node
}

// classPrefix starts the keys of a class. The one class of a workload without any has no name.
func classPrefix(name string) string {
	if name == "" {
		return "workload"
	}
	return classesPrefix + "." + name
}

func classSpecs() []param.Spec {
	const highestPriority = 1000
	return []param.Spec{
		{Name: mixLeaf, Help: "the class's queries, written as workload.mix, which is the default", Kind: param.Text},
		{Name: ncqLeaf, Help: "users of a closed class, or the connection limit of an open one; the default is workload.ncq", Kind: param.Count, Max: sim.MaxNCQ},
		{Name: thinkLeaf, Help: "mean think time of a user before each new query", Kind: param.Duration, Default: "0s", Max: longest},
		{Name: rateLeaf, Help: "queries a second; a class that has this key is open, and at 0 it is idle", Kind: param.Number},
		{Name: burstLeaf, Help: "mean number of queries that arrive together; 1 is a Poisson stream", Kind: param.Number, Default: "1", Min: 1, Max: 1e6},
		{Name: priorityLeaf, Help: "of the queries that wait for admission, those with the highest go first", Kind: param.Count, Default: "0", Max: highestPriority},
	}
}

// ClassKeys lists the keys of an entry of workload.classes.
func ClassKeys() []Key { return under(classPrefix("NAME"), classSpecs(), nil) }

// isMix is true of the keys whose weights are one value, and not keys of their own.
func isMix(name string) bool {
	inPhase, isInPhase := strings.CutPrefix(name, phasesPrefix+".")
	if _, set, found := strings.Cut(inPhase, "."+setLeaf+"."); isInPhase && found {
		name = set
	}
	return name == store.Mix || within(name, classesPrefix) && strings.Count(name, ".") == 3 && strings.HasSuffix(name, "."+mixLeaf)
}

// classAxes reads the classes into the variant, in the order of their names, and returns the axes of the keys that they give.
func (d *decoder) classAxes(v *variant, section *yamlnode.Node) (axes []axis, err error) {
	if section == nil {
		return nil, nil
	}
	for _, node := range slices.SortedFunc(slices.Values(section.Children), func(a, b *yamlnode.Node) int { return strings.Compare(a.Key, b.Key) }) {
		if err := checkClassName(node, section); err != nil {
			return nil, err
		}
		fields, err := node.Fields(specNames(classSpecs())...)
		if err != nil {
			return nil, err
		}
		for _, key := range under(classPrefix(node.Key), classSpecs(), nil) {
			if fields[key.Leaf()] == nil && key.Default == "" {
				continue
			}
			next, err := d.loadAxis(v, key, fields[key.Leaf()])
			if err != nil {
				return nil, err
			}
			axes = append(axes, next)
		}
		v.classes = append(v.classes, class{name: node.Key, node: node})
	}
	return axes, nil
}

// checkClassName also keeps a slip in --set from adding a class.
func checkClassName(node, section *yamlnode.Node) error {
	if node.Key == "" || len(node.Key) > 100 || strings.ContainsAny(node.Key, `/\=<>`) || yamlnode.Printable(node.Key) != node.Key {
		return node.Errorf(`a class's name has 1 to 100 characters, and none of . / \ = < >; choose another`)
	}
	var inFile []string
	for _, other := range section.Children {
		if other.File != CommandLine {
			inFile = append(inFile, other.Key)
		}
	}
	if node.File == CommandLine && len(inFile) > 0 && node.Child(mixLeaf) == nil {
		return node.Errorf("unknown class; %s (a new one needs its mix)", suggest.Mend(node.Key, inFile))
	}
	return nil
}

// loadAxis reads a key of a class or of a phase. [Point.addLoad] puts their values together, so they set nothing one by one.
func (d *decoder) loadAxis(v *variant, key Key, node *yamlnode.Node) (axis, error) {
	if key.Leaf() == mixLeaf {
		options, err := d.mixes(node, v.queries)
		return axis{Key: key, options: options}, err
	}
	key.set = func(*sim.Config, param.Value) {}
	a, err := d.axis(key, node)
	a.quiet = true
	return a, err
}

// inheritedBy limits a key of the workload to the runs that have no classes, or a class which leaves it out.
func (k Key) inheritedBy(leaf string) Key {
	k.Only = "no classes, or a class without its own"
	k.applies = func(p *Point) bool {
		return len(p.classes) == 0 || slices.ContainsFunc(p.classes, func(c class) bool { return c.node.Child(leaf) == nil })
	}
	return k
}

// only limits a key to the runs of some cases.
func (k Key) only(needs string, has func(*variant) bool) Key {
	k.Only = needs
	k.applies = func(p *Point) bool { return has(p.variant) }
	return k
}

func (k Key) withoutClasses() Key {
	return k.only("a workload without classes", func(v *variant) bool { return len(v.classes) == 0 })
}

// checkClassesRun refuses a class that the file leaves idle in every run and phase. The command line may switch one off.
func checkClassesRun(cases []*variant) error {
	for _, v := range cases {
		for _, c := range v.classes {
			if slices.ContainsFunc(cases, func(other *variant) bool { return other.mayRun(c.name) }) {
				continue
			}
			if v.isAlwaysZero(c.name, ncqLeaf) {
				return c.node.Child(ncqLeaf).Errorf("is 0 in every run and phase, so no query of this class can ever be admitted; raise it, or remove the class")
			}
			return c.node.Child(rateLeaf).Errorf("is 0 in every run and phase, so this class has no queries; for a closed class, remove this key")
		}
	}
	return nil
}

func (v *variant) mayRun(name string) bool {
	exists := slices.ContainsFunc(v.classes, func(c class) bool { return c.name == name })
	return exists && !v.isAlwaysZero(name, ncqLeaf) && !v.isAlwaysZero(name, rateLeaf)
}

// isAlwaysZero is false for a key that the class leaves out.
func (v *variant) isAlwaysZero(class, leaf string) (always bool) {
	key := classPrefix(class) + "." + leaf
	for _, a := range v.axes {
		isOfKey := a.Name == key || strings.HasSuffix(a.Name, "."+setLeaf+"."+key)
		if isOfKey && slices.ContainsFunc(a.options, func(o option) bool { return o.Float() > 0 || o.node.File == CommandLine }) {
			return false
		}
		always = always || a.Name == key
	}
	return always
}
