package spec

import (
	"regexp"
	"slices"
	"strings"

	"github.com/dbsim/dbsim/internal/input/sizes"
	"github.com/dbsim/dbsim/internal/input/yamlnode"
	"github.com/dbsim/dbsim/param"
	"github.com/dbsim/dbsim/sim"
)

// option is one value that a key takes in a sweep.
type option struct {
	param.Value
	// node is where it was written, or nil for a default.
	node *yamlnode.Node
	// weights belong to a value of workload.mix.
	weights mix
}

// items returns the entries of a list, or a single value as the only one.
func items(node *yamlnode.Node) ([]*yamlnode.Node, error) {
	if node.Kind != yamlnode.List {
		return []*yamlnode.Node{node}, nil
	}
	if len(node.Children) == 0 {
		return nil, node.Errorf("is an empty list, which leaves nothing to run; put a value in it, or remove the line")
	}
	listed := make([]*yamlnode.Node, len(node.Children))
	for i, child := range node.Children {
		item := *child
		item.Path = node.Path
		listed[i] = &item
	}
	return listed, nil
}

// options reads a value, a range, or a list of either.
func (d *decoder) options(key Key, node *yamlnode.Node) ([]option, error) {
	listed, err := items(node)
	if err == nil {
		err = checkCommas(key, node)
	}
	if err != nil {
		return nil, err
	}
	var options []option
	seen := map[param.Value]bool{}
	for _, item := range listed {
		values, err := readScalar(key, item)
		if err == nil {
			err = d.count(item, len(values))
		}
		if err != nil {
			return nil, err
		}
		for _, value := range values {
			if !seen[value] {
				seen[value] = true
				options = append(options, option{Value: value, node: item})
			}
		}
	}
	return options, nil
}

// checkCommas refuses [1,500, 2,500], which YAML takes for four values.
func checkCommas(key Key, list *yamlnode.Node) error {
	var written strings.Builder
	for i, item := range list.Children {
		if item.Glued {
			written.WriteString(",")
		} else if i > 0 {
			written.WriteString(", ")
		}
		written.WriteString(item.Text)
	}
	numbers := sizes.Counts
	switch {
	case key.Kind == param.Number || key.Kind == param.Fraction:
		numbers = sizes.Decimals
	case key.Max == 0 || key.Max > sim.MaxNCQ:
		numbers = sizes.LargeCounts
	}
	if err := sizes.CheckCommas(written.String(), numbers); err != nil {
		return list.Errorf("%w", err)
	}
	return nil
}

func (d *decoder) count(node *yamlnode.Node, values int) error {
	if d.values += values; d.values > MaxValues {
		return node.Errorf("the keys of all cases have more values than the limit of %d; sweep fewer", MaxValues)
	}
	return nil
}

func readScalar(key Key, node *yamlnode.Node) ([]param.Value, error) {
	if err := node.Expect(yamlnode.Scalar); err != nil {
		return nil, err
	}
	written := strings.TrimSpace(node.Text)
	numeric := key.Kind <= param.Duration
	r, isRange := sizes.CutRange(written)
	switch {
	case written == "":
		return nil, node.Errorf("is left empty; give it a value, or remove the line")
	case key.Kind != param.Text && strings.Contains(strings.Trim(written, ","), ","):
		return nil, node.Errorf("%.60q has a comma; write a list in brackets, as [1, 2], and a number as 1000 or 0.5", written)
	case key.isOffByDefault() && slices.Contains(offWords, strings.ToLower(written)):
		value, err := key.Parse(key.Default)
		return []param.Value{value}, err
	case key.read != nil:
		return key.read(node)
	case numeric && isRange:
		return readRange(key.Spec, r, node)
	case numeric && dashedRange.MatchString(written):
		return nil, node.Errorf("%.60q is not a value; write a range with two dots, as 1..32", written)
	}
	value, err := node.Value(key.Spec)
	return []param.Value{value}, err
}

var dashedRange = regexp.MustCompile(`^\d+\s*(-|–|…|\.\.\.|:|to)\s*\d+$`)

func readRange(spec param.Spec, r sizes.Range, node *yamlnode.Node) ([]param.Value, error) {
	values, err := r.Values(spec, MaxRuns)
	if err != nil {
		return nil, node.Errorf("%w", err)
	}
	return values, nil
}

// guessSpec finds a numeric kind that reads all the texts.
func guessSpec(texts ...string) (param.Spec, bool) {
kinds:
	for _, kind := range []param.Kind{param.Count, param.Number, param.Fraction, param.Duration} {
		spec := param.Spec{Kind: kind}
		for _, text := range texts {
			if _, err := spec.Parse(text); err != nil {
				continue kinds
			}
		}
		return spec, true
	}
	return param.Spec{}, false
}

// readUntyped reads a scalar whose setting another package knows: a range of numbers, or else text.
func readUntyped(node *yamlnode.Node) ([]param.Value, error) {
	written := strings.TrimSpace(node.Text)
	if r, isRange := sizes.CutRange(written); isRange {
		if spec, ok := guessSpec(r.First, r.Last); ok {
			if _, err := spec.Parse(r.Step); err != nil && r.Step != "" && !r.Multiplies {
				spec, _ = guessSpec(r.First, r.Last, r.Step) // 1..2 step 0.5; failing that, readRange says why
			}
			return readRange(spec, r, node)
		}
	}
	return []param.Value{text(written)}, nil
}
