package live

// WithBuffer gives the events a buffer of so many bytes.
func (r Request) WithBuffer(size int) Request {
	r.bufferSize = size
	return r
}
