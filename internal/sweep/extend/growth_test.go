package extend_test

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"testing"

	"github.com/dbsim/dbsim/internal/sweep/sweeptest"
	"github.com/dbsim/dbsim/sim"
)

// The room for growth is over ten times the page cache, but holds nothing to be read yet.
func TestAPageCacheThatHoldsAGrowingDatabaseStartsWarm(t *testing.T) {
	text, random := "dbsim-trace 2\nfields files writes cpu queries\nfile 0 name=items pages=10000\nfile 1 name=log pages=20\n", rand.New(rand.NewPCG(1, 1))
	for i := range 1000 {
		text += fmt.Sprintf("begin\nr 0 %d cpu=10us\nw 1 %d\nend\n", random.IntN(10_000), i/50)
	}
	path := sweeptest.Write(t, filepath.Join(t.TempDir(), "q.dbsim"), text)
	config := sweeptest.MustPlan(t, fmt.Sprintf(`
workload: {queries: {q: {trace: %q, after_end: extend}}, sharing: full, ncq: 1}
buffer: {manager: lru, frames: 100, os_cache: 20000}
statistics: {warm_up: 1, batch_queries: 50, max_queries: 1000}`, path)).Configs[0]
	result, err := sim.Run(t.Context(), config)
	if err != nil {
		t.Fatal(err)
	}
	if result.OSCacheHitRatio < 0.97 {
		t.Errorf("the page cache had %.2f of the misses", result.OSCacheHitRatio)
	}
}
