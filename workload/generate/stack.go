package generate

import (
	"math/rand/v2"

	"github.com/dbsim/dbsim/internal/core/stackdist"
	"github.com/dbsim/dbsim/param"
)

var stack = Generator{
	Name:    "stack",
	Summary: "the LRU stack model: the page at depth d has weight 1/d^skew",
	Params: []param.Spec{
		{Name: "pages", Help: "the greatest depth", Kind: param.Count, Default: "10000", Min: 1, Max: mostPagesInMemory},
		skewSpec("1"),
		{Name: "new", Help: "share of references that go to a page never seen before", Kind: param.Fraction, Default: "0"},
	},
	start: func(settings param.Values, random *rand.Rand) (picker, error) {
		deepest, fresh := settings["pages"].Int(), settings["new"].Float()
		rank := zipfRanks(uint64(deepest), settings["skew"].Float(), random)
		pick := stackModel(deepest, func() int {
			if random.Float64() < fresh {
				return deepest + 1
			}
			return int(rank()) + 1
		})
		if fresh > 0 {
			return scatter(endlessPages, pick), nil
		}
		return scatter(uint64(deepest), pick), nil
	},
}

// endlessPages is more than any trace can use up.
const endlessPages = mostReferences + 1

// stackModel references the page at each depth drawn, and numbers pages in
// order of first use. A depth beyond the pages seen so far, or beyond deepest,
// gives a new page. Pages that sink below deepest are forgotten.
func stackModel(deepest int, drawDepth func() int) picker {
	var stack stackdist.Indexed
	var pageOf []uint64 // by the stack's own numbers, which are used again
	var made uint64
	return func() uint64 {
		var entry uint32
		switch depth := drawDepth(); {
		case depth <= stack.Len():
			entry = stack.At(depth)
		case stack.Len() < deepest:
			entry = uint32(len(pageOf))
			pageOf = append(pageOf, made)
			made++
		default:
			entry = stack.At(deepest)
			pageOf[entry] = made
			made++
		}
		stack.Touch(entry)
		return pageOf[entry]
	}
}
