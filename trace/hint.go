package trace

import "fmt"

// Hint is what the optimizer tells the buffer manager when it opens a file.
type Hint struct {
	Pattern Pattern
	Size    int // frames in the locality set
	Policy  Policy
	// Indexed says that the pages are looked up, as through an index. Even if they ascend, this is no scan of the table.
	Indexed bool
}

// String gives the pattern, size and policy in braces, and marks an indexed hint.
func (h Hint) String() string {
	mark := ""
	if h.Indexed {
		mark = " indexed"
	}
	return fmt.Sprintf("{%s %d %s%s}", h.Pattern, h.Size, h.Policy, mark)
}

// Pattern is a reference pattern of the query locality set model (Chou 1985, section 2.3.2).
type Pattern string

// The nine patterns.
const (
	StraightSequential    Pattern = "SS"
	ClusteredSequential   Pattern = "CS"
	LoopingSequential     Pattern = "LS"
	IndependentRandom     Pattern = "IR"
	ClusteredRandom       Pattern = "CR"
	StraightHierarchical  Pattern = "SH"
	HierarchicalStraight  Pattern = "H/SS"
	HierarchicalClustered Pattern = "H/CS"
	LoopingHierarchical   Pattern = "LH"
)

// Patterns lists every pattern.
func Patterns() []Pattern {
	return []Pattern{
		StraightSequential, ClusteredSequential, LoopingSequential, IndependentRandom, ClusteredRandom,
		StraightHierarchical, HierarchicalStraight, HierarchicalClustered, LoopingHierarchical,
	}
}

// Policy is the replacement discipline within one locality set.
type Policy string

// The disciplines.
const (
	SingleBuffer Policy = "sb"
	FIFO         Policy = "fifo"
	LRU          Policy = "lru"
	MRU          Policy = "mru"
	LIFO         Policy = "lifo"
	Random       Policy = "rand"
	Dummy        Policy = "dummy" // a reserved block that its operator manages (section 5.1)
)

// Policies lists every discipline.
func Policies() []Policy {
	return []Policy{SingleBuffer, FIFO, LRU, MRU, LIFO, Random, Dummy}
}
