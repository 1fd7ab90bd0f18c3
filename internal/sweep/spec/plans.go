package spec

import (
	"slices"

	"github.com/dbsim/dbsim/internal/input/yamlnode"
	"github.com/dbsim/dbsim/param"
)

// treeAxes makes a key of every scalar, and every list of scalars, in a tree
// that another package decodes. That is how plans and relations are swept.
func (d *decoder) treeAxes(name string, node *yamlnode.Node, applies func(*Point) bool) ([]axis, error) {
	if isLeaf(node) {
		a, err := d.axis(Key{Spec: param.Spec{Name: name, Kind: param.Text}, applies: applies, read: readUntyped}, node)
		return []axis{a}, err
	}
	var axes []axis
	for _, child := range node.Children {
		more, err := d.treeAxes(name+"."+child.Key, child, applies)
		if err != nil {
			return nil, err
		}
		axes = append(axes, more...)
	}
	return axes, nil
}

func isLeaf(node *yamlnode.Node) bool {
	nests := slices.ContainsFunc(node.Children, func(child *yamlnode.Node) bool { return child.Kind != yamlnode.Scalar })
	return node.Kind == yamlnode.Scalar || node.Kind == yamlnode.List && len(node.Children) > 0 && !nests
}

// tree returns a tree of [decoder.treeAxes] with the point's value at each of its keys.
func (p *Point) tree(name string, node *yamlnode.Node) *yamlnode.Node {
	if node == nil {
		return nil
	}
	filled := *node
	filled.Children = nil
	if isLeaf(node) {
		chosen := p.chosen[name]
		filled.Kind, filled.Text, filled.File, filled.Line = yamlnode.Scalar, chosen.String(), chosen.node.File, chosen.node.Line
		return &filled
	}
	for _, child := range node.Children {
		filled.Children = append(filled.Children, p.tree(name+"."+child.Key, child))
	}
	return &filled
}
