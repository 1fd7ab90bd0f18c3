package querystats

import (
	"slices"
	"strings"

	"github.com/dbsim/dbsim/trace"
)

var meanings = []struct{ code, meaning string }{
	{string(trace.StraightSequential), "one scan"},
	{string(trace.ClusteredSequential), "a scan with steps back"},
	{string(trace.LoopingSequential), "a repeated scan"},
	{string(trace.IndependentRandom), "random"},
	{string(trace.ClusteredRandom), "random in clusters"},
	{string(trace.StraightHierarchical), "one index descent"},
	{string(trace.HierarchicalStraight), "a descent and a scan of the leaves"},
	{string(trace.HierarchicalClustered), "a descent and a scan of the leaves with steps back"},
	{string(trace.LoopingHierarchical), "repeated index descents"},
	{string(trace.SingleBuffer), "a single buffer"},
	{string(trace.Dummy), "frames that the operator manages"},
}

// legend explains those of the thesis's codes that a table uses. It is empty if there are none.
func legend(used []string) string {
	var parts []string
	for _, m := range meanings {
		if slices.Contains(used, m.code) {
			parts = append(parts, m.code+": "+m.meaning+".")
		}
	}
	return strings.Join(parts, " ")
}
