//go:build !amd64 && !arm64

package cpucache

import "unsafe"

func fetch(unsafe.Pointer) {}

func fetchEach(unsafe.Pointer, uintptr, []int32) {}
