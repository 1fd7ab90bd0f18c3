package spec

import (
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/dbsim/dbsim/internal/input/yamlnode"
	"github.com/dbsim/dbsim/param"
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
	switch {
	case written == "":
		return nil, node.Errorf("is left empty; give it a value, or remove the line")
	case key.Kind != param.Text && strings.Contains(strings.Trim(written, ","), ","):
		return nil, node.Errorf("%.60q has a comma; write a list in brackets, as [1, 2], and a number as 1000 or 0.5", written)
	case key.read != nil:
		return key.read(node)
	case numeric && rangeForm.MatchString(written):
		return readRange(key.Spec, node)
	case numeric && dashedRange.MatchString(written):
		return nil, node.Errorf("%.60q is not a value; write a range with two dots, as 1..32", written)
	}
	value, err := node.Value(key.Spec)
	return []param.Value{value}, err
}

var (
	rangeForm   = regexp.MustCompile(`(?i)^(.*?[^.\s])\s*\.\.\s*([^.\s].*?)(?:\s+step\s+([x*]?)\s*(.+))?$`)
	dashedRange = regexp.MustCompile(`^\d+\s*(-|–|…|\.\.\.|:|to)\s*\d+$`)
)

// readRange reads FIRST..LAST, with an optional "step 5" or "step x2".
func readRange(spec param.Spec, node *yamlnode.Node) ([]param.Value, error) {
	parts := rangeForm.FindStringSubmatch(strings.TrimSpace(node.Text))
	spec.Choices = nil
	multiplies, stepSpec := parts[3] != "", param.Spec{Kind: spec.Kind}
	switch {
	case multiplies:
		stepSpec.Kind = param.Number
	case parts[4] == "" && spec.Kind == param.Count:
		parts[4] = "1"
	case parts[4] == "":
		return nil, node.Errorf("only a range of whole numbers can go without a step; write one such as 50%%..90%% step 10%%, or 1ms..64ms step x2")
	}
	var numbers [3]float64
	for i, part := range []struct {
		spec param.Spec
		text string
	}{{spec, parts[1]}, {spec, parts[2]}, {stepSpec, parts[4]}} {
		value, err := part.spec.Parse(part.text)
		if err != nil {
			return nil, node.Errorf("in the range, %w", err)
		}
		numbers[i] = value.Float()
	}
	first, last, step := numbers[0], numbers[1], numbers[2]
	nth, steps := func(i float64) float64 { return first + float64(i*step) }, (last-first)/step
	if multiplies {
		nth, steps = func(i float64) float64 { return first * math.Pow(step, i) }, math.Log(last/first)/math.Log(step)
	}
	switch {
	case first > last:
		return nil, node.Errorf("the range runs backwards; write %.60s..%.60s", parts[2], parts[1])
	case step == 0 || multiplies && (step <= 1 || first <= 0):
		return nil, node.Errorf("the range never reaches its end; give it a step above 0, or a factor above 1 and a start above 0")
	case !(steps < MaxRuns):
		return nil, node.Errorf("the range has more values than the limit of %d runs in a sweep; give it a step, such as 1..1024 step x2", MaxRuns)
	}
	values := make([]param.Value, int(steps+1e-9)+1) // rounding must not lose the last value
	for i := range values {
		var err error
		if values[i], err = spec.Parse(spell(spec.Kind, min(nth(float64(i)), last))); err != nil {
			return nil, node.Errorf("in the range, %w", err)
		}
	}
	return values, nil
}

// spell rounds so that 0.1 + 2*0.1 is the very value that "0.3" is, and gives the same run id.
func spell(kind param.Kind, number float64) string {
	switch kind {
	case param.Count:
		return strconv.FormatFloat(math.Round(number), 'f', 0, 64)
	case param.Duration:
		return strconv.FormatFloat(math.Round(number), 'f', 0, 64) + "ns"
	default:
		return strconv.FormatFloat(number, 'g', 12, 64)
	}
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
	if parts := rangeForm.FindStringSubmatch(written); parts != nil {
		if spec, ok := guessSpec(parts[1], parts[2]); ok {
			if _, err := spec.Parse(parts[4]); err != nil && parts[4] != "" && parts[3] == "" {
				spec, _ = guessSpec(parts[1], parts[2], parts[4]) // 1..2 step 0.5; failing that, readRange says why
			}
			return readRange(spec, node)
		}
	}
	return []param.Value{text(written)}, nil
}
