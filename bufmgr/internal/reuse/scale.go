package reuse

import (
	"math"
	"math/bits"
)

// bands is the number of bands into which ages fall. Each is about √2 times as
// wide as the one before, and the last takes all ages from 6 billion up.
const bands = 64

func bandOf(age int64) int {
	shifted := uint64(age) + 2
	shift := bits.Len64(shifted) - 2
	return min(2*shift+int(shifted>>shift&1), bands-1)
}

// width is the number of ages in a band.
func width(band int) float64 { return float64(uint64(1) << (band / 2)) }

// middle is the age at which the waits that end in a band are taken to end.
func middle(band int) float64 { return width(band)*(2.5+float64(band%2)) - 2 }

// Worth is the reads that a page is expected to save for each tick that it keeps
// its frame. Its scale is logarithmic, and 0 stands for none.
type Worth uint8

// Double is the difference between a worth and twice that worth.
const Double Worth = 4

// A float32 has its exponent and the top two bits of its fraction above this bit.
const worthShift = 21

// leastWorth is those bits of 2 to the power of -48, which leaves room above one read a tick.
const leastWorth = (127 - 48) * int(Double)

// WorthOf puts a number of reads a tick on the scale.
func WorthOf(readsPerTick float64) Worth {
	return Worth(max(0, int(math.Float32bits(float32(min(readsPerTick, 2)))>>worthShift)-leastWorth))
}

// readsPerTick is the middle of the numbers that have this worth.
func (w Worth) readsPerTick() float64 {
	return float64(math.Float32frombits(uint32(int(w)+leastWorth)<<worthShift | 1<<(worthShift-1)))
}
