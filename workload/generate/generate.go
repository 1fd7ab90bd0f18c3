// Package generate makes reference strings from stochastic models.
//
// A model only picks page numbers. Length, writes, times and transactions are
// settings common to all, and are drawn from streams of their own, so changing
// one of them never changes the pages. To add a model, write a file with its
// [Generator] and name it in the list in [All].
//
// A trace may have 9 billion references and 10^12 pages. The models stack, phases and cluster
// keep 4 to 30 bytes for each page, and so allow 10^8.
//
// These measures of dbsim analyze recover a model's settings from its trace:
//
//   - popularity: uniform, zipf and hot-cold.
//   - knees: loop and phases.
//   - sequential: scan.
//   - mrc: stack, phases and fitted.
//   - clusters: markov, where G(1) is 1 - stay, and cluster, where G(tau) is primaries.
package generate

import (
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/dbsim/dbsim/internal/core/rng"
	"github.com/dbsim/dbsim/internal/input/suggest"
	"github.com/dbsim/dbsim/internal/input/usererr"
	"github.com/dbsim/dbsim/param"
	"github.com/dbsim/dbsim/trace"
)

// Generator is one model of page references.
type Generator struct {
	Name    string
	Summary string
	// Params are the model's own settings, then those of [Common].
	Params []param.Spec
	// Inputs names the settings that are paths of files to read.
	Inputs []string

	start func(settings param.Values, random *rand.Rand) (picker, error)
	// fit stands in for start in a model that reads a trace. It also returns the reader's notes.
	fit func(settings param.Values, random *rand.Rand) (picker, []string, error)
}

// picker returns the page of the next reference.
type picker func() uint64

// All lists the generators.
func All() []Generator {
	all := []Generator{uniform, zipf, hotCold, loop, scan, stack, phases, markov, cluster, fitted}
	for i := range all {
		all[i].Params = slices.Concat(all[i].Params, Common())
	}
	return all
}

// Lookup finds a generator by its name, in any case.
func Lookup(name string) (Generator, error) {
	var names []string
	for _, generator := range All() {
		if strings.EqualFold(generator.Name, strings.TrimSpace(name)) {
			return generator, nil
		}
		names = append(names, generator.Name)
	}
	return Generator{}, usererr.Errorf("unknown generator %.60q; %s", name, suggest.Mend(name, names))
}

// Source starts a stream of references. Settings that are not given take their
// defaults. The same settings and seed always give the same stream.
func (g Generator) Source(settings map[string]string, seed uint64) (trace.Source, error) {
	values, err := param.Resolve(g.Params, settings)
	if err != nil {
		return nil, usererr.Errorf("generator %s: %w", g.Name, err)
	}
	var pick picker
	var notes []string
	if random := rng.New(seed, "generated pages"); g.fit != nil {
		pick, notes, err = g.fit(values, random)
	} else {
		pick, err = g.start(values, random)
	}
	if err != nil {
		return nil, usererr.Errorf("generator %s: %w", g.Name, err)
	}
	if notes != nil {
		return notedSource{newSource(g.Name, pick, values, seed), notes}, nil
	}
	return newSource(g.Name, pick, values, seed), nil
}
