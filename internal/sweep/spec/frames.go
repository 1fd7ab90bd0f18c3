package spec

import (
	"strconv"
	"strings"

	"github.com/dbsim/dbsim/internal/input/sizes"
	"github.com/dbsim/dbsim/internal/input/yamlnode"
	"github.com/dbsim/dbsim/internal/sweep/store"
	"github.com/dbsim/dbsim/param"
	"github.com/dbsim/dbsim/sim"
)

func framesKey() Key {
	spec := param.Spec{
		Name: store.Frames, Help: "size of the pool, in frames or such as 64MB; auto is what eight concurrent queries saturate, and at least what one needs",
		Kind: param.Count, Default: Auto, Choices: []string{Auto}, Min: 1, Max: sim.MaxFrames,
	}
	return Key{
		Spec: spec,
		set:  func(c *sim.Config, v param.Value) { c.Frames = v.Int() }, // for bytes, see Point.framesOfBytes
		read: func(node *yamlnode.Node) ([]param.Value, error) {
			if first, _, _ := strings.Cut(node.Text, ".."); sizes.HasUnit(first) {
				return readBytes(node)
			}
			return readScalar(Key{Spec: spec}, node)
		},
	}
}

// readBytes reads a size, or a range of them with a step.
func readBytes(node *yamlnode.Node) ([]param.Value, error) {
	parts := rangeForm.FindStringSubmatch(strings.TrimSpace(node.Text))
	if parts == nil {
		size, err := sizes.ParseBytes(node.Text)
		if err != nil {
			return nil, node.Errorf("%w", err)
		}
		return []param.Value{text(size.String())}, nil
	}
	if parts[4] == "" {
		return nil, node.Errorf("a range of sizes needs a step; write one such as 16MB..1GB step x2, or 1GB..8GB step 1GB")
	}
	for _, at := range []int{1, 2, 4} {
		if at == 4 && parts[3] != "" { // a factor
			continue
		}
		size, err := sizes.ParseBytes(parts[at])
		if err != nil {
			return nil, node.Errorf("in the range, %w", err)
		}
		parts[at] = strconv.FormatInt(int64(size), 10)
	}
	counted := *node
	counted.Text = parts[1] + ".." + parts[2] + " step " + parts[3] + parts[4]
	values, err := readRange(param.Spec{Kind: param.Count}, &counted)
	for i, value := range values {
		values[i] = text(sizes.Bytes(value.Float()).String())
	}
	return values, err
}

// framesOfBytes returns the size of the pool if that was given in bytes, and otherwise 0.
func (p *Point) framesOfBytes(config sim.Config) (int, error) {
	given := p.chosen[store.Frames]
	if !sizes.HasUnit(given.String()) {
		return 0, nil
	}
	size, _ := sizes.ParseBytes(given.String()) // readBytes has spelled it
	frames, err := max(size, 1).Frames(config.Disk.WithDefaults().PageSize)
	if err != nil {
		return 0, given.node.Errorf("%v is less than one page; give more, or lower hardware.page_size", size)
	}
	return frames, nil
}

// Check reports what is wrong with the point's values taken together.
func (p *Point) Check() error {
	_, err := p.framesOfBytes(p.Config())
	return err
}
