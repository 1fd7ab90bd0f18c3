// Package cpucache asks the processor to fetch memory before it is needed.
//
// A large pool is bound by the wait for main memory, not by its instructions. A
// plain load would stall until its value came; Go has no other way to start one.
package cpucache

import "unsafe"

// Fetch starts loading the memory at p, and returns at once. It changes no result.
func Fetch[T any](p *T) { fetch(unsafe.Pointer(p)) }

// FetchEach is Fetch for several elements. An index beyond the table does no harm.
// More than about twenty at once have to wait for each other.
func FetchEach[T any](table []T, indexes []int32) {
	fetchEach(unsafe.Pointer(unsafe.SliceData(table)), unsafe.Sizeof(table[0]), indexes)
}
