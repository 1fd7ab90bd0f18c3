// Package yamlnode reads YAML or JSON strictly, into a tree that knows its lines.
//
// Decoding into structs would cut 1.9 to 1, read 010 as eight, ignore a second
// document and overlook unknown keys. Here every scalar stays the text that was
// written until a [param.Spec] reads it. Anchors and merge keys are already
// expanded in the tree, and keys match in any case.
package yamlnode

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/dbsim/dbsim/internal/input/suggest"
	"github.com/dbsim/dbsim/internal/input/usererr"
	"github.com/dbsim/dbsim/param"
)

// Kind is the shape of a node.
type Kind uint8

// The shapes.
const (
	Empty Kind = iota // nothing was written, or null
	Scalar
	List
	Map
)

func (k Kind) String() string {
	return [...]string{"nothing", "a single value", "a list", "keys with values"}[k]
}

// Node is one value of a document.
type Node struct {
	Kind Kind
	Text string // of a Scalar
	// Children are the items of a List or the entries of a Map, as ordered in the file.
	Children []*Node
	// Key is the node's name in its Map, or its position in its List, from 1.
	Key string
	// Path is the keys from the root, joined by dots.
	Path string
	File string
	Line int
	// Glued is true of an item of a List that follows its comma without a space.
	Glued bool
}

// Errorf reports bad input at the node, naming its file, line and path.
func (n *Node) Errorf(format string, args ...any) error {
	if n.Path == "" {
		return usererr.At(n.File, n.Line, format, args...)
	}
	return usererr.At(n.File, n.Line, "%s: %w", Printable(n.Path), fmt.Errorf(format, args...))
}

// Printable keeps control characters in a user's text from reaching the terminal.
func Printable(text string) string {
	if strings.ContainsFunc(text, func(r rune) bool { return !strconv.IsPrint(r) }) {
		return strconv.Quote(text)
	}
	return text
}

// Expect refuses a node of another shape.
func (n *Node) Expect(kind Kind) error {
	switch {
	case n.Kind == kind:
		return nil
	case n.Kind == Empty:
		return n.Errorf("is left empty; give it %s, or remove the line", kind)
	case n.Kind == Scalar && kind == Map:
		return n.Errorf("takes %s, not %.60q; write key: value, with a space after the colon", kind, n.Text)
	}
	return n.Errorf("takes %s, not %s", kind, n.Kind)
}

// Child returns the child with the key, in any case, or nil.
func (n *Node) Child(key string) *Node {
	for _, child := range n.Children {
		if strings.EqualFold(child.Key, key) {
			return child
		}
	}
	return nil
}

// Fields returns the entries of a Map under the known spelling of their keys,
// and refuses any other key with the nearest known one.
func (n *Node) Fields(known ...string) (map[string]*Node, error) {
	if err := n.Expect(Map); err != nil {
		return nil, err
	}
	fields := make(map[string]*Node, len(n.Children))
	for _, child := range n.Children {
		at := slices.IndexFunc(known, func(key string) bool { return strings.EqualFold(key, child.Key) })
		if at < 0 {
			return nil, child.Errorf("unknown key; %s", suggest.Mend(child.Key, known))
		}
		fields[known[at]] = child
	}
	return fields, nil
}

// Value reads a Scalar as the given setting.
func (n *Node) Value(spec param.Spec) (param.Value, error) {
	if err := n.Expect(Scalar); err != nil {
		return param.Value{}, err
	}
	value, err := spec.Parse(strings.TrimSpace(n.Text))
	if err != nil {
		return value, n.Errorf("%w", err)
	}
	return value, nil
}

// Settings reads a Map of the given settings, and fills in their defaults. One
// that is absent and has no default gets no value. The Map may also hold the
// other keys named; fields has the node of every key that is present.
func (n *Node) Settings(specs []param.Spec, others ...string) (values param.Values, fields map[string]*Node, err error) {
	known := slices.Clone(others)
	for _, spec := range specs {
		known = append(known, spec.Name)
	}
	if fields, err = n.Fields(known...); err != nil {
		return nil, nil, err
	}
	values = param.Values{}
	for _, spec := range specs {
		if field := fields[spec.Name]; field != nil {
			values[spec.Name], err = field.Value(spec)
		} else if spec.Default != "" {
			values[spec.Name], err = spec.Parse(spec.Default)
		}
		if err != nil {
			return nil, nil, err
		}
	}
	return values, fields, nil
}

// With returns a copy of the tree that has value at the path of keys below n.
// Maps that are missing on the way are made. The tree itself is not changed.
func (n *Node) With(path []string, value *Node) *Node {
	if len(path) == 0 {
		replaced := *value
		replaced.Key, replaced.Path = n.Key, n.Path
		return &replaced
	}
	parent := *n
	parent.Children = slices.Clone(n.Children)
	if child := n.Child(path[0]); child != nil {
		parent.Children[slices.Index(n.Children, child)] = child.With(path[1:], value)
		return &parent
	}
	if n.Kind != Map {
		parent.Kind, parent.Children = Map, nil
	}
	child := Node{Key: path[0], Path: join(n.Path, path[0]), File: value.File, Line: value.Line}
	parent.Children = append(parent.Children, child.With(path[1:], value))
	return &parent
}

func join(path, key string) string {
	if path == "" {
		return key
	}
	return path + "." + key
}
