package sim

import (
	"fmt"
	"slices"
	"testing"

	"github.com/dbsim/dbsim/internal/core/compiled"
)

func TestTheFirstLengthOfABatch(t *testing.T) {
	setOf := func(variants, references int) *compiled.Set {
		return compiled.Of(workloadOf(t, nil, slices.Repeat(queriesOf(scanOf(references, ms)), variants)))
	}
	expect(t, "100,000 references", firstBatch(setOf(1, 1000), 1, 20), 100)
	expect(t, "rounded up to whole waves", firstBatch(setOf(1, 1000), 8, 20), 104)
	expect(t, "but at most 500 queries", firstBatch(setOf(1, 10), 1, 20), 500)
	expect(t, "unless the batches need more for a turn of every variant", firstBatch(setOf(1024, 1), 1, 2), 512)
}

func TestBatchesHaveEnoughBlocksForTheLeastQueriesAndNoMoreThanTheCap(t *testing.T) {
	for queries, want := range map[int]int{0: 1, 200: 2, 201: 3, 5000: 9} {
		least, most := Statistics{Batches: 20, BatchQueries: 5, MinQueries: queries, MaxQueries: 999}.blocksPerBatch()
		expect(t, fmt.Sprint("blocks for ", queries), []int{least, most}, []int{want, 9})
	}
}
