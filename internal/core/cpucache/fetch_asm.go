//go:build amd64 || arm64

package cpucache

import "unsafe"

//go:noescape
func fetch(p unsafe.Pointer)

//go:noescape
func fetchEach(base unsafe.Pointer, size uintptr, indexes []int32)
