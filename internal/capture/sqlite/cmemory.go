package sqlite

import (
	"unsafe"

	"modernc.org/libc"
	"modernc.org/libc/sys/types"
)

// This file reaches the memory and the function pointers of SQLite, which is C translated to Go.

// at views memory that SQLite owns.
func at[T any](address uintptr) *T {
	return (*T)(unsafe.Pointer(unsafe.SliceData(libc.GoBytes(address, 1))))
}

func allocate[T any](tls *libc.TLS) uintptr {
	var zero T
	address := libc.Xcalloc(tls, 1, types.Size_t(unsafe.Sizeof(zero)))
	if address == 0 {
		panic("out of memory")
	}
	return address
}

func array[T any](address uintptr, length int32) []T {
	if length == 0 {
		return nil
	}
	return unsafe.Slice(at[T](address), length)
}

// callback gives a top-level function the form that the translated C calls.
func callback[T any](function T) uintptr { return *(*uintptr)(unsafe.Pointer(&function)) }

// intercept keeps the function that a C pointer has, and points it to another.
func intercept[T any](pointer *uintptr, original *T, hook T) {
	*original, *pointer = *(*T)(unsafe.Pointer(pointer)), callback(hook)
}
