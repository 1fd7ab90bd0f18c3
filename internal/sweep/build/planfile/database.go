package planfile

import (
	"maps"
	"slices"
	"strings"

	"github.com/dbsim/dbsim/internal/input/suggest"
	"github.com/dbsim/dbsim/internal/input/yamlnode"
	"github.com/dbsim/dbsim/param"
	"github.com/dbsim/dbsim/workload/plan"
)

var (
	relationSettings = []param.Spec{
		{Name: "tuples", Help: "number of tuples", Kind: param.Count, Min: 1, Max: 1e12},
		{Name: "tuple_bytes", Help: "size of a tuple", Kind: param.Count, Default: "182", Min: 1, Max: 1 << 24},
	}
	indexSettings = []param.Spec{
		{Name: "clustered", Help: "the relation is stored in key order", Kind: param.Switch, Default: "false"},
		{Name: "fan_out", Help: "entries on a page; by default what fits at 12 bytes each", Kind: param.Count, Min: 2, Max: 1 << 24},
		{Name: "spread", Help: "pages that the tuples of neighbouring keys lie among; by default all", Kind: param.Count, Min: 1},
	}
)

// database is what workload.relations declares.
type database struct {
	relations map[string]plan.Relation
	indexes   map[string]plan.Index
}

func readDatabase(node *yamlnode.Node) (database, error) {
	db := database{relations: map[string]plan.Relation{}, indexes: map[string]plan.Index{}}
	return db, eachEntry(node, db.addRelation)
}

func (db database) addRelation(node *yamlnode.Node) error {
	values, fields, err := node.Settings(relationSettings, "indexes")
	if err != nil {
		return err
	}
	if fields["tuples"] == nil {
		return node.Errorf("has no size; add one such as tuples: 10_000")
	}
	if err := db.claimName(node); err != nil {
		return err
	}
	relation := plan.Relation{Name: node.Key, Tuples: values["tuples"].Int(), TupleBytes: values["tuple_bytes"].Int()}
	db.relations[relation.Name] = relation
	return eachEntry(fields["indexes"], func(node *yamlnode.Node) error {
		values, _, err := settingsOf(node, indexSettings)
		if err == nil {
			err = db.claimName(node)
		}
		db.indexes[node.Key] = plan.Index{
			Name: node.Key, Relation: relation,
			Clustered: values["clustered"].Bool(), FanOut: values["fan_out"].Int(), Spread: values["spread"].Int(),
		}
		return err
	})
}

// claimName refuses a name that is taken, since a name stands for a file.
func (db database) claimName(node *yamlnode.Node) error {
	_, isRelation := db.relations[node.Key]
	if _, isIndex := db.indexes[node.Key]; isRelation || isIndex {
		return node.Errorf("another relation or index has this name; rename one")
	}
	return nil
}

// find returns the relation or index that a node names.
func find[T plan.Relation | plan.Index](known map[string]T, node *yamlnode.Node) (found T, err error) {
	if err := node.Expect(yamlnode.Scalar); err != nil {
		return found, err
	}
	names := slices.Sorted(maps.Keys(known))
	wanted := strings.TrimSpace(node.Text)
	if at := slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, wanted) }); at >= 0 && !slices.Contains(names, wanted) {
		wanted = names[at]
	}
	found, ok := known[wanted]
	if !ok {
		return found, node.Errorf("%.60q is not declared under workload.relations; %s", wanted, suggest.Mend(wanted, names))
	}
	return found, nil
}
