package stackdist

import (
	"math/bits"
	"slices"
)

const (
	wordShift   = 6
	wordSlots   = 1 << wordShift
	fanOutShift = 3
	fanOut      = 1 << fanOutShift
	fewestSlots = 4096
)

// holeSet is a bitmap of slots under a shallow tree of counts. Adding a hole
// and counting those after it take one pass up the tree with no branch that
// depends on the slot.
type holeSet struct {
	words  []uint64
	levels [][]node // levels[0] is just above the words; the last is the root
}

// node holds, for each of its children, the holes in the children after that
// one. The eight counts are packed in pairs to halve the additions.
type node [fanOut / 2]uint64

func (n *node) holesAfter(child uint32) uint32 { return uint32(n[child/2%4] >> (child % 2 * 32)) }

// oneHoleIn is what a node gains from a hole in each child.
var oneHoleIn = func() (gains [fanOut]node) {
	for child := range gains {
		for earlier := range child {
			gains[child][earlier/2] += 1 << (earlier % 2 * 32)
		}
	}
	return gains
}()

func (h *holeSet) slots() int { return len(h.words) * wordSlots }

// reset empties the set and gives it at least the given number of slots.
func (h *holeSet) reset(slots int) {
	h.words = zeroed(h.words, (max(slots, fewestSlots)+wordSlots-1)/wordSlots)
	for level, children := 0, len(h.words); children > 1; level++ {
		if level == len(h.levels) {
			h.levels = append(h.levels, nil)
		}
		children = (children + fanOut - 1) / fanOut
		h.levels[level] = zeroed(h.levels[level], children)
	}
}

func zeroed[T any](old []T, n int) []T {
	fresh := slices.Grow(old[:0], n)[:n]
	clear(fresh)
	return fresh
}

// addAll makes each slot a hole in turn, and takes the number of holes then
// after it from its count. It goes through all the slots a level at a time,
// because short loops let the processor work on many slots at once.
func (h *holeSet) addAll(slots, counts []uint32) {
	words, counts := h.words, counts[:len(slots)]
	for i, slot := range slots {
		word := &words[slot/wordSlots]
		counts[i] -= uint32(bits.OnesCount64(*word >> (slot % wordSlots)))
		*word |= 1 << (slot % wordSlots)
	}
	shift := uint(wordShift)
	for _, level := range h.levels {
		addToLevel(level, shift, slots, counts)
		shift += fanOutShift
	}
}

func addToLevel(level []node, shift uint, slots, counts []uint32) {
	counts = counts[:len(slots)]
	for i, slot := range slots {
		position := slot >> (shift % 32)
		n, gain := &level[position/fanOut], &oneHoleIn[position%fanOut]
		counts[i] -= n.holesAfter(position % fanOut)
		n[0] += gain[0]
		n[1] += gain[1]
		n[2] += gain[2]
		n[3] += gain[3]
	}
}

// add is addAll for one slot. It returns the number of holes after it.
func (h *holeSet) add(slot uint32) uint32 {
	var count [1]uint32
	h.addAll([]uint32{slot}, count[:])
	return -count[0]
}

// closeUp lowers each of the given slots by the number of holes before it.
func (h *holeSet) closeUp(slots []uint32) {
	before := make([]uint32, len(h.words))
	for i, word := range h.words[:len(h.words)-1] {
		before[i+1] = before[i] + uint32(bits.OnesCount64(word))
	}
	for i, slot := range slots {
		earlier := h.words[slot/wordSlots] & (1<<(slot%wordSlots) - 1)
		slots[i] = slot - before[slot/wordSlots] - uint32(bits.OnesCount64(earlier))
	}
}

// solidFromEnd returns the slot that is not a hole and has skip more such slots after it.
func (h *holeSet) solidFromEnd(skip int) int {
	span := int64(wordSlots) << (fanOutShift * len(h.levels))
	left := int64(skip) + span - int64(h.slots()) // the tree has room for more slots than there are
	position := 0
	for _, level := range slices.Backward(h.levels) {
		span /= fanOut
		for child := range uint32(fanOut) {
			if solid := int64(fanOut-1-child)*span - int64(level[position].holesAfter(child)); solid <= left {
				left -= solid
				position = position*fanOut + int(child)
				break
			}
		}
	}
	solid := bits.Reverse64(^h.words[position])
	for range left {
		solid &= solid - 1
	}
	return position*wordSlots + wordSlots - 1 - bits.TrailingZeros64(solid)
}
