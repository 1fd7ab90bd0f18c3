package bufmgr

// rank orders frames for eviction: the lowest goes first.
type rank struct{ major, minor int64 }

func (a rank) less(b rank) bool {
	return a.major < b.major || a.major == b.major && a.minor < b.minor
}

// ranking keeps frames in a binary heap by rank. It has every method of a Manager except Hit and Load.
type ranking struct {
	pool  *Pool
	heap  []rankedFrame
	place []int32 // by frame
	ticks int64
}

const rankingBytes = 24*growth + 4 // for each frame

type rankedFrame struct {
	rank
	frame Frame
}

func newRanking(pool *Pool) ranking {
	return ranking{pool: pool, place: make([]int32, pool.Frames())}
}

// tick returns a number above all that it returned before, to break ties by recency.
func (h *ranking) tick() int64 {
	h.ticks++
	return h.ticks
}

func (h *ranking) tracked() int        { return len(h.heap) }
func (h *ranking) rankOf(f Frame) rank { return h.heap[h.place[f]].rank }

func (h *ranking) add(f Frame, r rank) {
	h.heap = append(h.heap, rankedFrame{})
	h.settle(len(h.heap)-1, rankedFrame{r, f})
}

func (h *ranking) rerank(f Frame, r rank) { h.settle(int(h.place[f]), rankedFrame{r, f}) }

func (h *ranking) Drop(f Frame) {
	last := h.heap[len(h.heap)-1]
	h.heap = h.heap[:len(h.heap)-1]
	if last.frame != f {
		h.settle(int(h.place[f]), last)
	}
}

func (h *ranking) Victim(*Ref) Frame {
	f := h.lowest(0, h.pool.Pinned)
	h.Drop(f)
	return f
}

// lowest returns the lowest frame at or under a place that is not exempt, or
// NoFrame. It looks only beneath exempt frames, which are few.
func (h *ranking) lowest(at int, exempt func(Frame) bool) Frame {
	if at >= len(h.heap) {
		return NoFrame
	}
	if f := h.heap[at].frame; !exempt(f) {
		return f
	}
	left, right := h.lowest(2*at+1, exempt), h.lowest(2*at+2, exempt)
	if left == NoFrame || right != NoFrame && h.rankOf(right).less(h.rankOf(left)) {
		return right
	}
	return left
}

// settle puts an entry where it belongs, starting from a place that is free to overwrite.
func (h *ranking) settle(at int, entry rankedFrame) {
	for parent := (at - 1) / 2; at > 0 && entry.less(h.heap[parent].rank); at, parent = parent, (parent-1)/2 {
		h.put(at, h.heap[parent])
	}
	for child := 2*at + 1; child < len(h.heap); at, child = child, 2*child+1 {
		if child+1 < len(h.heap) && h.heap[child+1].less(h.heap[child].rank) {
			child++
		}
		if !h.heap[child].less(entry.rank) {
			break
		}
		h.put(at, h.heap[child])
	}
	h.put(at, entry)
}

func (h *ranking) put(at int, entry rankedFrame) {
	h.heap[at] = entry
	h.place[entry.frame] = int32(at)
}
