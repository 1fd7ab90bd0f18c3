package spec

import (
	"slices"
	"strings"

	"github.com/dbsim/dbsim/internal/input/yamlnode"
	"github.com/dbsim/dbsim/param"
	"github.com/dbsim/dbsim/sim"
)

// Key is one setting of an experiment file. Its name is dotted: workload.ncq.
type Key struct {
	param.Spec
	// Only says when the key applies, if not always.
	Only string

	// applies may look only at keys that come earlier in the table.
	applies func(*Point) bool
	// set is nil for a key that shapes the workload.
	set func(*sim.Config, param.Value)
	// read, if not nil, turns one scalar into values in place of Spec.Parse.
	read func(*yamlnode.Node) ([]param.Value, error)
}

// when limits the key to runs in which another has one of the values.
func (k Key) when(other string, values ...string) Key {
	k.Only = other + " " + strings.Join(values, " or ")
	k.applies = func(p *Point) bool { return slices.Contains(values, p.chosen[other].String()) }
	return k
}

// under returns a key for each spec, named prefix.NAME.
func under(prefix string, specs []param.Spec, applies func(*Point) bool) []Key {
	keys := make([]Key, len(specs))
	for i, spec := range specs {
		spec.Name = prefix + "." + spec.Name
		spec.Help = strings.ReplaceAll(spec.Help, "`", "") // they mark the placeholder of a flag
		keys[i] = Key{Spec: spec, applies: applies}
	}
	return keys
}

// Leaf is the last part of the key's name.
func (k Key) Leaf() string { return k.Name[strings.LastIndexByte(k.Name, '.')+1:] }

// Takes describes the values of a setting.
func Takes(spec param.Spec) string {
	forms := map[param.Kind]string{
		param.Count: "whole number", param.Number: "number", param.Fraction: "share",
		param.Duration: "time", param.Switch: "true, false", param.Text: "text",
	}
	if spec.Bytes {
		forms[param.Count] = "size"
	}
	words := spec.Choices
	if form, ok := forms[spec.Kind]; ok {
		words = append([]string{form}, words...)
	}
	return strings.Join(words, ", ")
}

// text makes a value that needs no checking.
func text(s string) param.Value {
	value, _ := param.Spec{Kind: param.Text}.Parse(s) // any text is valid
	return value
}
