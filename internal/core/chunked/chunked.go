// Package chunked has a list that grows without copying what it holds.
//
// A slice that grows to gigabytes needs over twice its size while it is copied.
package chunked

const chunkLength = 1 << 12

// List is a sequence of values. The zero List is empty.
type List[T any] struct {
	chunks [][]T
	length int
}

// Len returns the number of values.
func (l *List[T]) Len() int { return l.length }

// At returns the value at a position. The pointer is valid until the next Append.
func (l *List[T]) At(i int) *T { return &l.chunks[uint(i)/chunkLength][uint(i)%chunkLength] }

// Append adds a value at the end.
func (l *List[T]) Append(value T) {
	if l.length%chunkLength == 0 {
		// The first chunk grows as a slice does, so that a short list is small.
		l.chunks = append(l.chunks, make([]T, 0, min(l.length, chunkLength)))
	}
	last := &l.chunks[len(l.chunks)-1]
	*last = append(*last, value)
	l.length++
}
