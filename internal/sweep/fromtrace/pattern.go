package fromtrace

import "github.com/dbsim/dbsim/trace"

// use is one query's references to one file, with immediate repeats left out:
// they hit in a single frame and say nothing of the pattern.
type use struct {
	file        trace.FileID
	first, last int // positions in the query
	isIndex     bool
	instance    uint16

	stack    lruStack
	length   int      // references
	before   []uint32 // by page, in order of first use: the page that came before it last time
	previous uint32
	latest   uint64 // that page, as the trace knows it

	// Counts of the steps from one page to the next.
	ascending, adjacent int
	retraced            int // reuses that follow the same page as they did last time
	rootVisits          int
	leaves, inner       int // distinct pages, where the trace has heights

	curve    curve
	hint     trace.Hint
	earnings float64 // hits for each frame
}

// reset keeps the memory of the last use.
func (u *use) reset(file trace.FileID, first int, isIndex bool) {
	*u = use{file: file, first: first, isIndex: isIndex, stack: u.stack, before: u.before[:0]}
	u.stack.reset()
}

func (u *use) pages() int { return len(u.before) }

// observe takes a reference that is no immediate repeat, and its page's number in order of first use.
func (u *use) observe(e *step, number uint32) {
	known := int(number) < len(u.before)
	if !known {
		u.before = append(u.before, number)
		if e.Height > 0 {
			u.inner++
		} else {
			u.leaves++
		}
	}
	if u.length > 0 {
		u.ascending += oneIf(e.Page > u.latest)
		u.adjacent += oneIf(e.Page == u.latest+1)
		u.retraced += oneIf(known && u.before[number] == u.previous)
		u.before[number] = u.previous
	}
	u.rootVisits += oneIf(number == 0)
	u.length, u.previous, u.latest = u.length+1, number, e.Page
	u.stack.touch(number)
}

func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

// classify sets the pattern (Chou, section 2.3.2), the policy that suits it (section 3.3),
// and the curve from which the size will be read.
func (u *use) classify() {
	u.curve = u.stack.curve()
	u.hint = trace.Hint{Pattern: u.pattern(), Policy: trace.LRU}
	switch u.hint.Pattern {
	case trace.LoopingSequential:
		u.hint.Policy, u.curve = trace.MRU, loopCurve(u.curve.pages(), u.reuses())
	case trace.ClusteredSequential, trace.HierarchicalClustered:
		u.hint.Policy = trace.FIFO
	default:
	}
}

// isLookedUp tells the use of an index from a scan, where both give a table's pages in order.
// A scan covers most of its table, and a trace that marks its scans has left out only the loops.
func (u *use) isLookedUp(file trace.File, marksScans bool) bool {
	isPart := uint64(u.pages())*2 <= file.Pages
	switch u.hint.Pattern {
	case trace.StraightSequential:
		return isPart || marksScans
	case trace.LoopingSequential:
		return isPart
	default:
		return false
	}
}

func (u *use) reuses() int { return u.length - u.pages() }

func (u *use) pattern() trace.Pattern {
	const deepestTree = 6
	pages, steps, reuses := u.curve.pages(), u.length-1, u.reuses()
	isTree := u.isIndex || u.inner > 0
	straight := reuses*10 <= pages && (reuses == 0 || u.curve.knee(1, pages) == 1)
	switch {
	case straight && isTree && (u.leaves <= 1 || (u.inner == 0 && pages <= 3)):
		return trace.StraightHierarchical
	case straight && isTree:
		return trace.HierarchicalStraight
	case straight && u.ascending*4 >= steps*3:
		return trace.StraightSequential
	case straight:
		return trace.IndependentRandom
	}
	// A loop comes back to nearly every page at one depth, which is most of the file; clusters do so much sooner.
	shallow, deep := u.curve.quantile(0.1), u.curve.quantile(0.9)
	clustered := u.retraced*3 >= reuses && deep*2 <= pages
	switch {
	case shallow*10 >= deep*9 && shallow*2 > pages && (!isTree || pages > 3):
		return trace.LoopingSequential
	case isTree && u.rootVisits > 1 && u.rootVisits*deepestTree >= steps:
		return trace.LoopingHierarchical
	case clustered && isTree:
		return trace.HierarchicalClustered
	case clustered && u.adjacent*2 >= steps:
		return trace.ClusteredSequential
	case clustered:
		return trace.ClusteredRandom
	}
	return trace.IndependentRandom
}
