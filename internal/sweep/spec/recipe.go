package spec

import (
	"encoding/json"
	"slices"

	"github.com/dbsim/dbsim/internal/input/yamlnode"
	"github.com/dbsim/dbsim/param"
	"github.com/dbsim/dbsim/workload/generate"
)

// Recipe is all that a point's workload is made from.
type Recipe struct {
	Ingredients []Ingredient
	// Fingerprint is equal for points that can share one workload.
	Fingerprint string

	sharedCopies int // for which after_end was settled
}

// Ingredient is one entry of the mix. What JSON encodes of it tells recipes apart.
type Ingredient struct {
	Name, Member string
	Weight       float64
	// Kind is that of the user's query, or empty for one of the thesis.
	Kind            string
	Settings        map[string]string // with paths located
	Plan, Relations *yamlnode.Node

	Values param.Values `json:"-"`
	// Node is where errors are placed, or nil for a query of the thesis.
	Node *yamlnode.Node `json:"-"`
	// Swept spells the query's settings that have several values.
	Swept string `json:"-"`
}

// Recipe returns the recipe of a point of this experiment.
func (e *Experiment) Recipe(p *Point) *Recipe {
	copies := p.sharedCopies()
	if p.recipe != nil && p.recipe.sharedCopies == copies {
		return p.recipe
	}
	var r []Ingredient
	for _, s := range p.mix() {
		in := Ingredient{Name: s.query, Member: s.member, Weight: s.weight, Settings: map[string]string{}}
		if at := slices.IndexFunc(p.queries, func(q *query) bool { return q.name == s.query }); at >= 0 {
			e.fill(&in, p, p.queries[at])
		} else {
			in.Values = p.values(thesisPrefix)
		}
		r = append(r, in)
	}
	settleAfterEnd(r, copies)
	for _, in := range r {
		for name, value := range in.Values {
			in.Settings[name] = value.String()
		}
	}
	encoded, _ := json.Marshal(r) // its numbers are finite, and nothing else can fail
	p.recipe = &Recipe{Ingredients: r, Fingerprint: string(encoded), sharedCopies: copies}
	return p.recipe
}

func (e *Experiment) fill(in *Ingredient, p *Point, q *query) {
	in.Kind, in.Node = q.kind, q.node.Child(q.kind)
	if q.kind == PlanKey {
		in.Plan, in.Relations = p.tree(q.prefix()+"."+PlanKey, in.Node), p.tree(relationsPrefix, p.relations)
		return
	}
	in.Values = p.values(q.prefix())
	for _, a := range p.taken {
		if len(a.options) > 1 && within(a.Name, q.prefix()) {
			in.Swept += ", " + a.Leaf() + " " + p.chosen[a.Name].String()
		}
	}
	paths := []string{TraceKey}
	if q.kind == GeneratorKey {
		g, _ := generate.Lookup(in.Values[GeneratorKey].String()) // the name has been checked
		paths = g.Inputs
	}
	for _, name := range paths {
		if written := p.chosen[q.prefix()+"."+name]; written.node != nil {
			in.Values[name] = text(e.locate(written))
		}
	}
}
