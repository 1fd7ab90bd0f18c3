package experiment

import (
	"encoding/json"
	"slices"

	"github.com/dbsim/dbsim/internal/input/yamlnode"
	"github.com/dbsim/dbsim/param"
	"github.com/dbsim/dbsim/workload/generate"
)

// recipe is all that a point's workload is made from. Points with equal recipes share one workload.
type recipe []ingredient

// ingredient is one entry of the mix. Its exported fields tell recipes apart.
type ingredient struct {
	Name, Member string
	Weight       float64
	// Kind is that of the user's query, or empty for one of the thesis.
	Kind            string
	Settings        map[string]string // with paths located
	Plan, Relations *yamlnode.Node

	values param.Values
	// node is where errors are placed, or nil for a query of the thesis.
	node *yamlnode.Node
	// swept spells the query's settings that have several values.
	swept string
}

func (e *Experiment) recipe(p *point) recipe {
	var r recipe
	for _, s := range p.mix() {
		in := ingredient{Name: s.query, Member: s.member, Weight: s.weight, Settings: map[string]string{}}
		if at := slices.IndexFunc(p.queries, func(q *query) bool { return q.name == s.query }); at >= 0 {
			e.fill(&in, p, p.queries[at])
		} else {
			in.values = p.values(thesisPrefix)
		}
		for name, value := range in.values {
			in.Settings[name] = value.String()
		}
		r = append(r, in)
	}
	return r
}

func (e *Experiment) fill(in *ingredient, p *point, q *query) {
	in.Kind, in.node = q.kind, q.node.Child(q.kind)
	if q.kind == planKey {
		in.Plan, in.Relations = p.tree(q.prefix()+"."+planKey, in.node), p.tree(relationsPrefix, p.relations)
		return
	}
	in.values = p.values(q.prefix())
	for _, a := range p.taken {
		if len(a.options) > 1 && within(a.Name, q.prefix()) {
			in.swept += ", " + a.Leaf() + " " + p.chosen[a.Name].String()
		}
	}
	paths := []string{traceKey}
	if q.kind == generatorKey {
		g, _ := generate.Lookup(in.values[generatorKey].String()) // the name has been checked
		paths = g.Inputs
	}
	for _, name := range paths {
		if written := p.chosen[q.prefix()+"."+name]; written.node != nil {
			in.values[name] = text(e.locate(written))
		}
	}
}

func (r recipe) fingerprint() string {
	encoded, _ := json.Marshal(r) // its numbers are finite, and nothing else can fail
	return string(encoded)
}
