package cpucache

import (
	"math"
	"slices"
	"testing"
)

func TestFetchingNeitherFaultsNorWrites(t *testing.T) {
	table, indexes := []int64{1, 2, 3}, []int32{0, 2, 3, -1, math.MaxInt32}
	Fetch(&table[1])
	Fetch[int64](nil)
	FetchEach(table, indexes)
	FetchEach(table, nil)
	FetchEach[int64](nil, indexes)
	if !slices.Equal(table, []int64{1, 2, 3}) || indexes[1] != 2 {
		t.Errorf("the table is now %v, and the indexes %v", table, indexes)
	}
}
