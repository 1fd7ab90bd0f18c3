package spec

import (
	"slices"
	"strings"

	"github.com/dbsim/dbsim/internal/input/sizes"
	"github.com/dbsim/dbsim/internal/input/yamlnode"
	"github.com/dbsim/dbsim/internal/sweep/store"
	"github.com/dbsim/dbsim/param"
	"github.com/dbsim/dbsim/sim"
)

func framesKey() Key {
	spec := param.Spec{
		Name: store.Frames, Help: "size of the buffer pool: frames, bytes such as 64MB, or a share of the distinct pages such as 5%; auto is what eight concurrent queries saturate, and at least what one needs",
		Kind: param.Count, Default: Auto, Choices: []string{Auto}, Min: 1, Max: sim.MaxFrames,
	}
	return Key{
		Spec: spec,
		set:  func(c *sim.Config, v param.Value) { c.Frames = v.Int() }, // for the rest, see Point.framesOfBytes and Point.Share
		read: func(node *yamlnode.Node) ([]param.Value, error) {
			switch {
			case sizes.HasUnit(node.Text):
				return readBytes(node)
			case strings.Contains(node.Text, "%"):
				return readShares(node)
			}
			return readScalar(Key{Spec: spec}, node)
		},
	}
}

// readBytes reads a size, or a range of them with a step.
func readBytes(node *yamlnode.Node) ([]param.Value, error) {
	all, err := sizes.ParseBytesOrRange(node.Text, MaxRuns)
	if err != nil {
		return nil, node.Errorf("%w", err)
	}
	values := make([]param.Value, len(all))
	for i, size := range all {
		values[i] = text(size.String())
	}
	return values, nil
}

// readShares reads a percentage, or a range of them, as replay does.
func readShares(node *yamlnode.Node) ([]param.Value, error) {
	all, err := sizes.Parse(node.Text)
	if err != nil {
		return nil, node.Errorf("%w", err)
	}
	values := make([]param.Value, len(all))
	for i, size := range all {
		values[i] = text(size.String())
	}
	return values, nil
}

func isShare(o option) bool { return strings.HasSuffix(o.String(), "%") }

// Share returns the size of the pool if that was given as a share of the workload's distinct pages.
func (p *Point) Share() (share sizes.Size, ok bool) {
	given := p.chosen[store.Frames]
	if !isShare(given) {
		return share, false
	}
	all, _ := sizes.Parse(given.String()) // readShares has spelled it
	return all[0], true
}

// Size spells the pool as it was given, for [store.Size].
func (p *Point) Size() string { return p.chosen[store.Frames].String() }

// HasShares reports whether the pool of any run is given as a share.
func (e *Experiment) HasShares() bool {
	return slices.ContainsFunc(e.cases, func(v *variant) bool {
		return slices.ContainsFunc(v.axes, func(a axis) bool { return a.Name == store.Frames && slices.ContainsFunc(a.options, isShare) })
	})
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
