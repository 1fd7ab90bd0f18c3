package spec

import (
	"slices"
	"strings"

	"github.com/dbsim/dbsim/param"
)

// section is the first part of a key's name, or empty for a key at the top.
func (k Key) section() string {
	if section, _, nested := strings.Cut(k.Name, "."); nested {
		return section
	}
	return ""
}

// KeysBySection is [Keys] with those of one section next to each other.
func KeysBySection() []Key {
	keys, rank := Keys(), map[string]int{}
	for i, key := range slices.Backward(keys) {
		rank[key.section()] = i
	}
	slices.SortStableFunc(keys, func(a, b Key) int { return rank[a.section()] - rank[b.section()] })
	return keys
}

// Meaning is the key's help, with when it applies.
func (k Key) Meaning() string {
	if k.Only == "" {
		return k.Help
	}
	return k.Help + "; only with " + k.Only
}

// QueryKeys lists the keys of an entry of workload.queries, apart from the generators' own.
func QueryKeys() []Key {
	var keys []Key
	add := func(only string, specs ...param.Spec) {
		for _, key := range under(queriesPrefix+".NAME", specs, nil) {
			if key.Leaf() != only {
				key.Only = only
			}
			keys = append(keys, key)
		}
	}
	add(TraceKey, traceSpecs()...)
	add(GeneratorKey, generatorSpecs()...)
	add("trace or generator", streamSpecs()...)
	return keys
}
