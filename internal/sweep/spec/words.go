package spec

import (
	"slices"
	"strings"

	"github.com/dbsim/dbsim/internal/input/yamlnode"
	"github.com/dbsim/dbsim/internal/sweep/store"
	"github.com/dbsim/dbsim/param"
)

// otherWords has the key for each word that replay or a server uses in its place.
var otherWords = map[string]string{
	"policy": store.Manager, "policies": store.Manager, "replacement": store.Manager, "eviction": store.Manager, "algorithm": store.Manager,
	"size": store.Frames, "pool_size": store.Frames, "cache_size": store.Frames, "shared_buffers": store.Frames,
	"clients": store.NCQ, "connections": store.NCQ, "concurrency": store.NCQ, "threads": store.NCQ, "mpl": store.NCQ,
	"readahead": "buffer.prefetch", "read_ahead": "buffer.prefetch",
}

// KeyFor returns the key that a word such as frames or policy stands for, or "".
func KeyFor(word string) string {
	word = strings.ReplaceAll(word, "-", "_")
	keys := Keys()
	if at := slices.IndexFunc(keys, func(key Key) bool { return key.Leaf() == word }); at >= 0 {
		return keys[at].Name
	}
	return otherWords[word]
}

// offWords stand for the default of a key that is off by default, as in replay's --prefetch off.
var offWords = []string{"off", "none", "no", "false"}

func (k Key) isOffByDefault() bool {
	return slices.Contains([]string{"0", "0s", "false"}, k.Default) || k.Default == "none" && k.Kind != param.Text
}

// readPrepurge also takes the one depth of replay's --prepurge that a timed run has.
func readPrepurge(node *yamlnode.Node) ([]param.Value, error) {
	given := *node
	switch depth, err := (param.Spec{Kind: param.Fraction}).Parse(node.Text); {
	case err == nil && depth.Float() == 0.75:
		given.Text = "true"
	case err == nil:
		return nil, node.Errorf("a timed run prepurges only at replay's depth of 75%%; write true or false")
	}
	value, err := given.Value(param.Spec{Kind: param.Switch})
	return []param.Value{value}, err
}
