package generate

import (
	"errors"
	"math/rand/v2"
	"slices"

	"github.com/dbsim/dbsim/internal/core/stackdist"
	"github.com/dbsim/dbsim/param"
	"github.com/dbsim/dbsim/trace"
)

var fitted = Generator{
	Name:    "fitted",
	Summary: "the LRU stack model, fitted to a trace so as to have its miss-ratio curve",
	Params: slices.Concat(
		[]param.Spec{{Name: "trace", Help: "path of the trace to imitate", Kind: param.Text}},
		trace.OptionSpecs(),
	),
	Inputs: []string{"trace"},
	fit:    startFitted,
}

// notedSource passes on what the reader of the imitated trace assumed.
type notedSource struct {
	trace.Source
	notes []string
}

func (s notedSource) Notes() []string { return s.notes }

func startFitted(settings param.Values, random *rand.Rand) (picker, []string, error) {
	path := settings["trace"].String()
	if path == "" {
		return nil, nil, errors.New("no trace to fit; set trace to its path")
	}
	reader, err := trace.OpenFile(path, trace.NewOptions(settings))
	if err != nil {
		return nil, nil, err
	}
	counts, err := stackdist.Count(reader)
	if err = errors.Join(err, reader.Close()); err != nil {
		return nil, nil, err
	}
	within := fitDepths(counts)
	return scatter(endlessPages, stackModel(len(within), func() int {
		shallower, _ := slices.BinarySearch(within, 1-random.Float64())
		return shallower + 1
	})), reader.Notes(), nil
}

// fitDepths returns the chance of a depth of at most 1, 2, and so on, given the
// references counted at each depth.
//
// A first reference shows only that its depth was more than the pages seen by
// then. Taking it as infinite would make the model meet new pages too often, so
// it is treated as a censored observation: this is the Kaplan-Meier estimate.
func fitDepths(counts []int64) []float64 {
	var atLeast int64 // references known to be at this depth or deeper
	for _, n := range counts {
		atLeast += n
	}
	within := make([]float64, len(counts)-1)
	deeper := 1.0
	for i, n := range counts[1:] {
		atLeast-- // the first reference that found i pages in the stack
		if n > 0 {
			deeper *= 1 - float64(n)/float64(atLeast)
		}
		within[i] = 1 - deeper
		atLeast -= n
	}
	return within
}
