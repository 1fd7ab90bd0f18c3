package spec

import (
	"cmp"
	"slices"
	"strings"

	"github.com/dbsim/dbsim/internal/input/sizes"
	"github.com/dbsim/dbsim/internal/input/suggest"
	"github.com/dbsim/dbsim/internal/input/yamlnode"
	"github.com/dbsim/dbsim/param"
	"github.com/dbsim/dbsim/workload"
)

// mix has the queries with a weight above 0: the thesis's in their order, then
// the user's by name. The order in the file thus has no effect on results.
type mix []share

type share struct {
	query string
	// member names one file of a query whose trace is a folder or a pattern.
	member string
	weight float64
}

func (s share) name() string { return strings.TrimSuffix(s.query+"/"+s.member, "/") }

func (m mix) uses(wanted func(query string) bool) bool {
	return slices.ContainsFunc(m, func(s share) bool { return wanted(s.query) })
}

func isThesisQuery(name string) bool { return slices.Contains(workload.ThesisNames(), name) }

func mixNames() []string {
	var names []string
	for _, m := range workload.Mixes() {
		names = append(names, m.Name)
	}
	return names
}

// mixes reads the values of workload.mix.
func (d *decoder) mixes(node *yamlnode.Node, queries []*query) ([]option, error) {
	var own []string
	var alike mix
	for _, q := range queries {
		own, alike = append(own, q.name), append(alike, share{query: q.name, weight: 1})
	}
	switch {
	case node == nil && len(own) > 0:
		return []option{{Value: text(strings.Join(own, "+")), weights: alike}}, nil
	case node == nil:
		return namedMixes(&yamlnode.Node{Kind: yamlnode.Scalar, Text: mixNames()[0]}, nil)
	}
	listed, err := items(node)
	if err != nil {
		return nil, err
	}
	if isListOfWeights(listed) {
		return nil, node.Errorf("each item of a list is a run of its own, in which a lone query's weight means nothing; " +
			"write one mix as {I: 3, V: 1}, or separate runs as [I, V]")
	}
	var options []option
	for _, item := range listed {
		read := namedMixes
		if item.Kind == yamlnode.Map {
			read = d.weightedMixes
		}
		more, err := read(item, slices.Concat(workload.ThesisNames(), own))
		if err == nil {
			err = d.count(item, len(more))
		}
		if err != nil {
			return nil, err
		}
		for _, o := range more {
			o.node = item
			options = append(options, o)
		}
	}
	return options, nil
}

// isListOfWeights is true of [I: 3, V: 1] and [I: 3, V], and not of a sweep that has a true mix in it.
func isListOfWeights(listed []*yamlnode.Node) bool {
	lone, weighted := 0, false
	for _, item := range listed {
		switch {
		case len(item.Children) > 1:
			return false
		case item.Kind == yamlnode.Map && len(item.Children) == 1:
			lone, weighted = lone+1, weighted || item.Children[0].Text != "1"
		}
	}
	return lone > 1 || weighted && len(listed) > 1
}

// namedMixes reads the name of a mix or of a query, or a range such as I..VI.
func namedMixes(node *yamlnode.Node, queries []string) ([]option, error) {
	if err := node.Expect(yamlnode.Scalar); err != nil {
		return nil, err
	}
	var options []option
	for _, name := range expandNames(strings.TrimSpace(node.Text)) {
		if at := indexFold(mixNames(), name); at >= 0 {
			options = append(options, thesisMix(workload.Mixes()[at]))
			continue
		}
		only, ok := findQuery(name, queries)
		if !ok {
			return nil, node.Errorf("unknown mix or query %.60q; %s", name, suggest.Mend(name, slices.Concat(mixNames(), queries)))
		}
		options = append(options, option{Value: text(only.name()), weights: mix{only}})
	}
	return options, nil
}

func thesisMix(m workload.Mix) option {
	named := option{Value: text(m.Name)}
	for i, query := range workload.ThesisNames() {
		named.weights = append(named.weights, share{query: query, weight: m.Weights[i]})
	}
	return named
}

func expandNames(written string) []string {
	first, last, _ := strings.Cut(written, "..")
	for _, names := range [][]string{workload.ThesisNames(), mixNames()} {
		if from, to := indexFold(names, first), indexFold(names, last); from >= 0 && from <= to {
			return names[from : to+1]
		}
	}
	return []string{written}
}

func indexFold(names []string, wanted string) int {
	return slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, strings.TrimSpace(wanted)) })
}

func findQuery(name string, queries []string) (share, bool) {
	name, member, _ := strings.Cut(name, "/")
	at := indexFold(queries, name)
	if at < 0 || member != "" && isThesisQuery(queries[at]) {
		return share{}, false
	}
	return share{query: queries[at], member: member, weight: 1}, true
}

// weightedMixes reads weights by query. Weights that are swept give one mix for each combination.
func (d *decoder) weightedMixes(node *yamlnode.Node, queries []string) ([]option, error) {
	combinations := []mix{nil}
	for _, entry := range node.Children {
		part, ok := findQuery(entry.Key, queries)
		if !ok {
			return nil, entry.Errorf("unknown query; %s", suggest.Mend(entry.Key, queries))
		}
		weights, err := d.options(Key{Spec: param.Spec{Kind: param.Number}, read: readWeight}, entry)
		if err == nil {
			err = d.count(entry, len(combinations)*len(weights))
		}
		if err != nil {
			return nil, err
		}
		var longer []mix
		for _, m := range combinations {
			for _, weight := range weights {
				part.weight = weight.Float()
				longer = append(longer, append(slices.Clone(m), part))
			}
		}
		combinations = longer
	}
	options := make([]option, len(combinations))
	for i, m := range combinations {
		if m = slices.DeleteFunc(m, func(s share) bool { return s.weight == 0 }); len(m) == 0 {
			return nil, node.Errorf("needs a query with a weight above 0, such as {I: 3, V: 1}")
		}
		slices.SortFunc(m, func(a, b share) int {
			return cmp.Or(slices.Index(queries, a.query)-slices.Index(queries, b.query), cmp.Compare(a.member, b.member))
		})
		parts := make([]string, len(m))
		for j, s := range m {
			parts[j] = s.name() + ":" + sizes.Spell(param.Spec{Kind: param.Number}, s.weight)
		}
		options[i] = option{Value: text(strings.Join(parts, " ")), weights: m}
	}
	return options, nil
}

func readWeight(node *yamlnode.Node) ([]param.Value, error) {
	key := Key{Spec: param.Spec{Kind: param.Number}}
	if strings.Contains(node.Text, "%") {
		key.Kind = param.Fraction
	} else if r, isRange := sizes.CutRange(node.Text); isRange && r.Step == "" {
		key.Kind = param.Count
	}
	return readScalar(key, node)
}
