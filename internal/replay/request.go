package replay

import (
	"slices"
	"strings"

	"github.com/dbsim/dbsim/internal/input/sizes"
	"github.com/dbsim/dbsim/internal/input/usererr"
	"github.com/dbsim/dbsim/param"
)

// Request is the lists of a replay as the user spelled them. Each has an entry
// for each time that its flag was given.
type Request struct {
	Policies, Settings, Frames, Prefetch, Prepurge []string
}

// Params describes the settings that take one value.
func Params() []param.Spec {
	return []param.Spec{
		{
			Name: "cpu_per_reference", Help: "CPU `time` of a reference, for policies that read time; auto takes the trace's own, or else 200us",
			Kind: param.Duration, Default: "auto", Min: 1, Max: 1e9, Choices: []string{"auto"},
		},
		{Name: "seed", Help: "`number` that seeds random replacement", Kind: param.Count, Default: "1"},
		{Name: "jobs", Help: "`number` of cores to use", Kind: param.Count, Default: "auto", Min: 1, Max: 4096, Choices: []string{"auto"}},
	}
}

var (
	prefetchDepth = param.Spec{Name: "prefetch", Kind: param.Count, Max: MaxPrefetch, Choices: []string{"off"}}
	prepurgeDepth = param.Spec{Name: "prepurge", Kind: param.Fraction, Choices: []string{"off"}}
)

// Config reads the request, and the values of [Params].
func (r Request) Config(values param.Values) (config Config, err error) {
	config = Config{
		CPUPerReference: values["cpu_per_reference"].Duration(), Seed: uint64(values["seed"].Int()), Jobs: values["jobs"].Int(),
	}
	if config.Policies, err = parsePolicies(strings.Join(r.Policies, ","), r.Settings); err != nil {
		return config, usererr.Errorf("%w", err)
	}
	if config.Frames, err = sizes.Parse(strings.Join(r.Frames, ",")); err != nil {
		return config, usererr.Errorf("--frames: %w", err)
	}
	if config.Prefetch, err = parseDepths(r.Prefetch, prefetchDepth, param.Value.Int); err != nil {
		return config, err
	}
	config.Prepurge, err = parseDepths(r.Prepurge, prepurgeDepth, func(value param.Value) float64 {
		if value.String() == "off" {
			return NoPrepurge
		}
		return value.Float()
	})
	return config, err
}

func parseDepths[T comparable](lists []string, spec param.Spec, convert func(param.Value) T) (depths []T, err error) {
	for _, list := range lists {
		for text := range strings.SplitSeq(list, ",") {
			value, err := spec.Parse(text)
			if err != nil {
				return nil, usererr.Errorf("--%s: %w", spec.Name, err)
			}
			if depth := convert(value); !slices.Contains(depths, depth) {
				depths = append(depths, depth)
			}
		}
	}
	return depths, nil
}
